"""Colours as the paint command carries them."""

import struct
from collections.abc import Iterable
from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Emitters:
    """The PWM of an LC8812WWA's three emitters, from 0 to 255."""

    amber: int = 0
    warm: int = 0
    cool: int = 0


# sRGB with or without white, a temperature in kelvin, or the emitters themselves.
Color = tuple[int, ...] | int | Emitters


def _pack(color: Color) -> bytes:
    if isinstance(color, int):
        return struct.pack("<BI", 1, color)
    if isinstance(color, Emitters):
        return bytes((2, *astuple(color), 0))
    return bytes((0, *color)).ljust(5, b"\0")


def pack_colors(colors: Iterable[Color]) -> bytes:
    return b"".join(map(_pack, colors))
