"""Compiles the own effects and palettes again that a firmware with other records has saved."""

import json
import os

from pixelchain.effects.library import EFFECT, OWN_FOLDER, PALETTE, RECORD_VERSION
from pixelchain.effects.visiting import catalog, shelf
from pixelchain.system import jobs
from pixelchain.system.errors import Refused
from pixelchain.system.paging import visit


def _bring_up_to_date(kind: int, path: str) -> None:
    with open(path, "rb") as file:
        if int.from_bytes(file.read(2), "little") == RECORD_VERSION:
            return
        file.seek(0)
        text = [bytearray(file.read(catalog.read_record(file)[1]))]
        entry = json.loads(file.readline())
    made = visit(jobs.CHECKER, kind, text)
    if kind == EFFECT:
        made = visit(jobs.COMPILER, made)
    shelf.mend_index()
    shelf.put(entry, made, text)


def run() -> None:
    """One that this firmware cannot compile stays as it is, for the firmware that can."""
    for name in os.listdir(OWN_FOLDER[:-1]):
        if ord(name[0]) in (EFFECT, PALETTE):
            try:
                _bring_up_to_date(ord(name[0]), OWN_FOLDER + name)
            except (OSError, ValueError, KeyError, TypeError, Refused) as error:
                print("Not compiled again:", name, repr(error))
