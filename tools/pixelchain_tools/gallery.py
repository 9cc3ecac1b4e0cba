"""Draws each effect as position against time, for the docs: python -m pixelchain_tools.gallery"""

import asyncio
import struct
import sys
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

from pixelchain_tools.effects_table import TABLE_NAME, build_table, built_in_effects
from pixelchain_tools.interpreter import Interpreter
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.simulator.script import run_script

Frames = list[list[tuple[float, ...]]]

# Seconds that a picture covers. The others cover eight.
_SECONDS = {"sunrise": 1800, "sunset": 1800, "color_loop": 33, "television": 33, "lightning": 16}
_SECONDS |= dict.fromkeys(("aurora", "clouds", "lava"), 33)
_SCRIPT = f"""
sys.path[:0] = [".", {str(FIRMWARE)!r}]
from array import array
from binascii import hexlify
from pixelchain.effects import engine, library, stops
from pixelchain.effects.program import INTENSITY

shown = []
for effect, emitters, pixels, times_ms, intensity, palette in given:
    loaded, frames = library.load(effect, palette, emitters), []
    if loaded:
        program, stride = loaded[0], len(emitters)
        program[INTENSITY] = intensity
        color = 3000 if emitters == "AWC" else [0, 200, 255, 80][: 4 if stride == 4 else 3]
        spread = stops.make_stops(program, loaded[1], color, emitters)
        canvas = array("H", range(pixels * stride))
        for ms in times_ms:
            engine.draw(program, spread, canvas, 0, 0, pixels, pixels, stride, ms & 0xFFFFFF, ms)
            frames.append(hexlify(canvas).decode())
    shown.append(frames)
give(shown)
"""
_EMITTERS = {"lc8812wwa": "AWC", "sk6812_rgbw": "RGBW", "ws2814": "RGBW"}
_EMITTERS |= dict.fromkeys(("ws2805", "fw1906"), "RGBWC")
# Each emitter in linear sRGB, with the strongest channel at 1.
_ON_SCREEN = {
    "lc8812b": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "lc8812wwa": ((1, 0.23, 0), (1, 0.48, 0.15), (1, 1, 1)),
}
_PIXELS, _FRAMES, _SCALE, _COLUMNS, _GAP, _LABEL = 60, 120, 2, 8, 10, 18


@dataclass(frozen=True)
class Take:
    """An effect at normal speed, at some moments after its start. The light's colour is a blue."""

    effect: str
    emitters: str
    pixels: int
    times_ms: Sequence[int]
    intensity: int = 50
    palette: str = "auto"


async def frames_of(
    takes: Sequence[Take],
    definitions: Mapping[str, Any] | None = None,
    interpreter: Interpreter | None = None,
) -> list[Frames]:
    """Linear light from 0 to 1, by the firmware's engine. An effect that is not offered has none."""
    shown = await run_script(
        _SCRIPT,
        [astuple(take) for take in takes],
        interpreter=interpreter,
        files={TABLE_NAME: build_table(effects=definitions)},
    )
    return [
        [
            [
                tuple(value / 0xFFFF for value in pixel)
                for pixel in struct.iter_unpack(f"<{len(take.emitters)}H", bytes.fromhex(frame))
            ]
            for frame in frames
        ]
        for take, frames in zip(takes, shown, strict=True)
    ]


async def render(
    chip: str, pixels: int, frames: int, interpreter: Interpreter | None = None
) -> dict[str, Frames]:
    """The light of each effect that a chain of this chip offers."""
    takes = [
        Take(
            effect,
            _EMITTERS.get(chip, "RGB"),
            pixels,
            [number * _SECONDS.get(effect, 8) * 1000 // frames for number in range(frames)],
        )
        for effect in built_in_effects()
    ]
    shown = await frames_of(takes, interpreter=interpreter)
    return {take.effect: each for take, each in zip(takes, shown, strict=True) if each}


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
