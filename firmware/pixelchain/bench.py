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
from pixelchain.config.visiting.edits import as_new
from pixelchain.effects.library import EFFECT
from pixelchain.effects.visiting import catalog
from pixelchain.leds.outputs import unfinished
from pixelchain.lights.commanding import Draft
from pixelchain.lights.installation import Installation
from pixelchain.lights.visiting import lighting_up
from pixelchain.network.optional.streams import Receiver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Changes, Json

# The ways of encoding: a chip, and its settings.
OUTPUTS: dict[str, Json] = {
    "one_wire": {"chip": "lc8812b"},
    "uniform": {"chip": "lc8812b", "dimming": "uniform"},
    "per_light": {"chip": "sk9822", "clock_pin": 5},
    "per_pixel": {"chip": "sk9822", "clock_pin": 5, "current_mode": "per_pixel"},
    "fixed": {"chip": "sk9822", "clock_pin": 5, "current_mode": "fixed"},
}


def effects_for(emitters: str) -> list[str]:
    return sorted(catalog.names(EFFECT, emitters))


class Scene:
    """A chain that shows "fade", "stream" or an effect. If `limited`, its power budget binds."""

    def __init__(
        self, show: str, output: str, pixels: int, limited: bool = True, settings: Any = ()
    ) -> None:
        given = dict(OUTPUTS.get(output, {"chip": output}), id=1, name="Bench", data_pin=4)
        given.update(settings, pixels=pixels, budget_ma=pixels * 3 + 2 if limited else None)
        self.installation = installation = Installation()
        plan: Any = {"spare_bytes": 0}
        installation.plan, installation.dormant = plan, {}
        installation.push = lambda *_: None
        self.chain = chain = assemble(check_chain(as_new(given)))
        installation.chains.append(chain)
        first_states.give_states(installation, chain, False)
        lighting_up.run(installation)
        self._packet = b""
        if show == "stream":
            self._packet = bytes([n * 37 & 255 for n in range(240)]) * (pixels // 80 + 2)
        self._receiver, self._shift = Receiver(installation), 0
        effect = None if show in ("fade", "stream") else show
        self.command({"on": True, "brightness": 255, "color": [255, 160, 60], "intensity": 100}, 0)
        self.command({"effect": effect}, 0)
        if show == "fade":
            self.command({"brightness": 200, "color": [0, 90, 255]}, 600_000)
        self.now = ticks_ms()

    def command(self, changes: Changes, transition_ms: int) -> None:
        draft = Draft(self.chain)
        draft.set_all(changes)
        self.installation.change(draft, transition_ms)

    def frame(self) -> None:
        strip = self.chain.strip
        if self._packet:
            k = self._shift = (self._shift + 3) % 60
            self._receiver.put(self.chain, self._packet, k, k + len(strip.canvas.values), 0, 3)
            self.installation.renderer.refresh(strip)
        self.now = ticks_add(self.now, 1013)  # Far enough that every frame differs.
        for zone in strip.zones:
            zone.stale = zone.stale or 1  # Or a still effect would cost nothing.
        self.installation.renderer.draw(strip, self.now)
        if strip.output:
            self.installation.renderer.send(strip)
        if unfinished:
            unfinished[0].top_up()


def microseconds(scene: Scene, frames: int) -> int:
    gc.collect()
    start_us = ticks_us()
    for _ in range(frames):
        scene.frame()
    return int(ticks_diff(ticks_us(), start_us)) // frames


def _time(show: str, output: str, pixels: int) -> None:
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
