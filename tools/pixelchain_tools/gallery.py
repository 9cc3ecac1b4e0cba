"""Draws each effect as position against time, for the docs: python -m pixelchain_tools.gallery"""

import asyncio
import json
import struct
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

from pixelchain_tools.effects_table import TABLE_NAME, build_table, built_in_effects
from pixelchain_tools.interpreter import Interpreter
from pixelchain_tools.models import SHEETS
from pixelchain_tools.paths import FIRMWARE, INTEGRATION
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
from pixelchain.effects.optional.bearings import ROW_PIXELS, bearings
from pixelchain.effects.optional.places import paint_places
from pixelchain.effects.program import INTENSITY, evaluate, shade
from pixelchain.leds.visiting.mixers import make_mixer
from pixelchain.render.optional.view import View

shown = []
for effect, emitters, pixels, times_ms, intensity, palette, whites_of, rows in given:
    loaded, frames = library.load(effect, palette, emitters), []
    if loaded:
        program, stride = loaded[0], len(emitters)
        program[INTENSITY] = intensity
        color = 3000 if emitters == "AWC" else [0, 200, 255, 80][: 4 if stride == 4 else 3]
        mixer = whites_of and make_mixer(dict(chip=whites_of), 0, 0)
        spread = stops.make_stops(program, loaded[1], color, emitters, mixer)
        view, registers = View(), engine.SHARED_REGISTERS
        view.pixels = count = pixels * rows
        view.axes = array("i", [0, 1, pixels, 0, 1, 0, 0, 0, 1, pixels, 0])
        view.table = array("H", [x + 256 * y for y in range(rows) for x in range(pixels)])
        canvas, axes = array("H", range(count * stride)), bearings(view, program, None)
        for ms in times_ms:
            time = ms & 0xFFFFFF
            if rows == 1:
                engine.draw(program, spread, canvas, 0, 0, pixels, pixels, stride, time, ms)
            else:
                evaluate(axes[ROW_PIXELS], ms, registers, program, engine.GRAIN, time)
                paint_places(
                    canvas, 0, view.table, program, registers, engine.GRAIN, axes, 0, count, stride
                )
                shade(canvas, spread, program, registers, 0, count, stride)
            frames.append(hexlify(canvas).decode())
    shown.append(frames)
give(shown)
"""
_EMITTERS = {"lc8812wwa": "AWC", "sk6812_rgbw": "RGBW", "ws2814": "RGBW"}
_EMITTERS |= dict.fromkeys(("ws2805", "fw1906"), "RGBWC")
# It follows the text of www/eye.js.
_SEE = """
import { readFileSync } from "node:fs";
const { chip, pixels } = JSON.parse(readFileSync(0));
const eye = new Eye(chip);
const seen = pixels.map((pixel) => eye.see(pixel));
const codes = seen.flatMap(({ hue, strength }) => hue.map((value) => toCode(value * strength)));
process.stdout.write(Uint8Array.from(codes));
"""
_SIDE = 16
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
    whites_of: str | None = None  # A chip. Without one, whites are mixed as for a screen.
    rows: int = 1  # With more it is a panel, and `pixels` is its width.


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
    chip: str,
    pixels: int,
    frames: int,
    interpreter: Interpreter | None = None,
    true_whites: bool = False,
) -> dict[str, Frames]:
    """The light of each effect that a chain of this chip offers."""
    takes = [
        Take(
            effect,
            _EMITTERS.get(chip, "RGB"),
            pixels,
            [number * _SECONDS.get(effect, 8) * 1000 // frames for number in range(frames)],
            whites_of=chip if true_whites else None,
        )
        for effect in built_in_effects()
    ]
    shown = await frames_of(takes, interpreter=interpreter)
    return {take.effect: each for take, each in zip(takes, shown, strict=True) if each}


def as_seen(chip: str, frames: Frames) -> bytes:
    """Each pixel's sRGB codes, by the card's own model of the eye, which runs in Node.js."""
    script = (INTEGRATION / "www" / "eye.js").read_text(encoding="utf-8") + _SEE
    given = {
        "chip": {"emitters": _EMITTERS.get(chip, "RGB"), "primaries": SHEETS[chip].primaries},
        "pixels": [pixel for frame in frames for pixel in frame],
    }
    command = ["node", "--input-type=module", "--eval", script]
    return subprocess.check_output(command, input=json.dumps(given).encode())


def _draw(chip: str, pictures: dict[str, Frames], path: Path) -> None:
    from PIL import Image, ImageDraw, ImageFont

    width, height = _PIXELS * _SCALE + _GAP, _FRAMES + _GAP + _LABEL
    rows = -(-len(pictures) // _COLUMNS)
    sheet = Image.new("RGB", (_COLUMNS * width + _GAP, rows * height + _GAP), "#22252b")
    for number, (effect, frames) in enumerate(pictures.items()):
        x, y = number % _COLUMNS * width + _GAP, number // _COLUMNS * height + _GAP
        size = (_PIXELS, _FRAMES) if len(frames) > 1 else (_SIDE, _SIDE)
        picture = Image.frombytes("RGB", size, as_seen(chip, frames))
        picture = picture.resize((_PIXELS * _SCALE, _FRAMES), Image.Resampling.NEAREST)
        sheet.paste(picture, (x, y + _LABEL))
        seconds = _SECONDS.get(effect, 8)
        span = f"{seconds} s" if seconds < 60 else f"{seconds // 60} min"
        label = effect.replace("_", " ").capitalize() + f", {span}" * (len(frames) > 1)
        ImageDraw.Draw(sheet).text((x, y), label, fill="#e6e8ec", font=ImageFont.load_default(13))
    sheet.save(path, optimize=True)


async def _panels(chip: str) -> dict[str, Frames]:
    """One moment of each effect that says how it lies on a panel."""
    effects = [name for name, each in built_in_effects().items() if each["version"] > 1]
    takes = [Take(name, "RGB", _SIDE, [5500], whites_of=chip, rows=_SIDE) for name in effects]
    return dict(zip(effects, await frames_of(takes), strict=True))


if __name__ == "__main__":
    for chip_id, name in (("lc8812b", "effects-rgb.png"), ("lc8812wwa", "effects-whites.png")):
        drawn = asyncio.run(render(chip_id, _PIXELS, _FRAMES, true_whites=True))
        _draw(chip_id, drawn, Path(sys.argv[1], name))
    _draw("lc8812b", asyncio.run(_panels("lc8812b")), Path(sys.argv[1], "effects-panel.png"))
