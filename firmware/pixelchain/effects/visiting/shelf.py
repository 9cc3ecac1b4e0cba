"""Writes the folder of own effects, own palettes and presets.

Each has a file: its record, and then its line of the index. The index is a line of JSON for
each, and a checksum. It only spares reading them all, so it is made anew whenever it is not whole.
"""

import json
import os
from binascii import crc32
from struct import pack

from pixelchain.effects.library import OWN_FOLDER, own_path
from pixelchain.effects.visiting import catalog
from pixelchain.effects.visiting.catalog import CHECK_BYTES, INDEX, KINDS
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from pixelchain.effects.visiting.catalog import Parts
    from pixelchain.hints import Json

_DRAFT = ".tmp"


def _line(entry: Json) -> bytes:
    return json.dumps(entry, separators=(",", ":")).encode() + b"\n"


def entries() -> Iterator[Json]:
    """One at a time, since all together would not fit the heap."""
    try:
        file = open(OWN_FOLDER + INDEX, "rb")
    except OSError:
        return
    with file:
        left = file.seek(0, 2) - CHECK_BYTES
        file.seek(0)
        while left > 0:
            line = file.readline()
            left -= len(line)
            yield json.loads(line)


def _entries_of_records() -> Iterator[Json]:
    for name in os.listdir(OWN_FOLDER[:-1]):
        try:
            with open(OWN_FOLDER + name, "rb") as file:
                file.seek(catalog.read_record(file)[1], 1)
                entry = json.loads(file.readline())
            if own_path(KINDS[entry["kind"]], "own:" + entry["name"]) == OWN_FOLDER + name:
                yield entry
        except (OSError, ValueError, KeyError, TypeError):  # It is damaged, or it is no record.
            continue


def _draft_index(listed: Iterator[Json], changed: Json) -> None:
    with open(OWN_FOLDER + INDEX + _DRAFT, "wb") as file:
        check = 0
        for entry in listed:
            if (entry["kind"], entry["name"]) != (changed.get("kind"), changed.get("name")):
                check = crc32(_line(entry), check)
                file.write(_line(entry))
        last = _line(changed) if "crc" in changed else b""
        file.write(last + pack("<I", crc32(last, check)))


def mend_index() -> None:
    if not catalog.index_is_whole():
        try:
            _draft_index(_entries_of_records(), {})
            os.rename(OWN_FOLDER + INDEX + _DRAFT, OWN_FOLDER + INDEX)
        except OSError as error:
            raise files.refusal(error)


def put(entry: Json, parts: Parts, source: list[bytearray] | None) -> None:
    """With no source, delete. A power cut leaves the old item or the new one, whole."""
    path, index = own_path(KINDS[entry["kind"]], "own:" + entry["name"]), OWN_FOLDER + INDEX
    try:
        if OWN_FOLDER[:-1] not in os.listdir():
            os.mkdir(OWN_FOLDER[:-1])
        if source:
            with open(OWN_FOLDER + _DRAFT, "wb") as file:
                file.write(catalog.pack_record(parts, sum(map(len, source))))
                for piece in source:
                    file.write(piece)
                file.write(_line(entry))
        _draft_index(entries(), entry)
        files.discard(index)
        if source:
            os.rename(OWN_FOLDER + _DRAFT, path)
        else:
            files.discard(path)
        os.rename(index + _DRAFT, index)
    except OSError as error:
        files.discard(OWN_FOLDER + _DRAFT)
        files.discard(index + _DRAFT)
        raise files.refusal(error)
