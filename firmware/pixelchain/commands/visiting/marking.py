"""The commands that set and clear marks."""

from time import ticks_add, ticks_ms

from micropython import const

from pixelchain.commands.visiting.pixels import check_range
from pixelchain.lights.visiting.layers import place_of
from pixelchain.lights.visiting.mark_fields import checked_mark
from pixelchain.lights.visiting.mark_places import pixels_in
from pixelchain.system import checks, jobs
from pixelchain.system.errors import Refused
from pixelchain.system.paging import visit
from pixelchain.system.visiting import texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation

_MOST = const(16)
_LONGEST_MS = const(86_400_000)


def _without(installation: Installation, message: Json, name: str | None) -> list[Json]:
    """All marks but the light's of this name, or with None, of any."""
    owner = message["light"], checks.flag(message, "joined")
    return [
        mark
        for mark in installation.marks
        if (mark["light"], mark["joined"]) != owner
        or (name and mark["name"].lower() != name.lower())
    ]


def _may_overlap(chain: Chain, one: Json, other: Json) -> bool:
    if (one["light"], one["joined"]) == (other["light"], other["joined"]):
        return bool(-other["count"] < other["start"] - one["start"] < one["count"])
    ids, pair = [light.id for light in chain.lights], (one["light"], other["light"])
    return pair[1] in ids and (ids[0] in pair or pair[0] == pair[1])


def _with_mark(installation: Installation, message: Json) -> list[Json]:
    fields = "light name start count color brightness blink duration_ms joined"
    checks.command(message, *fields.split())
    chain, light = installation.find(message.get("light"))
    mark, old = checked_mark(message), list(installation.marks)
    check_range(pixels_in(place_of(light, message)), mark["start"], mark["count"])
    marks = _without(installation, message, mark["name"])
    if "duration_ms" in message:
        duration_ms = checks.integer("duration_ms", message["duration_ms"], 0, _LONGEST_MS)
        if not duration_ms:
            return marks
        mark["deadline_ms"] = ticks_add(ticks_ms(), duration_ms)
    newer = old[old.index(mark) + 1 :] if mark in old else [mark]
    if not any([_may_overlap(chain, mark, each) for each in newer]):
        return old  # An automation may repeat it all day, which must not wear the flash.
    marks.append(mark)
    # A join's mark counts once, however many of its parts this controller has.
    if len({(each["joined"] or -each["light"], each["name"]) for each in marks}) > _MOST:
        raise Refused("too_many_marks", "A controller has at most {most} marks", most=_MOST)
    return marks


def run(installation: Installation, message: Json) -> Json:
    if message["type"] == "mark":
        marks = _with_mark(installation, message)
    else:
        checks.command(message, "light", "name", "joined")
        installation.find(message.get("light"))
        name = texts.name("name", message["name"]) if "name" in message else None
        marks = _without(installation, message, name)
    if marks == list(installation.marks):
        return {}
    visit(jobs.MARKS, installation, marks, True)
    return {"changes": {"marks": installation.marks}}
