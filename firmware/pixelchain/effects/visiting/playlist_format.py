"""Checks a playlist, and reads it back a step at a time. See docs/developers/saved-items.md.

In its record, the place of a program holds its flags, and each step's duration and offset.
"""

import json
from struct import pack, unpack_from

from micropython import const

from pixelchain.effects.library import open_record
from pixelchain.effects.visiting import catalog
from pixelchain.render.fade import MAX_TRANSITION_MS
from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.scheduler import give_way
from pixelchain.system.visiting import texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

SHUFFLES = const(1)
REPEATS = const(2)
_VERSION = const(1)
_MOST_STEPS = const(32)
_SHORTEST_MS = const(200)
_LONGEST_MS = const(21_600_000)  # So a round is shorter than the clock's period.
_LONGEST_LINE = const(205)


def _lines(pieces: list[bytearray]) -> Iterator[bytes]:
    line = b""
    for piece in pieces:
        at, text = 0, bytes(piece)
        while (end := text.find(b"\n", at) + 1) > 0:
            yield line + text[at:end]
            at, line = end, b""
        line += text[at:]
        if len(line) > _LONGEST_LINE:
            break
    if line:
        raise ValueError


def _duration_of(step: Any) -> int:
    if type(step) is not list or len(step) != 4:
        raise ValueError
    field, name = checks.choice("step", step[0], ("effect", "preset")), step[1]
    if field == "effect" and type(name) is str and name.split(":")[0] in ("own", "pattern"):
        name = name.partition(":")[2]
    elif field == "effect" and type(name) is str and ":" in name:
        raise checks.invalid(field, "an effect or a pattern")
    if (field == "preset" or name is not None) and texts.name(field, name) != name:
        raise checks.invalid(field, "a name")
    duration_ms = checks.integer("duration_ms", step[2], _SHORTEST_MS, _LONGEST_MS)
    checks.integer("transition_ms", step[3], 0, min(duration_ms, MAX_TRANSITION_MS))
    return duration_ms


def run(pieces: list[bytearray]) -> bytes:
    """Its timetable. What its steps name may come later, or go, so they are only names here."""
    table, offset, number = b"", 0, 0
    try:
        for number, line in enumerate(_lines(pieces)):
            give_way()
            if len(line) > _LONGEST_LINE or number > _MOST_STEPS or line.count(b"[") > 41:
                raise ValueError
            if number:
                table += pack("<IH", _duration_of(json.loads(line)), offset)
            else:
                head = checks.record("playlist", json.loads(line), "version shuffle repeat".split())
                checks.integer("version", head.get("version"), _VERSION, _VERSION)
                shuffles = checks.flag(head, "shuffle")
                repeats = checks.boolean("repeat", head.get("repeat"))
                table = bytes([SHUFFLES * shuffles | REPEATS * repeats])
            offset += len(line)
    except Refused as refusal:
        if not number:
            raise
        raise Refused("invalid_step", "Step {step}: {reason}", step=number, reason=refusal.message)
    except (ValueError, TypeError):
        number = 0
    if not number:
        raise checks.invalid("attachment", "a line of settings, and 1 to 32 lines of steps")
    return table


def timetable(name: str) -> tuple[int, list[int]]:
    """Its flags, and its steps' durations. Raises OSError or ValueError if it is gone."""
    with open_record(catalog.KINDS["playlist"], "own:" + name) as file:
        table = catalog.read_record(file)[0][0]
    return table[0], [unpack_from("<I", table, at)[0] for at in range(1, len(table), 6)]


def step_of(name: str, index: int) -> Any:
    """Its field, the name in that, its duration and its transition."""
    with open_record(catalog.KINDS["playlist"], "own:" + name) as file:
        file.seek(unpack_from("<H", catalog.read_record(file)[0][0], 5 + 6 * index)[0], 1)
        return json.loads(file.readline())
