"""Saves and deletes own effects, own palettes and presets, and shows the change where they run."""

from binascii import crc32

from micropython import const

from pixelchain.effects import library
from pixelchain.effects.program import COLOR_ONLY, FLAGS
from pixelchain.effects.visiting import catalog, shelf
from pixelchain.effects.visiting.catalog import KINDS
from pixelchain.lights import showing
from pixelchain.lights.effect_source import Effect
from pixelchain.lights.look import FIELDS, check_changes
from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

_MOST_OF_A_KIND = const(40)


def _word(name: str) -> str:
    """Home Assistant matches names loosely, so those that sound alike are one."""
    word = name.lower().replace("colour", "color")
    return "".join(word.replace("_", " ").replace("-", " ").split())


def _preset(given: Json) -> Json:
    """Its effect and its palette may come later, or go, so they are only names here."""
    checks.record("preset", given, FIELDS[1:])
    for field in FIELDS[1:]:
        value: Any = given.get(field)
        if field not in ("effect", "palette"):
            check_changes(
                {field: value}, "RGBWC"[: max(3, len(value))] if type(value) is list else "RGB"
            )
        elif field == "palette" or value is not None:
            prefixed = type(value) is str and ":" in value[:8]
            name = value.partition(":")[2] if prefixed else value
            if texts.name(field, name) != name:
                raise checks.invalid(field, "a name")
    return given


def _listed_name(installation: Installation, kind: str, name: str) -> tuple[str | None, bool, int]:
    """Its spelling if it is saved, whether something else has its name, and its kind's count."""
    if kind == "palette":
        others = catalog.names(library.PALETTE, "RGB")
    else:
        others = catalog.names(library.EFFECT, "RGB") + ["off", "none", "solid", "picture"]
        others += [header["name"] for header in installation.patterns.values()]
    word, count = _word(name), 0
    taken = not word or word.startswith("segments") or word in map(_word, others)
    for entry in shelf.entries():
        count += entry["kind"] == kind
        if _word(entry["name"]) == word:
            if entry["kind"] == kind:
                return entry["name"], False, 0
            taken = taken or "palette" not in (kind, entry["kind"])
    return None, taken, count


def _check_growth(installation: Installation, name: str, program: bytes) -> None:
    """The lights that run an effect must have room for what replaces it."""
    more_bytes = 0
    for chain in installation.chains:
        for light in chain.lights:
            old = light.source or chain.lights[0].source
            if isinstance(old, Effect) and light.state["effect"] == name:
                new = Effect(light.span, light.state, bytearray(program), old.stops, False)
                more_bytes += new.size_bytes - old.size_bytes
    if more_bytes > max(0, installation.spare_bytes()):
        raise Refused("no_room_for_effect", "No memory for an effect this long")


def _refresh(installation: Installation, field: str, name: str) -> list[Json]:
    """Load it afresh wherever it is set. Where it is gone, or no longer suits, do without it."""
    news = []
    for chain in installation.chains:
        states: list[Any] = chain.states()
        affected = [index for index, state in enumerate(states) if state[field] == name]
        if affected:
            if field == "palette":
                gone = library.colors_of(name, chain.emitters) is None
            else:
                gone = not library.load(name, "auto", chain.emitters)
            for index in affected if gone else ():
                states[index][field] = "auto" if field == "palette" else None
            sources = showing.sources_for(chain, states, installation.load_pattern, affected)
            news += installation.change(chain, states, {}, None, False, sources)["lights"]
    return news


def run(installation: Installation, message: Json | None, made: Any, text: Any) -> Json:
    """With no message, it only mends the index."""
    shelf.mend_index()
    if not message:
        return {}
    checks.command(message, "kind", "name")
    kind = checks.choice("kind", message.get("kind"), KINDS)
    name = texts.name("name", message.get("name"))
    listed, taken, count = _listed_name(installation, kind, name)
    entry: Json = {"kind": kind, "name": listed or name}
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
            entry["fields"], made = _preset(made), (b"\0", b"", b"")
        elif made[0][FLAGS] & COLOR_ONLY:
            entry["color_only"] = True
        if kind == "effect":
            _check_growth(installation, "own:" + entry["name"], made[0])
    shelf.put(entry, made, text)
    news = [] if kind == "preset" else _refresh(installation, kind, "own:" + entry["name"])
    return {"changes": {"saved": entry, "lights": news}}
