"""The effect name of a chain whose parts differ: `Segments (v1; 1: off; 2: 30 #ff0000 fire)`.

A scene hands back only a light's brightness, colour and effect, and nothing at all if those are
as they were. So the name spells out every part. Scenes store it: never change what v1 means.
"""

import re
from typing import Any
from urllib.parse import quote, unquote

from ..api import Chain, Look
from .parts import Parts, is_covered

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


def layout_name(chain: Chain, parts: Parts) -> str:
    """The name for these parts."""
    spelt = {light_id: _spell(look) for light_id, look in parts.items()}
    if is_covered(chain, parts) and not parts[chain.id].effect:
        spelt[chain.id] = "off"  # Nothing of it shows, so equal light gets an equal name.
    return f"Segments (v1; {'; '.join(f'{each}: {text}' for each, text in spelt.items())})"


def read_layout(name: str) -> dict[int, dict[str, Any]] | None:
    """The fields of each part, the chain's own first. None if the name is no layout."""
    if not (layout := _LAYOUT.fullmatch(name)):
        return None
    parts: dict[int, dict[str, Any]] = {}
    for text in layout[1].split("; "):
        if not (part := _PART.fullmatch(text)):
            return None
        fields: dict[str, Any] = {"on": bool(part["brightness"])}
        parts[int(part["id"])] = fields
        if part["brightness"]:
            if not 1 <= (brightness := int(part["brightness"])) <= 255:
                return None
            fields.update(
                brightness=brightness,
                color=int(part["kelvin"]) if part["kelvin"] else list(bytes.fromhex(part["hex"])),
                effect=unquote(part["effect"]) if part["effect"] else None,
            )
    return parts
