"""The effect name of a chain whose parts differ: `Segments (v1; 1: off; 2: 30 #ff0000 fire)`.

It spells out every part, so it can be set like any other effect. Scenes store it, and older ones
have nothing else: never change what v1 means.
"""

import re
from urllib.parse import quote, unquote

from ..api import Chain, Look, Snapshot
from ..api.looks import PICTURE, Fields, scaled

_LAYOUT = re.compile(r"Segments \(v1; (.*)\)")
_PART = re.compile(
    r"(?P<id>\d{1,9}): (?:off|(?P<brightness>\d{1,3}) "
    r"(?:(?P<kelvin>\d{4,5})K|#(?P<hex>(?:[0-9a-f]{2}){3,5}))(?: (?P<effect>\S+))?)"
)


def _spell(look: Look) -> str:
    if not look.on:
        return "off"
    color = f"{look.color}K" if isinstance(look.color, int) else f"#{bytes(look.color).hex()}"
    effect = f" {quote(look.effect, safe=':')}" if look.effect else ""
    return f"{look.brightness} {color}{effect}"


def layout_name(chain: Chain, parts: dict[int, Look]) -> str:
    """The name for these parts."""
    spelt = {light_id: _spell(look) for light_id, look in parts.items()}
    if chain.is_covered(parts) and not parts[chain.id].effect:
        spelt[chain.id] = "off"  # Nothing of it shows, so equal light gets an equal name.
    return f"Segments (v1; {'; '.join(f'{each}: {text}' for each, text in spelt.items())})"


def read_layout(name: str) -> dict[int, Fields] | None:
    """The fields of each part, the chain's own first. None if the name is no layout."""
    if not (layout := _LAYOUT.fullmatch(name)):
        return None
    parts: dict[int, Fields] = {}
    for text in layout[1].split("; "):
        if not (part := _PART.fullmatch(text)):
            return None
        fields: Fields = {"on": bool(part["brightness"])}
        parts[int(part["id"])] = fields
        if part["brightness"]:
            if not 1 <= (brightness := int(part["brightness"])) <= 255:
                return None
            color = int(part["kelvin"]) if part["kelvin"] else list(bytes.fromhex(part["hex"]))
            fields["brightness"], fields["color"] = brightness, color
            fields["effect"] = unquote(part["effect"]) if part["effect"] else None
    return parts


def restoring(
    layout: dict[int, Fields],
    light_id: int,
    brightness: int | None,
    chain: Chain,
    snapshot: Snapshot,
) -> tuple[dict[int, Fields], list[str]]:
    """The fields for each part of a light, and the effects among them that are gone."""
    own, whole = layout[chain.id], light_id == chain.id
    # A segment that is newer than the layout has pixels that were the chain's own.
    ids = [light_id, *(segment.id for segment in chain.segments if whole)]
    parts = {each: layout.get(each, own).copy() for each in ids}
    hidden = chain.id if whole and chain.is_covered(layout) else None
    brightest = max(part.get("brightness", 1) for each, part in layout.items() if each != hidden)
    wanted, gone = (whole and brightness) or brightest, []
    for each, part in parts.items():
        if not part["on"]:
            continue
        part["brightness"] = scaled(part["brightness"], wanted, brightest)
        if (effect := part["effect"]) and effect not in snapshot.effects_of(chain):
            gone += [effect] if each != hidden else []
            part["effect"] = None
        elif each != chain.id and effect not in (None, PICTURE):
            part["across"] = (effect, part["color"]) == (own.get("effect"), own.get("color"))
    return parts, gone
