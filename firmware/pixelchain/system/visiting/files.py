"""Loads, saves and deletes files so that they survive a power cut. See docs/developers/storage.md.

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

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping
    from typing import Any, TypeVar

    from pixelchain.hints import Json

    Checked = TypeVar("Checked")

FORMAT_VERSION = const(1)
_ENOENT = const(2)
_ENOSPC = const(28)
_LONGEST_JSON = const(32768)
_LONGEST_HEADER = const(384)


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def remove(path: str) -> None:
    if exists(path):
        os.remove(path)


def discard(path: str) -> None:
    try:
        os.remove(path)
    except OSError:
        return


def refusal(error: OSError) -> Refused:
    if error.errno == _ENOSPC:
        return Refused("storage_full", "The board's flash memory is full")
    return Refused(
        "storage_failed", "Writing to flash failed with error {errno}", errno=error.errno
    )


def writable(name: str) -> bool:
    return problems.get(name) != "newer"


def load(name: str, check: Callable[[Json, Any], Checked]) -> Checked | None:
    """The newest version that `check` accepts. It gets the JSON, and the file for what follows."""
    for path in (name, name + ".bak"):
        try:
            file = open(path, "rb")
        except OSError:
            continue
        try:
            with file:
                document = _read_json(file, ".bin" in name)
                version = checks.integer("version", document.pop("version", None), 1, 1 << 29)
                if version <= FORMAT_VERSION:
                    return check(document, file)
            problems[name] = "newer"
        except (OSError, ValueError, KeyError, Refused):
            _set_aside(name, path)
    return None


def _read_json(file: Any, first_line: bool) -> Json:
    size = file.seek(0, 2)
    file.seek(0)
    if file.read(3) != b"\xef\xbb\xbf":  # Some editors put a byte-order mark in front.
        file.seek(0)
    if size > _LONGEST_JSON and not first_line:
        raise ValueError("too long")
    return parse_object(file.readline(_LONGEST_HEADER) if first_line else file)


def _set_aside(name: str, path: str) -> None:
    if not writable(name):
        return
    print("Damaged file:", path)
    problems[name] = "damaged"
    try:
        os.rename(path, name + ".bad")  # Or the next save would make it the fallback.
    except OSError:
        return


def write_draft(name: str, document: Json, values: Iterable[Any] = ()) -> None:
    if not writable(name):
        raise Refused("storage_newer", "{file} is from newer firmware, and stays", file=name)
    document["version"] = FORMAT_VERSION
    with open(name + ".tmp", "wb") as file:
        for pieces in (json_pieces(document, []), [b"\n"], values):
            for piece in pieces:
                file.write(piece)


def draft_holds(name: str, header: Mapping[str, object], size: int) -> bool:
    """Whether a file's draft has this header, and so many bytes after it."""
    try:
        with open(name + ".tmp", "rb") as file:
            line = file.readline()
            ours = parse_object(line) == dict(header, version=FORMAT_VERSION)
            return ours and file.seek(0, 2) == len(line) + size
    except (OSError, ValueError):
        return False


def adopt_draft(name: str) -> None:
    """A cut between the renames leaves only the fallback, which is the whole old file."""
    try:
        os.rename(name, name + ".bak")
    except OSError as error:
        if error.errno != _ENOENT:
            raise
    os.rename(name + ".tmp", name)
    if problems.get(name) == "unwritable":
        del problems[name]


def save(
    name: str, document: Mapping[str, object], values: Callable[[], Iterable[Any]] = list
) -> Json:
    """Return what was stored. `values` is called twice, since their checksum comes before them."""
    stored: Json = dict(document)
    crc = 0
    for piece in values():
        crc = stored["crc"] = crc32(piece, crc)
    try:
        write_draft(name, stored, values())
        adopt_draft(name)
    except OSError as error:
        discard(name + ".tmp")
        raise refusal(error)
    return stored


def save_secret(name: str, document: Mapping[str, object]) -> None:
    """The fallback is a copy, so that a retired secret cannot come back."""
    stored = save(name, document)
    try:
        write_draft(name, stored)
        os.rename(name + ".tmp", name + ".bak")
    except OSError:
        discard(name + ".bak")


def delete(name: str) -> None:
    try:
        remove(name + ".bak")  # First, or a cut would bring an older version back.
        remove(name)
    except OSError as error:
        raise refusal(error)
