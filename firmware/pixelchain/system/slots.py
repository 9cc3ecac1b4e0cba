"""Fills and checks the spare firmware slot. `boot` is the loader's record of the running one."""

import os
import sys
from binascii import hexlify
from hashlib import sha256

from micropython import const

from pixelchain import checks
from pixelchain.errors import Refused
from pixelchain.system import storage
from pixelchain.wire_json import parse_object

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json

MAX_FILE_BYTES = const(262_144)
_ARCHITECTURES = {1: "x86", 2: "x64", 10: "xtensawin", 11: "rv32imc"}
_NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyz0123456789_."


def _native() -> int:
    return int(sys.implementation._mpy) >> 10 & 0xF


def architecture() -> str:
    return _ARCHITECTURES.get(_native(), "bytecode")


def rejected(reason: str) -> Refused:
    return Refused("update_rejected", "The update was rejected: {reason}", reason=reason)


def _spare(boot: Json) -> str:
    if boot.get("trial"):  # The spare slot is then the way back.
        raise rejected("the last update is still on trial")
    return "b" if boot["slot"] == "a" else "a"


def _path(boot: Json, name: object) -> str:
    plain = type(name) is str and 0 < len(name) < 48 and not name.strip(_NAME_CHARACTERS)
    if not plain or str(name)[0] == "." or str(name).startswith("manifest."):
        raise rejected("a file has a bad name")
    return f"{_spare(boot)}/{name}"


def _parse(text: bytes) -> Json:
    try:
        manifest = parse_object(text)
    except ValueError:
        raise rejected("the manifest is not JSON")
    if manifest.get("version") != 1 or type(manifest.get("firmware")) is not str:
        raise rejected("the manifest has an unknown format")
    if manifest.get("architecture") != architecture():
        raise rejected("it is not built for " + architecture())
    if "pixelchain.mpy" not in checks.record("files", manifest.get("files")):
        raise rejected("the manifest names no firmware")
    return manifest


def begin(boot: Json, manifest: bytes) -> None:
    _parse(manifest)
    slot = _spare(boot)
    if not storage.exists(slot):
        os.mkdir(slot)
    storage.remove(slot + "/manifest.json")  # First: the loader takes it to mean "whole".
    for name in os.listdir(slot):
        os.remove(slot + "/" + name)
    with open(slot + "/manifest.new", "wb") as file:
        file.write(manifest)


def _pending(boot: Json) -> str:
    path = _spare(boot) + "/manifest.new"
    if not storage.exists(path):
        raise rejected("none has begun")
    return path


def append(boot: Json, name: object, offset: int, data: memoryview) -> None:
    _pending(boot)
    path = _path(boot, name)
    if offset != (os.stat(path)[6] if storage.exists(path) else 0):
        raise rejected("a piece is missing")
    with open(path, "ab") as file:
        file.write(data)


def _check_file(path: str, wanted: str) -> None:
    if not storage.exists(path):
        raise rejected(path + " is missing")
    digest = sha256()
    with open(path, "rb") as file:
        head = piece = file.read(512)
        while piece:
            digest.update(piece)
            piece = file.read(512)
    if hexlify(digest.digest()).decode() != wanted:
        raise rejected(path + " has a wrong SHA-256")
    if path.endswith(".mpy"):
        # "M", the format's version, then the architecture and sub-version of any native code.
        mpy = sys.implementation._mpy
        native = (0, _native() << 2 | mpy >> 8 & 3)
        if len(head) < 4 or head[:2] != bytes((77, mpy & 0xFF)) or head[2] & 0x3F not in native:
            raise rejected(path + " is not built for this MicroPython")


def verify(boot: Json) -> Json:
    """Check each file as it reads back from flash, and return the record that would start them."""
    path, slot = _pending(boot), _spare(boot)
    with open(path, "rb") as file:
        manifest = _parse(file.read(os.stat(path)[6]))
    for name, wanted in manifest["files"].items():
        _check_file(_path(boot, name), wanted)
    if len(os.listdir(slot)) != len(manifest["files"]) + 1:
        raise rejected("a file is not in the manifest")
    os.rename(path, slot + "/manifest.json")
    return {"version": 1, "slot": slot, "trial": 1, "firmware": manifest["firmware"]}
