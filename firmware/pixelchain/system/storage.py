"""Saves files so that they survive a power cut. docs/storage.md gives the formats.

A file is one JSON object. In a .bin file, that is the first line and 16-bit values follow.
Each file's previous version stays beside it, to fall back on.
"""

import os
from binascii import crc32

from micropython import const

from pixelchain.system.errors import Refused
from pixelchain.system.health import problems
from pixelchain.system.wire_json import json_pieces

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from pixelchain.hints import Json, Steps

FORMAT_VERSION = const(1)
_ENOENT = const(2)
_ENOSPC = const(28)
senders: list[Any] = []  # The UARTs that send frames by themselves.


def let_frames_leave() -> None:
    """Call before any write to the flash, which could hold a refill up and so tear a frame."""
    for sender in senders:
        sender.flush()


def refusal(error: OSError) -> Refused:
    if error.errno == _ENOSPC:
        return Refused("storage_full", "The board's flash memory is full")
    return Refused(
        "storage_failed", "Writing to flash failed with error {errno}", errno=error.errno
    )


def writable(name: str) -> bool:
    return problems.get(name) != "newer"


def discard(path: str) -> None:
    let_frames_leave()
    try:
        os.remove(path)
    except OSError:
        return


def write_draft(name: str, document: Json, values: Sequence[Any]) -> None:
    """The draft gains the version, and the checksum of the values."""
    document["version"] = FORMAT_VERSION
    crc = 0
    for piece in values:
        crc = document["crc"] = crc32(piece, crc)
    let_frames_leave()
    with open(name + ".tmp", "wb") as file:
        for piece in json_pieces(document, []) + [b"\n"] + list(values):
            file.write(piece)


def saving(name: str, document: Json, values: Sequence[Any] = ()) -> Steps[None]:
    """The flash stops everything while it is written, so frames get a turn between the steps."""
    if not writable(name):
        raise Refused("storage_newer", "{file} is from newer firmware, and stays", file=name)
    try:
        write_draft(name, document, values)
        yield 0
        let_frames_leave()
        # A cut between the renames leaves only the fallback, which is the whole old file.
        try:
            os.rename(name, name + ".bak")
        except OSError as error:
            if error.errno != _ENOENT:
                raise
        os.rename(name + ".tmp", name)
    except OSError as error:
        discard(name + ".tmp")
        raise refusal(error)
    if problems.get(name) == "unwritable":
        del problems[name]
