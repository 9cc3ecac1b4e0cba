"""The saved patterns: pictures with a name, kept on flash. An index maps slots to headers."""

from micropython import const

from pixelchain.config.visiting.checking import MAX_PIXELS
from pixelchain.light.effects import EFFECTS
from pixelchain.render.lightness import blank_frame
from pixelchain.system import checks, storage
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import texts

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json, Values

    Index = dict[int, Json]

_MAX_PATTERNS = const(32)


def _file(slot: int) -> str:
    return f"pattern-{slot}.bin"


def summary(header: Json) -> Json:
    return {
        "name": texts.name("name", header.get("name")),
        "emitters": checks.choice("emitters", header.get("emitters"), ("RGB", "RGBW", "AWC")),
        "pixels": checks.integer("pixels", header.get("pixels"), 1, MAX_PIXELS),
    }


def with_values(header: Json) -> Json:
    """Add a buffer, for the storage to read the pixels into."""
    header = summary(header)
    header["values"] = blank_frame(header["pixels"] * len(header["emitters"]))
    return header


def read_index() -> Index:
    index = {}
    for slot in range(_MAX_PATTERNS):
        header = storage.load(_file(slot), summary)
        if header:
            index[slot] = header
    return index


def _find(index: Index, name: str) -> int | None:
    for slot, header in index.items():
        if header["name"].lower() == name.lower():
            return slot
    return None


def _slot(index: Index, name: str) -> int:
    slot = _find(index, name)
    if slot is None:
        raise Refused("unknown_pattern", "There is no pattern {name}", name=name)
    return slot


def load(index: Index, name: str) -> Values:
    slot = _slot(index, name)
    loaded = storage.load(_file(slot), with_values)
    if not loaded or loaded["emitters"] != index[slot]["emitters"]:
        raise Refused("pattern_damaged", "The pattern {name} is damaged", name=name)
    values: Values = loaded["values"]
    return values


def save(index: Index, header: Json, values: Any) -> str:
    """Store a pattern, and return its name as the effect list spells it."""
    name = header["name"]
    slot = _find(index, name)
    word = name.lower().replace(" ", "_").replace("colour", "color")
    listed = word in EFFECTS or word in ("off", "picture", "segments") or word[:9] == "segments_"
    if listed or (slot is not None and index[slot]["emitters"] != header["emitters"]):
        raise Refused("name_in_use", "The name {name} is taken", name=name)
    if slot is None:
        free = [s for s in range(_MAX_PATTERNS) if s not in index and storage.writable(_file(s))]
        if not free:
            raise Refused("too_many_patterns", "At most {most} patterns fit", most=_MAX_PATTERNS)
        slot = free[0]
    else:
        header["name"] = index[slot]["name"]
    storage.save(_file(slot), header, values)
    index[slot] = header
    return str(header["name"])


def delete(index: Index, name: str) -> str:
    slot = _slot(index, name)
    storage.delete(_file(slot))
    return str(index.pop(slot)["name"])
