"""Runs frames of each scene, and then of the event loop alone. Gives the bytes each run allocated."""

import asyncio
import gc
import time

import machine

from pixelchain.bench import Scene
from pixelchain.leds.outputs import Output
from pixelchain.render.renderer import Renderer

DATE = (2026, 1, 1, 0, 0, 0, 0, 0)
SETTINGS = {}


def mark():
    """Reading the heap is much work, so a profiled run only makes a call that callgrind can see."""
    if "profiled" not in SETTINGS:
        return gc.mem_alloc()
    time.mktime(DATE)
    return 0


def begin():
    gc.collect()
    return mark()


def scene_bytes(settings):
    scene = Scene(*settings)
    config = scene.chain.config
    output = scene.chain.strip.output = Output(config, 1 if "clock_pin" in config else None)
    scene.frame()
    used = begin()
    for _ in range(SETTINGS["frames"]):
        scene.frame()
    used = mark() - used
    output.close()
    return used


class EmptyStrip:
    """Always wants a frame, and does nothing for it."""

    rest_ms = rest_from_ms = frames = 0
    output_failing = False

    def __init__(self):
        self.done = asyncio.Event()

    def needs_frame(self, supply):
        self.rest_ms = 0  # As after a write that fills its frame, whatever the computer's speed.
        return True

    def send_frame(self, frame, supply, now):
        self.frames += 1
        if self.frames % (SETTINGS["frames"] + 1) == 0:
            self.done.set()


async def loop_bytes():
    renderer, strip = Renderer(), EmptyStrip()
    renderer.strips = [strip]
    asyncio.create_task(renderer.run())  # noqa: RUF006 - MicroPython's queue holds it.
    await strip.done.wait()
    strip.done.clear()
    strip.frames = 1
    used = begin()
    await strip.done.wait()
    return mark() - used


def run(given):
    # Without the stand-in's report and wait. As a string, the name is kept by the linker.
    setattr(machine, "emit", lambda kind, pin, values, data, duration_us: None)  # noqa: B010
    SETTINGS.update(given)
    return [scene_bytes(each) for each in given["scenes"]] + [asyncio.run(loop_bytes())]
