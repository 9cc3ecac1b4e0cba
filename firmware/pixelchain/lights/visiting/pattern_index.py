"""The saved patterns: pictures with a name, kept on flash. An index maps slots to headers."""

import os

from micropython import const

from pixelchain.lights.visiting.stored_pixels import check_header
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, PatternHeader

    Index = dict[int, PatternHeader]

MAX_PATTERNS = const(32)


def file_of(slot: int) -> str:
    return f"pattern-{slot}.bin"


def entry_of(stored: Json, _: object = None) -> PatternHeader:
    header = check_header(stored)
    header["crc"] = stored["crc"]
    if type(stored["crc"]) is not int:
        raise ValueError("no checksum")
    return header


def read_index() -> Index:
    index, names = {}, os.listdir()
    for slot in range(MAX_PATTERNS):
        if file_of(slot) in names or file_of(slot) + ".bak" in names:
            header = files.load(file_of(slot), entry_of)
            if header:
                index[slot] = header
    return index


def damaged(name: str) -> Refused:
    return Refused("pattern_damaged", "The pattern {name} is damaged", name=name)
