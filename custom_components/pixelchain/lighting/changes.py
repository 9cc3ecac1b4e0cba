"""A change to a chain, and the `set` commands that make it."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..api import Chain, Snapshot
from .parts import is_covered, parts_of, scaled, shown_by, with_pixels

Fields = dict[str, Any]

LOOK = frozenset({"brightness", "color", "effect"})
_TUNING = ("palette", "speed", "intensity")
_WARM_WHITE_K = 2700
_AFTER_ONE_SHOT: dict[str | None, Fields] = {"sunrise": {"color": 5500}, "sunset": {}}


@dataclass
class Change:
    """What should happen in one frame."""

    whole: Fields = field(default_factory=dict)  # For the chain as one light.
    every_part: bool = False  # `whole` goes to dark parts too, and makes them all alike.
    parts: dict[int, Fields] = field(default_factory=dict)  # For single parts, after `whole`.
    timing: Fields = field(default_factory=dict)  # `transition_ms` and `flash`.


def commands_for(change: Change, chain: Chain, snapshot: Snapshot, has_parts: bool) -> list[Fields]:
    """The commands to send, in order: one, unless the firmware lacks the feature "parts"."""
    whole, parts = change.whole, change.parts
    if "flash" in change.timing or chain.id not in snapshot.lights:
        return _one_by_one(chain, whole, parts, change.timing)
    if whole.keys() - {"on"} and whole.keys() <= {"on", *_TUNING} and snapshot.lights[chain.id].on:
        whole = {name: whole[name] for name in _TUNING if name in whole}  # No bare turn-on.
    steady = steadying(replace(change, whole=whole), chain, snapshot)
    parts = parts | {each: parts.get(each, {}) | steady[each] for each in steady}
    if snapshot.lights[chain.id].mixed and (tuning := {k: whole[k] for k in _TUNING if k in whole}):
        # Its segments may each run the effect by themselves.
        parts |= {s.id: tuning | parts.get(s.id, {}) for s in chain.segments}
    if whole or parts.keys() & snapshot.lights.keys():  # A chain that is too large runs in part.
        parts = {each: fields for each, fields in parts.items() if each in snapshot.lights}
    lit_only = bool(chain.segments and LOOK & whole.keys() and not change.every_part)
    if not has_parts:
        if lit_only and (shares := _shares(whole, chain, snapshot)):
            parts = shares | {each: shares.get(each, {}) | parts[each] for each in parts}
            whole = {}
        return _one_by_one(chain, whole, parts, change.timing)
    # To the board, a part that is fading out is off already, and its fade would run on.
    dark = {each: look for each, look in parts_of(chain, snapshot).items() if not look.on}
    for each in dark.keys() & parts.keys():
        if parts[each].get("on") is False:
            parts[each] = parts[each] | {"brightness": dark[each].brightness}
    keep_fades = not (dark and whole.get("on") is False)
    command = {"light": chain.id, **whole, **change.timing, "keep_fades": keep_fades}
    if not whole and len(parts) == 1:
        return [command | _one_by_one(chain, whole, parts, {})[0]]
    if lit_only:
        command["lit_only"] = True
    if parts:
        command["parts"] = [{"light": each, **fields} for each, fields in parts.items()]
    return [command]


def _one_by_one(
    chain: Chain, whole: Fields, parts: dict[int, Fields], timing: Fields
) -> list[Fields]:
    commands = [{"light": chain.id, **whole, **timing}] if whole else []
    for light_id, fields in parts.items():
        alone = {"keep_segments": True} if light_id == chain.id else {}
        commands.append({"light": light_id, **fields, **timing, **alone})
    return commands


def _shares(whole: Fields, chain: Chain, snapshot: Snapshot) -> dict[int, Fields]:
    """What `lit_only` would do to each part. Nothing if a plain command does the same."""
    parts = parts_of(chain, snapshot)
    seen = with_pixels(chain, parts)
    lit = {each: look for each, look in seen.items() if look.on} or seen
    if (
        len(lit) == len(seen)
        and len(set(seen.values())) == 1
        and not snapshot.lights[chain.id].mixed
    ):
        return {}
    brightest = max(look.brightness for look in lit.values())
    if is_covered(chain, parts) and (parts[chain.id].on or whole.get("effect") or lit is seen):
        lit = {chain.id: parts[chain.id]} | lit  # It carries an effect across the segments.
    look = {name: value for name, value in whole.items() if name not in _TUNING}
    if look.get("effect"):  # Parts share an effect only if they have one colour.
        look.setdefault("color", as_field(shown_by(chain.id, chain, snapshot).color))
    shares = {each: dict(look) for each in lit}
    if "brightness" in whole:
        for each, part in lit.items():
            shares[each]["brightness"] = scaled(part.brightness, whole["brightness"], brightest)
    if tuning := {name: value for name, value in whole.items() if name in _TUNING}:
        shares[chain.id] = shares.get(chain.id, {}) | tuning
    return shares


def steadying(change: Change, chain: Chain, snapshot: Snapshot) -> dict[int, Fields]:
    """The fields of a steady light, for each part that a change would turn on dark unasked.

    That is one in a sunrise or sunset, which would start again, or one that was left black.
    """
    steady: dict[int, Fields] = {}
    lights_all = change.every_part or not (
        LOOK & change.whole.keys() and snapshot.lights[chain.id].on
    )
    for each, look in parts_of(chain, snapshot).items():
        fields = (change.whole if look.on or lights_all else {}) | change.parts.get(each, {})
        if not fields.get("on") or "color" in fields:
            continue
        if not look.on and "effect" not in fields and look.effect in _AFTER_ONE_SHOT:
            steady[each] = {"effect": None} | _AFTER_ONE_SHOT[look.effect]
        elif not fields.get("effect", look.effect) and is_black(look.color):
            steady[each] = {"color": _WARM_WHITE_K}
    return steady


def is_black(color: object) -> bool:
    """Whether a colour gives no light."""
    return isinstance(color, list | tuple) and not any(color)


def as_field(color: tuple[int, ...] | int) -> list[int] | int:
    """A state's colour as a command has it."""
    return color if isinstance(color, int) else list(color)
