"""The commands about saved patterns."""

from micropython import const

from pixelchain.commands.lights import transition_of
from pixelchain.effects.library import EFFECT
from pixelchain.effects.visiting import catalog, shelf
from pixelchain.effects.visiting.listing import is_built_in, word
from pixelchain.lights import showing
from pixelchain.lights.commanding import Draft
from pixelchain.lights.look import PATTERN_PREFIX
from pixelchain.lights.report import report
from pixelchain.lights.visiting import patterns, readback
from pixelchain.lights.visiting.stored_pixels import check_header, read_tiles
from pixelchain.system import checks
from pixelchain.system.errors import Refused, no_memory
from pixelchain.system.visiting import files, texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from pixelchain.hints import Json, PatternHeader
    from pixelchain.lights.installation import Installation
    from pixelchain.lights.visiting.patterns import Index

# Version 0.1 let a pattern have any other name, so a backup may hold one that hides a newer effect.
_FIRST_EFFECTS = (
    "aurora blink breathe candle chase clouds color_loop comet embers fairy_lights fire flow glitter "
    "heartbeat lava lightning ocean progress rainbow scanner sunrise sunset television twinkle "
    "waves wipe"
)
_PAGE_VALUES = const(1024)
_WORKING_BYTES = const(10_000)  # Of the room that is kept for jobs, what a capture may take.


def _find(index: Index, name: str) -> int | None:
    for slot, header in index.items():
        if header["name"].lower() == name.lower():
            return slot
    return None


def _slot(index: Index, message: Json) -> int:
    name = texts.name("name", message.get("name"))
    slot = _find(index, name)
    if slot is None:
        raise Refused("unknown_pattern", "There is no pattern {name}", name=name)
    return slot


def _store(index: Index, header: PatternHeader, values: Sequence[Any]) -> str:
    """Return the pattern's name as the effect list spells it."""
    name = header["name"]
    slot = _find(index, name)
    spelt = name.lower().replace(" ", "_").replace("colour", "color")
    listed = spelt in ("off", "picture", "segments") or spelt[:9] == "segments_"
    listed = listed or spelt in _FIRST_EFFECTS.split()
    for entry in shelf.entries() if catalog.index_is_whole() else ():
        listed = listed or (entry["kind"] != "palette" and word(entry["name"]) == word(name))
    if listed or (slot is not None and index[slot]["emitters"] != header["emitters"]):
        raise Refused("name_in_use", "The name {name} is taken", name=name)
    if slot is None:
        slots = range(patterns.MAX_PATTERNS)
        free = [n for n in slots if n not in index and files.writable(patterns.file_of(n))]
        if not free:
            raise Refused("too_many_patterns", "At most {most} patterns fit", most=len(slots))
        slot = free[0]
    else:
        header["name"] = index[slot]["name"]
    header["crc"] = files.save(patterns.file_of(slot), header, lambda: values)["crc"]
    index[slot] = header
    return header["name"]


def _refresh(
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
    for chain in installation.chains:
        draft = Draft(chain)
        looks = draft.looks
        affected = [index for index, look in enumerate(looks) if look.effect == effect]
        if not affected:
            continue
        sources = None
        if exists:
            try:
                sources = showing.sources_for(chain, looks, installation.load_pattern, affected)
                installation.check_room(chain, sources)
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


def _save(installation: Installation, message: Json) -> Json:
    checks.command(message, "light", "name", "transition_ms")
    chain, light = installation.find(message.get("light"))
    transition_ms, pixels = transition_of(message, None), light.span.length
    header = check_header(dict(message, emitters=chain.emitters, pixels=pixels))
    name, index = header["name"], installation.patterns
    if _find(index, name) is None:  # A name that only sounds like another would hide that one.
        alike = [each["name"] for each in index.values() if word(each["name"]) == word(name)]
        if alike:
            header["name"] = alike[0]
        elif is_built_in(name, EFFECT):
            raise Refused("name_in_use", "The name {name} is taken", name=name)
    if not readback.brightest(chain, light):
        raise Refused("light_is_off", "A light that is off has no pattern to save")
    if 2 * pixels * len(chain.emitters) > installation.spare_bytes() + _WORKING_BYTES:
        raise no_memory()
    name = _store(index, header, readback.capture(chain, light))
    return _refresh(installation, name, True, transition_ms, light)


def _put(installation: Installation, message: Json) -> Json:
    checks.command(message, "name", "emitters", "pixels")
    header, pieces = check_header(message), message["attachment"]
    if sum([len(piece) for piece in pieces]) != 2 * header["pixels"] * len(header["emitters"]):
        raise checks.invalid("attachment", "two bytes for each emitter of each pixel")
    name = _store(installation.patterns, header, pieces)
    pieces.clear()
    return _refresh(installation, name, True, None)


def _delete(installation: Installation, message: Json) -> Json:
    checks.command(message, "name", "transition_ms")
    transition_ms, slot = transition_of(message, None), _slot(installation.patterns, message)
    files.delete(patterns.file_of(slot))
    return _refresh(installation, installation.patterns.pop(slot)["name"], False, transition_ms)


def _get(installation: Installation, message: Json) -> Json:
    checks.command(message, "name", "start")
    slot = _slot(installation.patterns, message)
    header = installation.patterns[slot]
    values = header["pixels"] * len(header["emitters"])
    start = checks.integer("start", message.get("start", 0), 0, values)

    def read_page(stored: Json, file: Any) -> list[bytes]:
        page, at = [b""], 0
        for tile in read_tiles(stored, file):
            page.append(bytes(tile[max(0, start - at) : max(0, start + _PAGE_VALUES - at)]))
            at += len(tile)
        return page

    page = files.load(patterns.file_of(slot), read_page)
    if not page:
        raise patterns.damaged(header["name"])
    return {"attachment": page}


def run(installation: Installation, message: Json) -> Json:
    handlers = {"save": _save, "put": _put, "delete": _delete, "get": _get}
    return handlers[message["type"].split("_")[0]](installation, message)
