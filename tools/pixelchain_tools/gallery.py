"""Draws each effect as position against time, for the docs: python -m pixelchain_tools.gallery"""

import asyncio
import sys
from pathlib import Path

from pixelchain_tools.interpreter import Interpreter
from pixelchain_tools.models import SHEETS, make_strip
from pixelchain_tools.models.datasheets import ClockedSheet
from pixelchain_tools.models.signals import Pulses, Shifted
from pixelchain_tools.simulator.script import run_script

Frames = list[list[tuple[float, ...]]]

# Seconds that a picture covers. The others cover eight.
_SECONDS = {"sunrise": 1800, "sunset": 1800, "color_loop": 33, "television": 33, "lightning": 16}
_SECONDS |= dict.fromkeys(("aurora", "clouds", "lava"), 33)
_SCRIPT = """
from binascii import hexlify
from time import ticks_add, ticks_ms
from pixelchain.leds.chips import CHIPS
from pixelchain.light import control, starting
from pixelchain.light.assembly import assemble
from pixelchain.light.config import check_chain
from pixelchain.light.controller import Controller
from pixelchain.light.effects import effects_for

controller, wires = Controller(False), {}
controller.patterns = {}
chain = assemble(controller, check_chain(dict(given["chain"], id=1, name="x", data_pin=4)), False, None)
starting.start(chain, {}, False)
color = {"RGB": [0, 200, 255], "RGBW": [0, 200, 255, 80], "AWC": 3000}[chain.emitters]
for effect in effects_for(chain.emitters):
    look = {"on": True, "brightness": 255, "color": color, "effect": effect}
    control.command(chain, chain.lights[0], look, 0, False)
    now, wires[effect] = chain.lights[0].source.clock._last_ms, []
    for _ in range(given["frames"]):
        chain.strip.send_frame(controller.renderer.frame, controller.renderer.supply, now)
        wires[effect].append(hexlify(chain.strip.encoder.wire).decode())
        left_ms = given["seconds"].get(effect, 8) * 1000 // given["frames"]
        while left_ms > 50_000:  # An effect's clock takes a minute at most in one step.
            now, left_ms = ticks_add(now, 50_000), left_ms - 50_000
            chain.strip.send_frame(controller.renderer.frame, controller.renderer.supply, now)
        now = ticks_add(now, left_ms)
give(wires)
"""
# Each emitter in linear sRGB, with the strongest channel at 1.
_ON_SCREEN = {
    "lc8812b": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "lc8812wwa": ((1, 0.23, 0), (1, 0.48, 0.15), (1, 1, 1)),
}
_PIXELS, _FRAMES, _SCALE, _COLUMNS, _GAP, _LABEL = 60, 120, 2, 7, 10, 18


async def render(
    chip: str, pixels: int, frames: int, interpreter: Interpreter | None = None
) -> dict[str, Frames]:
    """The light of each effect, as the chip's model shows it."""
    sheet = SHEETS[chip]
    chain = {"chip": chip, "pixels": pixels} | (
        {"clock_pin": 5} if isinstance(sheet, ClockedSheet) else {}
    )
    given = {"chain": chain, "frames": frames, "seconds": _SECONDS}
    pictures: dict[str, Frames] = {}
    for effect, wires in sorted(
        (await run_script(_SCRIPT, given, interpreter=interpreter)).items()
    ):
        strip, pictures[effect] = make_strip(chip, pixels), []
        for number, wire in enumerate(map(bytes.fromhex, wires)):
            if isinstance(sheet, ClockedSheet):
                strip.feed(Shifted(number * 1_000_000, 4, wire, 4_000_000, 5))
            else:
                strip.feed(Pulses(number * 1_000_000, 4, wire, (*sheet.zero_ns, *sheet.one_ns)))
            pictures[effect].append([pixel.light for pixel in strip.pixels()])
    return pictures


def _draw(chip: str, pictures: dict[str, Frames], path: Path) -> None:
    import numpy as np
    from PIL import Image, ImageDraw, ImageFont

    width, height = _PIXELS * _SCALE + _GAP, _FRAMES + _GAP + _LABEL
    rows = -(-len(pictures) // _COLUMNS)
    sheet = Image.new("RGB", (_COLUMNS * width + _GAP, rows * height + _GAP), "#22252b")
    for number, (effect, frames) in enumerate(pictures.items()):
        x, y = number % _COLUMNS * width + _GAP, number // _COLUMNS * height + _GAP
        light = np.clip(np.array(frames) @ np.array(_ON_SCREEN[chip]), 0, 1)
        picture = Image.fromarray(
            (255 * light ** (1 / 2.2)).astype(np.uint8).repeat(_SCALE, axis=1)
        )
        sheet.paste(picture, (x, y + _LABEL))
        seconds = _SECONDS.get(effect, 8)
        span = f"{seconds} s" if seconds < 60 else f"{seconds // 60} min"
        label = f"{effect.replace('_', ' ').capitalize()}, {span}"
        ImageDraw.Draw(sheet).text((x, y), label, fill="#e6e8ec", font=ImageFont.load_default(13))
    sheet.save(path, optimize=True)


if __name__ == "__main__":
    for chip_id, name in (("lc8812b", "effects-rgb.png"), ("lc8812wwa", "effects-whites.png")):
        _draw(chip_id, asyncio.run(render(chip_id, _PIXELS, _FRAMES)), Path(sys.argv[1], name))
