"""Loads, saves and deletes the stored files, for the jobs that can wait for the flash."""

import os

from micropython import const

from pixelchain.system import checks, storage
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems
from pixelchain.system.wire_json import parse_object

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any, TypeVar

    from pixelchain.hints import Json

    Checked = TypeVar("Checked")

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
        storage.let_frames_leave()
        os.remove(path)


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
                if version <= storage.FORMAT_VERSION:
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
    if not storage.writable(name):
        return
    print("Damaged file:", path)
    problems[name] = "damaged"
    storage.let_frames_leave()
    try:
        os.rename(path, name + ".bad")  # Or the next save would make it the fallback.
    except OSError:
        return


def save(name: str, document: Mapping[str, object], values: Sequence[Any] = ()) -> Json:
    """Return what was stored."""
    stored = dict(document)
    for _ in storage.saving(name, stored, values):
        pass
    return stored


def save_secret(name: str, document: Mapping[str, object]) -> None:
    """The fallback is a copy, so that a retired secret cannot come back."""
    stored = save(name, document)
    try:
        storage.write_draft(name, stored, ())
        os.rename(name + ".tmp", name + ".bak")
    except OSError:
        storage.discard(name + ".bak")


def delete(name: str) -> None:
    try:
        remove(name + ".bak")  # First, or a cut would bring an older version back.
        remove(name)
    except OSError as error:
        raise storage.refusal(error)
