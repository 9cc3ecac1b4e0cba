"""Gives the scenes whose frames allocate, even if they free it again at once."""

import gc

import machine

from pixelchain.bench import OUTPUTS, Scene
from pixelchain.leds.outputs import Output
from pixelchain.light.effects import effects_for


def allocates(work, times):
    """Any allocation then starts a collection, which frees the litter."""
    gc.threshold(-1)
    gc.collect()
    for _ in range(50):
        bytearray(50)
    gc.threshold(0)
    before = gc.mem_alloc()
    for _ in range(times):
        work()
    found = gc.mem_alloc() != before
    gc.threshold(-1)
    return found


def run(frames):
    # On a board the write is in C. As a string, the name is kept by the linker.
    setattr(machine, "emit", lambda kind, pin, values, data, duration_us: None)  # noqa: B010
    guilty = ["a list"] if allocates(lambda: [1, 2], frames) else []
    for show in ["fade"] + effects_for("RGB"):
        for encoding in OUTPUTS:
            scene = Scene(show, encoding, 30)
            config = scene.chain.config
            output = scene.chain.strip.output = Output(config, 1 if "clock_pin" in config else None)
            scene.frame()  # The first one makes attributes.
            if allocates(scene.frame, frames):
                guilty.append(show + " " + encoding)
            output.close()
    return guilty
