"""Whole frames with no output, for timing on a board and for counting on a computer.

`app` does not import this module, so it is no part of a release's firmware.
"""

import gc
import json
from time import ticks_add, ticks_diff, ticks_ms, ticks_us

import machine

from pixelchain.config.visiting import first_states
from pixelchain.config.visiting.assembly import assemble
from pixelchain.config.visiting.board import Board
from pixelchain.config.visiting.checking import check_chain
from pixelchain.light.effects import effects_for
from pixelchain.lights import commanding
from pixelchain.lights.installation import Controller
from pixelchain.system import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json

# The ways of encoding: a chip, and its settings.
OUTPUTS: dict[str, Json] = {
    "one_wire": {"chip": "lc8812b"},
    "dither": {"chip": "lc8812b", "dither": True},
    "per_light": {"chip": "sk9822", "clock_pin": 5},
    "per_pixel": {"chip": "sk9822", "clock_pin": 5, "current_mode": "per_pixel"},
    "fixed": {"chip": "sk9822", "clock_pin": 5, "current_mode": "fixed"},
}


class Scene:
    """A chain that shows "fade", "stream" or an effect. If `limited`, its power budget binds."""

    def __init__(self, show: str, output: str, pixels: int, limited: bool = True) -> None:
        given = dict(OUTPUTS[output], id=1, name="Bench", pixels=pixels, data_pin=4)
        given.update(ddp=show == "stream", budget_ma=pixels * 3 + 2 if limited else None)
        controller = Controller(False)
        controller.patterns = {}
        self._renderer = controller.renderer
        self.chain = chain = assemble(controller, check_chain(given), False, None)
        first_states.start(chain, {}, False)
        chain.strip.meter.configure(chain.config)
        self._packet = (
            bytes([n * 37 & 255 for n in range(240)]) * (pixels // 80 + 2) if chain.stream else b""
        )
        chain.streaming = show == "stream"
        look: Json = {"on": True, "brightness": 255, "color": [255, 160, 60], "intensity": 100}
        if show not in ("fade", "stream"):
            look["effect"] = show
        commanding.command(chain, chain.lights[0], look, 0, False)
        if show == "fade":
            commanding.command(
                chain, chain.lights[0], {"brightness": 200, "color": [0, 90, 255]}, 600_000, False
            )
        self._now, self._shift = ticks_ms(), 0

    def frame(self) -> None:
        stream = self.chain.stream
        if stream:
            self._shift = (self._shift + 3) % 60
            stream.take(self._packet, self._shift, self._shift + len(stream.pwm), 0, 3, 3)
        self._now = ticks_add(self._now, 1013)  # Far enough that every frame differs.
        self.chain.strip.send_frame(self._renderer.frame, self._renderer.supply, self._now)


def microseconds(scene: Scene, frames: int) -> int:
    gc.collect()
    start_us = ticks_us()
    for _ in range(frames):
        scene.frame()
    return int(ticks_diff(ticks_us(), start_us)) // frames


def _time(show: str, output: str, pixels: int) -> None:
    memory.release()
    gc.collect()
    frame_us = microseconds(Scene(show, output, pixels), 20)
    print(json.dumps({"show": show, "output": output, "pixels": pixels, "frame_us": frame_us}))


def run(pixels: int) -> None:
    """Print one JSON line for each scene."""
    machine.freq(Board().top_mhz * 1_000_000)
    for output in sorted(OUTPUTS):
        for show in ("fade", "stream", "rainbow"):
            _time(show, output, pixels)
    for effect in effects_for("RGB"):
        if effect != "rainbow":
            _time(effect, "per_pixel", pixels)
