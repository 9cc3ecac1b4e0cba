"""Reads one compiled effect or palette from the flash. No list of them is kept in memory.

The built-in ones are records in the slot's table, which the build makes. The table starts with
the size of its index, whose lines are a kind, a name, a space and the record's offset. Each own
effect or palette is a file with one record.

A record is a head, a program (a palette has only the flags), a palette's colours, its whites,
and then the JSON that they were compiled from.
"""

import sys
from binascii import crc32, hexlify
from hashlib import sha256
from struct import unpack

from micropython import const

from pixelchain.effects.program import COLOR_ONLY, FLAGS

EFFECT = const(101)  # "e"
PALETTE = const(112)  # "p"
RECORD_VERSION = const(1)
HEAD_BYTES = const(12)
OFFSET_DIGITS = const(5)
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def own_path(kind: int, name: str) -> str:
    """A digest, since a name may hold any character."""
    return "own/" + chr(kind) + hexlify(sha256(name.encode()).digest()[:8]).decode()


def open_record(kind: int, name: str) -> Any:
    """A file, at the record's start. Raises OSError or ValueError if there is no such record."""
    if name.startswith("own:"):
        return open(own_path(kind, name), "rb")
    file = open((sys.path[0] or ".") + "/effects.bin", "rb")
    key = ("\n" + chr(kind) + name + " ").encode()
    index = file.read(unpack("<H", file.read(2))[0])
    if key not in index:
        file.close()
    at = index.index(key) + len(key)
    file.seek(int(index[at : at + OFFSET_DIGITS]))
    return file


def _read(kind: int, name: str, emitters: str) -> tuple[bytearray, bytes] | None:
    try:
        with open_record(kind, name) as file:
            # The version, the sizes of the three parts and of the JSON, and a checksum.
            version, size, colors, whites, _, check = unpack("<HHBBHI", file.read(HEAD_BYTES))
            body = file.read(size + colors + whites)
    except (OSError, ValueError):
        return None
    # Viper checks no bounds, so a damaged program must never run.
    if version != RECORD_VERSION or crc32(body) != check:
        return None
    if emitters == "AWC":
        if body[FLAGS] & COLOR_ONLY:
            return None
        if whites:
            return bytearray(body[:size]), body[size + colors :]
    return bytearray(body[:size]), body[size : size + colors]


def colors_of(palette: str, emitters: str) -> bytes | None:
    """None if these emitters have no such palette. The light's own colour is an empty one."""
    if palette == "color":
        return b""
    found = _read(PALETTE, palette, emitters)
    return found and found[1]


def load(effect: str, palette: str, emitters: str) -> tuple[bytearray, bytes] | None:
    """An effect's program and colours. A palette that is gone gives way to the effect's own."""
    found = _read(EFFECT, effect, emitters)
    colors = None if palette == "auto" else colors_of(palette, emitters)
    return (found[0], colors) if found and colors is not None else found
