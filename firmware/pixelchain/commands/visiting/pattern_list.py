"""Gives a pattern its place in the list, and tells the lights that show it of a change."""

from pixelchain.effects.visiting import catalog, shelf
from pixelchain.effects.visiting.listing import word
from pixelchain.lights.commanding import Draft
from pixelchain.lights.look import PATTERN_PREFIX
from pixelchain.lights.report import report
from pixelchain.lights.visiting import pattern_index, readback
from pixelchain.lights.visiting.playlist_news import tell_players
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json, PatternHeader
    from pixelchain.lights.installation import Installation
    from pixelchain.lights.visiting.pattern_index import Index

# Version 0.1 let a pattern have any other name, so a backup may hold one that hides a newer effect.
_FIRST_EFFECTS = (
    "aurora blink breathe candle chase clouds color_loop comet embers fairy_lights fire flow glitter "
    "heartbeat lava lightning ocean progress rainbow scanner sunrise sunset television twinkle "
    "waves wipe"
)


def find_slot(index: Index, name: str) -> int | None:
    for slot, header in index.items():
        if header["name"].lower() == name.lower():
            return slot
    return None


def place(index: Index, header: PatternHeader) -> int:
    """Return its slot. Its name becomes the one that the effect list has for it."""
    name = header["name"]
    slot = find_slot(index, name)
    spelt = name.lower().replace(" ", "_").replace("colour", "color")
    listed = spelt in ("off", "picture", "segments") or spelt[:9] == "segments_"
    listed = listed or spelt in _FIRST_EFFECTS.split()
    for entry in shelf.entries() if catalog.index_is_whole() else ():
        listed = listed or (entry["kind"] != "palette" and word(entry["name"]) == word(name))
    if listed or (slot is not None and index[slot]["emitters"] != header["emitters"]):
        raise Refused("name_in_use", "The name {name} is taken", name=name)
    if slot is None:
        slots = range(pattern_index.MAX_PATTERNS)
        free = [n for n in slots if n not in index and files.writable(pattern_index.file_of(n))]
        if not free:
            raise Refused("too_many_patterns", "At most {most} patterns fit", most=len(slots))
        slot = free[0]
    else:
        header["name"] = index[slot]["name"]
    return slot


def refresh(
    installation: Installation,
    name: str,
    exists: bool,
    transition_ms: int | None,
    source: Any = None,
) -> Json:
    """Load a pattern afresh wherever it is set. Where it is gone, or no longer fits, end it.

    It holds the proportions of the chain that is its `source`, so those parts become alike.
    """
    effect, changed = PATTERN_PREFIX + name, []
    tell_players(installation)
    for chain in installation.chains:
        draft = Draft(chain)
        looks = draft.looks
        affected = [index for index, look in enumerate(looks) if look.effect == effect]
        if not affected:
            continue
        sources = None
        if exists:
            try:
                sources = installation.sources_for(draft, affected)
            except Refused:
                sources = None
        for index in () if sources else affected:
            draft.give(index, {"effect": None}, ())
        if sources and chain.lights[0] is source:
            brightest = readback.brightest(chain, source)
            for index in [index for index in affected if looks[index].on]:
                draft.give(index, {"brightness": brightest})
        installation.change(draft, transition_ms, False, sources)
        changed.append(chain)
    return {"changes": dict(report(changed), patterns=list(installation.patterns.values()))}
