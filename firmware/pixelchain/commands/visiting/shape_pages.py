"""The commands that write and read a shape's file. Pages gather in a draft until the last is there."""

import os

from micropython import const

from pixelchain.config.visiting import shape_files
from pixelchain.system import checks
from pixelchain.system.paging import STAYS
from pixelchain.system.visiting import files
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

LIFE = STAYS
_PAGE_BYTES = const(1000)
_LONGEST_DESCRIPTION = const(4096)
_MOST_FILES = const(32)
_DARK = const(0xFFFF)


def _check_places(header: Json, file: Any) -> None:
    led, width, height = 0, header["width"], header["height"]
    for piece in shape_files.pieces(header, file):
        for k in range(0, min(len(piece), 2 * (header["leds"] - led)), 2):
            x, y = piece[k], piece[k + 1]
            inside = x + 256 * y < width if height == 1 else x < width and y < height
            if not inside and x + 256 * y != _DARK:
                raise checks.invalid(f"places[{led}]", "a place within the shape, or none")
            led += 1


def _put(installation: Installation, message: Json) -> None:
    checks.command(message, "crc", "leds", "width", "height", "size", "start")
    header, pieces = shape_files.check_size(message), message["attachment"]
    leds = header["leds"] = checks.integer("leds", message.get("leds"), 1, MAX_PIXELS)
    size = checks.integer("size", message.get("size"), 2 * leds, 2 * leds + _LONGEST_DESCRIPTION)
    start = checks.integer("start", message.get("start", 0), 0, size)
    name, end = shape_files.file_of(header["crc"]), start + sum(map(len, pieces))
    if end > size:
        raise checks.invalid("attachment", "a page that lies within the size")
    if start and not files.draft_holds(name, header, start):
        raise checks.invalid("start", "where the last page of this shape ended")
    if not start and len([n for n in os.listdir() if shape_files.PREFIX in n]) > _MOST_FILES:
        shape_files.forget_unused(installation.plan["config"])
    try:
        if not start:
            files.write_draft(name, header.copy())
        with open(name + ".tmp", "ab") as file:
            for piece in pieces:
                file.write(piece)
        if end == size:
            with open(name + ".tmp", "rb") as file:
                file.readline()
                _check_places(header, file)
            os.rename(name + ".tmp", name)
    except ValueError:
        raise checks.invalid("crc", "the low 30 bits of the CRC-32 of all the pages")
    except OSError as error:
        raise files.refusal(error)
    finally:
        if end == size:
            files.discard(name + ".tmp")


def _get(message: Json) -> Json:
    checks.command(message, "crc", "start")
    crc = checks.integer("crc", message.get("crc"), 0, shape_files.CRC_MASK)
    start = checks.integer("start", message.get("start", 0), 0, 1 << 16)

    def read(header: Json, file: Any) -> list[bytes]:
        page, at = [b""], 0
        for piece in shape_files.pieces(header, file):
            if start - len(piece) < at < start + _PAGE_BYTES:
                page.append(piece[max(0, start - at) : start + _PAGE_BYTES - at])
            at += len(piece)
        return page

    page = files.load(shape_files.file_of(crc), read)
    if not page:
        raise shape_files.unknown_shape()
    return {"attachment": page}


def run(installation: Installation, message: Json) -> Json:
    if message["type"] == "get_shape":
        return _get(message)
    _put(installation, message)
    return {}
