"""Saves and deletes own effects and palettes, presets and playlists, and shows the change."""

from binascii import crc32

from micropython import const

from pixelchain.effects import library
from pixelchain.effects.program import COLOR_ONLY, FLAGS
from pixelchain.effects.visiting import shelf
from pixelchain.effects.visiting.catalog import KINDS
from pixelchain.effects.visiting.listing import is_built_in, word
from pixelchain.effects.visiting.parsing import parsed
from pixelchain.lights.commanding import Draft
from pixelchain.lights.effect_source import Effect
from pixelchain.lights.look import FIELDS, changed, check_changes
from pixelchain.lights.visiting import room
from pixelchain.lights.visiting.playlist_news import tell_players
from pixelchain.lights.visiting.presets import OF_A_PART
from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import texts
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

_MOST_OF_A_KIND = const(40)


def _check_preset_fields(given: Json) -> None:
    """Its effect and its palette may come later, or go, so they are only names here."""
    if "direction" in given:
        check_changes({"direction": given["direction"]}, "RGB")
    for field in FIELDS[1:]:
        value: Any = given.get(field)
        if field not in ("effect", "palette"):
            check_changes(
                {field: value}, "RGBWC"[: max(3, len(value))] if type(value) is list else "RGB"
            )
        elif field == "palette" or value is not None:
            prefixed = type(value) is str and ":" in value[:9]
            name = value.partition(":")[2] if prefixed else value
            if texts.name(field, name) != name:
                raise checks.invalid(field, "a name")


def _preset(given: Json) -> Json:
    """What the index says of it. That leaves out its parts, which are long."""
    checks.record("preset", given, FIELDS[1:] + ("parts", "direction"))
    for part in checks.items("parts", given.pop("parts", [])):
        if len(checks.items("parts", part)) not in (len(FIELDS) + 3, len(FIELDS) + 4):
            raise checks.invalid("parts", "lists of ten or eleven values")
        checks.integers("parts", part[:2], 2, 0, MAX_PIXELS)
        checks.boolean("on", part[2])
        checks.boolean("across", part[len(FIELDS) + 2])
        _check_preset_fields(dict(zip(OF_A_PART, part[2:])))
    _check_preset_fields(given)
    return given


def _listed(installation: Installation, kind: str, name: str) -> tuple[Json | None, bool, int]:
    """Its entry if it is saved, whether something else has its name, and its kind's count."""
    spelt, count = word(name), 0
    taken = is_built_in(name, library.PALETTE if kind == "palette" else library.EFFECT)
    if kind != "palette":
        taken = taken or spelt in [word(each["name"]) for each in installation.patterns.values()]
    for entry in shelf.entries():
        count += entry["kind"] == kind
        if word(entry["name"]) == spelt:
            if entry["kind"] == kind:
                return entry, False, 0
            taken = taken or "palette" not in (kind, entry["kind"])
    return None, taken, count


def _check_growth(installation: Installation, name: str, program: bytes) -> None:
    """The lights that run an effect must have room for what replaces it."""
    more_bytes = 0
    for chain in installation.chains:
        for light in chain.lights:
            old = light.source
            if isinstance(old, Effect) and light.look.effect == name:
                new = Effect(light.span, light.look, bytearray(program), old.stops, False)
                more_bytes += new.size_bytes - old.size_bytes
    if more_bytes > max(0, room.spare_for(installation, more_bytes)):
        raise Refused("no_room_for_effect", "No memory for an effect this long")


def _refresh(installation: Installation, field: str, name: str) -> list[Json]:
    """Load it afresh wherever it is set. Where it is gone, or no longer suits, do without it."""
    news = []
    for chain in installation.chains:
        draft = Draft(chain)
        looks, at = draft.looks, FIELDS.index(field)
        affected = [index for index, look in enumerate(looks) if look[at] == name]
        kept = [n for n, look in enumerate(looks) if look.own_tuning and look.own_tuning[0] == name]
        if field == "effect" and affected and not library.load(name, "auto", chain.emitters):
            for index in affected:
                draft.give(index, {"effect": None}, ())
        elif field == "palette" and library.colors_of(name, chain.emitters) is None:
            for index in affected:
                looks[index] = changed(looks[index], {"palette": "auto"})
            for index in kept:
                own: Any = looks[index].own_tuning
                looks[index] = changed(looks[index], {"own_tuning": ("auto",) + own[1:]})
        if affected or kept:
            sources = installation.sources_for(draft, affected)
            news += installation.change(draft, None, False, sources)["lights"]
    return news


def run(installation: Installation, message: Json | None, made: Any, text: Any) -> Json:
    """With no message, it only mends the index."""
    shelf.mend_index()
    if not message:
        return {}
    checks.command(message, "kind", "name")
    kind = checks.choice("kind", message.get("kind"), KINDS)
    name = texts.name("name", message.get("name"))
    listed, taken, count = _listed(installation, kind, name)
    entry: Json = {"kind": kind, "name": listed["name"] if listed else name}
    if text is None:
        if not listed:
            raise Refused("unknown_saved", "Nothing is saved as {name}", name=name)
    elif not listed and taken:
        raise Refused("name_in_use", "The name {name} is taken", name=name)
    elif not listed and count >= _MOST_OF_A_KIND:
        raise Refused("too_many_saved", "At most {most} of these fit", most=_MOST_OF_A_KIND)
    else:
        for piece in text:
            entry["crc"] = crc32(piece, entry.get("crc", 0))
        if kind == "preset":
            entry["fields"], made = _preset(parsed(text)), (b"\0", b"", b"")
        elif kind != "playlist" and made[0][FLAGS] & COLOR_ONLY:
            entry["color_only"] = True
        if kind == "effect":
            _check_growth(installation, "own:" + entry["name"], made[0])
    shelf.put(entry, made, text)
    news = []
    if kind in ("effect", "palette"):
        news = _refresh(installation, kind, "own:" + entry["name"])
    playlist = "playlist:" + entry["name"] if kind == "playlist" else None
    if playlist and text is None:
        news = _refresh(installation, "effect", playlist)
    tell_players(installation, playlist)
    reply: Json = {"changes": {"saved": entry, "lights": news}}
    if listed and kind == "preset":
        reply["old_brightness"] = listed["fields"]["brightness"]
    return reply
