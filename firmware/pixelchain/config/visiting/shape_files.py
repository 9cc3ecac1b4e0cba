"""The files of shapes. Each has a table, and then a description that only clients read."""

import os
from binascii import crc32

from micropython import const

from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import files
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from pixelchain.hints import Config, Json

PREFIX = "shape-"
CRC_MASK = const(0x3FFFFFFF)
_LONGEST_SIDE = const(255)
PIECE_BYTES = const(200)


def file_of(crc: int) -> str:
    return f"{PREFIX}{crc}.bin"


def unknown_shape() -> Refused:
    return Refused("unknown_shape", "The board has no table for this shape")


def check_size(given: Json) -> Json:
    height = checks.integer("height", given.get("height"), 1, _LONGEST_SIDE)
    widest = MAX_PIXELS if height == 1 else min(_LONGEST_SIDE, MAX_PIXELS // height)
    return {
        "crc": checks.integer("crc", given.get("crc"), 0, CRC_MASK),
        "width": checks.integer("width", given.get("width"), 1, widest),
        "height": height,
    }


def pieces(header: Json, file: Any) -> Iterator[bytes]:
    """After the last, it raises if the checksum is wrong."""
    crc = 0
    while piece := file.read(PIECE_BYTES):
        crc = crc32(piece, crc)
        yield piece
    if crc & CRC_MASK != header["crc"]:
        raise ValueError("wrong checksum")


def forget_unused(*configs: Config) -> None:
    shapes = [chain.get("shape") for config in configs for chain in config["chains"]]
    used = [file_of(shape["crc"]) for shape in shapes if shape]
    for name in os.listdir():
        if name.startswith(PREFIX) and name not in used:
            files.discard(name)


def run(config: Config, old: Config) -> None:
    """Refuse a configuration that names a table which is missing, or is for other LEDs."""
    known = [(chain.get("shape"), chain["pixels"]) for chain in old["chains"]]
    for chain in config["chains"]:
        shape = chain.get("shape")
        if shape and (shape, chain["pixels"]) not in known:
            header = files.load(file_of(shape["crc"]), lambda stored, _: stored)
            if header != dict(check_size(shape), leds=chain["pixels"]):
                raise unknown_shape()
