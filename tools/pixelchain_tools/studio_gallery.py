"""Records the built-in effects for the studio's gallery, for a release and for the demo.

The firmware's engine draws them, and it runs in this Python, since a release
can be built where there is no MicroPython. In the picture, each recording is a column with a row
for each frame. It holds the emitters' codes, which the page turns into colours as it does a frame's.
"""

import ctypes
import json
import os
import struct
import zlib
from array import array
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pixelchain_tools.effects_table import built_in_effects, compile_effect, firmware_module
from pixelchain_tools.models import SHEETS
from pixelchain_tools.paths import FIRMWARE

RECORDINGS = "www/studio/recordings.json"  # In the integration.
PIXELS, FRAMES, FRAME_MS = 24, 102, 80  # Most effects repeat after 8.192 s.
_ONE_SHOT_MS = 1_800_000
_CHIP = "lc8812b"  # Most chips borrow its primaries.
_LIGHTS_COLOR = {"RGB": [0, 200, 255], "AWC": 3000}


def _srgb_code(light: float) -> int:
    return round(
        255 * (12.92 * light if light <= 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055)
    )


# Six bits are enough for a thumbnail, and make a much smaller file.
_CODES = bytes(_srgb_code(level / 4095) & 0xFC for level in range(4096))


def _pointer(kind: Any) -> Callable[[Any], Any]:
    """Viper's cast of an address, or of another pointer."""
    view: Any = type("Pointer", (kind * 0xFFFFF,), {"__int__": lambda self: ctypes.addressof(self)})
    return lambda to: view.from_address(int(to))


def _address(buffer: Any) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


@cache
def _engine(firmware: Path) -> Any:
    """The engine, with what viper does for its kernels done for them here."""
    program, engine = (
        firmware_module(f"pixelchain.effects.{name}", firmware) for name in ("program", "engine")
    )
    kinds = {"ptr8": ctypes.c_uint8, "ptr16": ctypes.c_uint16, "ptr32": ctypes.c_int32}
    casts = {name: _pointer(kind) for name, kind in kinds.items()}
    vars(program).update(casts)

    def casting(kernel: Any) -> Callable[..., Any]:
        wanted = [casts.get(kind) for kind in kernel.__annotations__.values()]
        return lambda *given: kernel(
            *(cast(_address(a)) if cast else a for a, cast in zip(given, wanted, strict=False))
        )

    for name in ("evaluate", "paint", "shade"):
        setattr(engine, name, casting(getattr(program, name)))
    return engine


def times_ms(definition: dict[str, Any]) -> range:
    step_ms = _ONE_SHOT_MS // FRAMES if definition.get("duration") else FRAME_MS
    return range(0, FRAMES * step_ms, step_ms)


def compiled(
    definition: dict[str, Any], emitters: str, firmware: Path, mixer: Sequence[float] | None = None
) -> "tuple[array[int], bytearray]":
    """The stops and the program."""
    code, colors, whites = compile_effect(definition, firmware)
    program = bytearray(code)
    stops = firmware_module("pixelchain.effects.stops", firmware).make_stops(
        program, (emitters == "AWC" and whites) or colors, _LIGHTS_COLOR[emitters], emitters, mixer
    )
    return stops, program


def draw(
    definition: dict[str, Any], emitters: str, firmware: Path, mixer: Sequence[float] | None = None
) -> Iterator[Sequence[int]]:
    """Each frame's values, or none if these emitters are not offered the effect."""
    if emitters == "AWC" and definition.get("color_only"):
        return
    stops, program = compiled(definition, emitters, firmware, mixer)
    for ms in times_ms(definition):
        canvas = array("H", [0] * 3 * PIXELS)
        _engine(firmware).draw(program, stops, canvas, 0, 0, PIXELS, PIXELS, 3, ms & 0xFFFFFF, ms)
        yield canvas


def _codes(values: Sequence[int]) -> bytes:
    return bytes([_CODES[value >> 4] for value in values])


def _png(rows: Sequence[bytes]) -> bytes:
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", len(rows[0]) // 3, len(rows), 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(b"".join(b"\0" + row for row in rows)),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


@cache
def record(firmware: Path = FIRMWARE) -> bytes:
    """The file: its `columns` say which recording is where in its `picture`.

    The page draws panels itself, from what is `compiled`.
    """
    mixers = firmware_module("pixelchain.leds.visiting.mixers", firmware)
    mixer = mixers.make_mixer({"chip": _CHIP}, 0, 0)
    columns = {
        f"{emitters} {effect}": frames
        for emitters in _LIGHTS_COLOR
        for effect, definition in built_in_effects(firmware).items()
        if (frames := [_codes(f) for f in draw(definition, emitters, firmware, mixer)])
    }
    picture = _png([b"".join(row) for row in zip(*columns.values(), strict=True)])
    chip = {"primaries": SHEETS[_CHIP].primaries, "whites": "chip"}
    index = {"pixels": PIXELS, "frame_ms": FRAME_MS, "chip": chip, "columns": list(columns)}
    effects, programs = built_in_effects(firmware), {}
    for column in columns:
        emitters, effect = column.split()
        stops, program = compiled(effects[effect], emitters, firmware, mixer)
        programs[column] = b64encode(stops.tobytes() + program).decode()
    paces = {name: times_ms(each).step for name, each in effects.items() if each.get("duration")}
    index |= {"compiled": programs, "paces": paces}
    return json.dumps(index | {"picture": b64encode(picture).decode()}).encode()


def refresh(integration: Path, firmware: Path = FIRMWARE) -> None:
    """Give an integration that was not built as a release the recordings, unless it has them."""
    path, effects = integration / RECORDINGS, firmware / "pixelchain" / "effects"
    sources = [Path(__file__), *effects.rglob("*.py"), *effects.rglob("*.json")]
    sources += effects.with_name("leds").rglob("*.py")  # They mix the whites.
    if not path.exists() or path.stat().st_mtime < max(each.stat().st_mtime for each in sources):
        with suppress(OSError):  # In a folder that is read-only, the gallery has only names.
            draft = path.with_suffix(f".{os.getpid()}.json")
            draft.write_bytes(record(firmware))
            draft.replace(path)
