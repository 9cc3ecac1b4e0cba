"""The commands about own effects, own palettes, presets and trials.

It reads by itself. To save or try something it hands on from job to job, since the checker, the
compiler and the store would not fit the heap together.
"""

import json

from micropython import const

from pixelchain.effects.library import EFFECT, OWN_FOLDER, PALETTE
from pixelchain.effects.visiting import catalog
from pixelchain.effects.visiting.catalog import INDEX, KINDS
from pixelchain.system import checks, jobs
from pixelchain.system.errors import Refused
from pixelchain.system.paging import visit
from pixelchain.system.visiting.json_reader import PieceReader, brackets_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

_PAGE_BYTES = const(1500)
_MOST_BRACKETS = const(100)


def _list(installation: Installation, message: Json) -> Json:
    checks.command(message, "start")
    start = checks.integer("start", message.get("start", 0), 0, 1 << 20)
    if not start and not catalog.index_is_whole():
        visit(jobs.SAVING_OWN, installation, None, None, None)
    try:
        with open(OWN_FOLDER + INDEX, "rb") as file:
            left = file.seek(0, 2) - catalog.CHECK_BYTES - start
            file.seek(start)
            page = catalog.read_pieces(file, min(left, _PAGE_BYTES))
    except OSError:  # Nothing was ever saved.
        left, page = 0, []
    return {"attachment": page, "more": left > _PAGE_BYTES}


def _get(message: Json) -> Json:
    checks.command(message, "kind", "name")
    kind, name = KINDS[checks.choice("kind", message.get("kind"), KINDS)], message.get("name")
    source = type(name) is str and catalog.source_of(kind, name)
    if not source:
        raise Refused("unknown_saved", "Nothing is saved as {name}", name=str(name)[:64])
    return {"attachment": source}


def _parsed(pieces: list[bytearray]) -> Json:
    brackets = brackets_in(pieces)
    try:
        if brackets <= _MOST_BRACKETS and sum(map(len, pieces)) <= catalog.MAX_SOURCE_BYTES:
            return checks.record("attachment", json.load(PieceReader(iter(pieces))))
    except (ValueError, TypeError):
        pass
    raise checks.invalid("attachment", "a JSON object of 3,000 bytes and 100 brackets at most")


def run(installation: Installation, message: Json) -> Json:
    command = message["type"]
    if command == "list_saved":
        return _list(installation, message)
    if command == "get_saved":
        return _get(message)
    trial, text = command == "try_effect", None
    made: Any = None
    if command == "put_saved" or (trial and any(message["attachment"])):
        kind = EFFECT if trial else KINDS[checks.choice("kind", message.get("kind"), KINDS)]
        text = message["attachment"]
        made = _parsed(text)
        if kind in (EFFECT, PALETTE):
            made = visit(jobs.CHECKER, kind, made)
        if kind == EFFECT:
            made = visit(jobs.COMPILER, made)
    if trial:
        return visit(jobs.TRIALS, installation, message, made)
    reply = visit(jobs.SAVING_OWN, installation, message, made, text)
    if "old_brightness" in reply:  # A preset of that name was there.
        changes, brightness = reply["changes"], reply.pop("old_brightness")
        changes["lights"] = visit(jobs.PRESET_NEWS, installation, changes["saved"], brightness)
    return reply
