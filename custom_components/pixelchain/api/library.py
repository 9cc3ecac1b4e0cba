"""The own effects, own palettes, presets and playlists that a device lists."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Self

from .errors import ProtocolError
from .oversize import bad_definition, check_saved
from .reading import Json, each, get, number, optional

Kind = Literal["effect", "palette", "preset", "playlist"]
FEATURE = "effects"
OWN = "own:"  # Before the name of an own effect or palette, wherever a state has one.
MOST_OF_A_KIND = 40
_MOST_BYTES = 3000
_MOST_BRACKETS = 100


def word(name: str) -> str:
    """A board takes names that sound alike for one."""
    letters = name.lower().replace("colour", "color")
    return "".join(letters.replace("_", " ").replace("-", " ").split())


def _preset(data: Json) -> Json:
    color = data.get("color")
    if isinstance(color, list) and len(color) not in (3, 4, 5):
        raise ProtocolError("The device sent a bad color")
    return {
        "effect": optional(data, "effect", str),
        "palette": get(data, "palette", str),
        "speed": number(data, "speed", 0, 100),
        "intensity": number(data, "intensity", 0, 100),
        "brightness": number(data, "brightness", 1, 255),
        "color": list(each(data, "color", int))
        if isinstance(color, list)
        else get(data, "color", int),
    }


@dataclass(frozen=True)
class Entry:
    crc: int
    color_only: bool = False  # Of an effect.
    fields: Json = field(default_factory=dict)  # Of a preset: those of `set`.


@dataclass(frozen=True)
class Library:
    entries: Mapping[tuple[str, str], Entry] = field(default_factory=dict)  # By kind and name.

    def of(self, kind: Kind) -> dict[str, Entry]:
        """In the order of their names."""
        names = sorted((name for k, name in self.entries if k == kind), key=str.casefold)
        return {name: self.entries[kind, name] for name in names}

    def updated(self, data: Json) -> Self:
        """Take in one entry. One without a `crc` is gone."""
        key, entries = (get(data, "kind", str), get(data, "name", str)), dict(self.entries)
        if (crc := optional(data, "crc", int)) is None:
            entries.pop(key, None)
        else:
            fields = _preset(get(data, "fields", dict)) if key[0] == "preset" else {}
            entries[key] = Entry(crc, bool(optional(data, "color_only", bool)), fields)
        return type(self)(entries)


def pack(value: object) -> bytes:
    """JSON for an attachment. The device keeps these very bytes, so the order of fields lasts."""
    check_saved(value)
    try:
        text = json.dumps(
            value, ensure_ascii=False, separators=(",", ":"), allow_nan=False
        ).encode()
    except (TypeError, ValueError, RecursionError):
        raise bad_definition("definition", "made of numbers, texts, lists and objects") from None
    if len(text) > _MOST_BYTES or text.count(b"{") + text.count(b"[") > _MOST_BRACKETS:
        most = f"{_MOST_BYTES:,} bytes of JSON, with {_MOST_BRACKETS} lists and objects"
        raise bad_definition("definition", f"shorter: at most {most}")
    return text


def unpack(text: bytes) -> Json:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise ProtocolError("The device sent a saved item that is no JSON object")
    return value
