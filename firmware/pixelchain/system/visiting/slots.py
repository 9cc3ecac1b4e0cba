"""Fills and checks the spare firmware slot. `boot` is the loader's record of the running one."""

import os
import sys
from binascii import hexlify
from hashlib import sha256

from micropython import const

from pixelchain.system.errors import Refused
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json

MAX_FILE_BYTES = const(262_144)
_ARCHITECTURES = {1: "x86", 2: "x64", 10: "xtensawin", 11: "rv32imc"}
_NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyz0123456789_."
_UNCHECKED_MANIFEST = "manifest.new"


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
    if (
        type(name) is not str
        or not 0 < len(name) < 48
        or name.strip(_NAME_CHARACTERS)
        or name[0] == "."
    ):
        raise rejected("a file has a bad name")
    # Under its own name, the manifest tells the loader that the slot is whole.
    return _spare(boot) + "/" + (_UNCHECKED_MANIFEST if name == "manifest" else name)


def begin(boot: Json) -> None:
    slot = _spare(boot)
    if not files.exists(slot):
        os.mkdir(slot)
    files.remove(slot + "/manifest")
    for name in os.listdir(slot):
        os.remove(slot + "/" + name)


def append(boot: Json, name: object, offset: int, pieces: list[bytearray]) -> None:
    path, slot = _path(boot, name), _spare(boot)
    if not files.exists(slot) or files.exists(slot + "/manifest"):
        raise rejected("none has begun")
    if offset != (os.stat(path)[6] if files.exists(path) else 0):
        raise rejected("a piece is missing")
    with open(path, "ab") as file:
        for piece in pieces:
            file.write(piece)


def digest_of(boot: Json, name: str) -> bytes:
    """The SHA-256 of a file as it reads back from flash."""
    path, digest = _path(boot, name), sha256()
    if not files.exists(path):
        raise rejected(name + " is missing")
    with open(path, "rb") as file:
        head = piece = file.read(256)
        while piece:
            digest.update(piece)
            piece = file.read(256)
    # "M", the format's version, then the architecture and sub-version of any native code.
    mpy = sys.implementation._mpy
    loadable = [bytes((77, mpy & 0xFF, native)) for native in (0, _native() << 2 | mpy >> 8 & 3)]
    if name.endswith(".mpy") and head[:3] not in loadable:
        raise rejected(name + " is not built for this MicroPython")
    return bytes(digest.digest())


def verify(boot: Json) -> Json:
    """Check the files against an authenticated manifest. Return the record that starts them."""
    slot, count = _spare(boot), 1
    with open(_path(boot, "manifest"), "rb") as manifest:
        words = manifest.readline(128).decode().split()
        if len(words) != 4 or words[:2] != ["pixelchain-manifest", "1"]:
            raise rejected("the manifest has an unknown format")
        if words[3] != architecture():
            raise rejected("it is not built for " + architecture())
        while line := manifest.readline(128).decode():
            name = line[65:].strip()
            if hexlify(digest_of(boot, name)).decode() != line[:64]:
                raise rejected(name + " has a wrong SHA-256")
            count += 1
    if len(os.listdir(slot)) != count or not files.exists(slot + "/pixelchain.mpy"):
        raise rejected("the files are not those of the manifest")
    os.rename(_path(boot, "manifest"), slot + "/manifest")
    return {"version": 1, "slot": slot, "trial": 1, "firmware": words[2]}
