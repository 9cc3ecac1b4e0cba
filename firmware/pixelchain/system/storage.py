"""Files that survive a power cut. docs/storage.md gives the formats.

A file is one JSON object. In a .bin file, that is the first line and 16-bit values follow.
Each file's previous version stays beside it, to fall back on.
"""

import os
from binascii import crc32

from micropython import const

from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems
from pixelchain.system.wire_json import json_pieces, parse_object

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pixelchain.hints import Json

FORMAT_VERSION = const(1)
_LONGEST_JSON = const(32768)
_LONGEST_HEADER = const(384)
_ENOSPC = const(28)


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def remove(path: str) -> None:
    if exists(path):
        os.remove(path)


def refusal(error: OSError) -> Refused:
    if error.errno == _ENOSPC:
        return Refused("storage_full", "The board's flash memory is full")
    return Refused(
        "storage_failed", "Writing to flash failed with error {errno}", errno=error.errno
    )


class _NewerFormat(Exception):
    pass


def _read(path: str, check: Callable[[Json], Json]) -> Json:
    with open(path, "rb") as file:
        if file.read(3) != b"\xef\xbb\xbf":  # Some editors put a byte-order mark in front.
            file.seek(0)
        if ".bin" not in path and os.stat(path)[6] > _LONGEST_JSON:
            raise ValueError("too long")
        document = parse_object(file.readline(_LONGEST_HEADER) if ".bin" in path else file)
        if checks.integer("version", document.pop("version", None), 1, 1 << 29) > FORMAT_VERSION:
            raise _NewerFormat
        checked = check(document)
        values: Any = checked.get("values")
        if values and (
            file.readinto(values) != 2 * len(values) or crc32(values) != document["crc"]
        ):
            raise ValueError("wrong checksum")
        return checked


def load(name: str, check: Callable[[Json], Json]) -> Json | None:
    """The newest version that `check` accepts. A buffer that it adds as "values" is filled."""
    for path in (name, name + ".bak"):
        if not exists(path):
            continue
        try:
            return _read(path, check)
        except _NewerFormat:
            problems[name] = "newer"
        except (OSError, ValueError, KeyError, Refused):
            _set_aside(name, path)
    return None


def _set_aside(name: str, path: str) -> None:
    if not writable(name):
        return
    print("Damaged file:", path)
    problems[name] = "damaged"
    try:
        os.rename(path, name + ".bad")  # Or the next save would make it the fallback.
    except OSError:
        return


def writable(name: str) -> bool:
    return problems.get(name) != "newer"


def _write(name: str, document: Json, values: Any) -> None:
    with open(name + ".tmp", "wb") as file:
        for piece in json_pieces(document, []):
            file.write(piece)
        file.write(b"\n")
        if values:
            file.write(values)


def save(name: str, document: Json, values: Any = None, twin: bool = False) -> None:
    """With `twin`, the fallback is a copy, so that a retired secret cannot come back."""
    if not writable(name):
        raise Refused("storage_newer", "{file} is from newer firmware, and stays", file=name)
    document = dict(document, version=FORMAT_VERSION)
    if values:
        document["crc"] = crc32(values)
    try:
        _write(name, document, values)
        # A cut between the renames leaves only the fallback, which is the whole old file.
        if exists(name):
            os.rename(name, name + ".bak")
        os.rename(name + ".tmp", name)
    except OSError as error:
        _discard(name + ".tmp")
        raise refusal(error)
    if problems.get(name) == "unwritable":
        del problems[name]
    if twin:
        try:
            _write(name, document, values)
            os.rename(name + ".tmp", name + ".bak")
        except OSError:
            _discard(name + ".bak")


def delete(name: str) -> None:
    try:
        remove(name + ".bak")  # First, or a cut would bring an older version back.
        remove(name)
    except OSError as error:
        raise refusal(error)


def _discard(path: str) -> None:
    try:
        remove(path)
    except OSError:
        return
