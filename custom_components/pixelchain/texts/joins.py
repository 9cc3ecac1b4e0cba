"""What a change means for joined lights, in words."""

from collections.abc import Iterable, Iterator

from homeassistant.core import HomeAssistant

from ..api import Chain, Segment
from ..api.joins import SETTING, members_in, parts_of
from ..api.reading import Json
from .wording import phrase


def leaving_joins(hass: HomeAssistant, going: Iterable[Chain | Segment]) -> str:
    """A sentence for each of these lights that is part of a join."""
    return " ".join(
        phrase(hass, "join_loses", name=each.name, join=each.join.name)
        for each in going
        if each.join
    )


def _lights(config: Json) -> dict[int, Json]:
    return {part["id"]: part for chain in config["chains"] for part in parts_of(chain)}


def join_changes(hass: HomeAssistant, now: Json, then: Json, *, new: bool) -> Iterator[str]:
    """Of the lights that are `new`, or of the others. What follows from sizes is not told."""
    before, after = _lights(now), _lights(then)
    for light_id, part in (before | after).items():
        if (light_id not in before) != new:
            continue
        old, join = (each.get(light_id, {}).get(SETTING) or {} for each in (before, after))
        name = part["name"]
        if old.get("id") != join.get("id"):
            yield from [phrase(hass, "join_leaves", name=name, join=old["name"])] if old else ()
            yield from [phrase(hass, "join_enters", name=name, join=join["name"])] if join else ()
        elif join:
            if old["name"] != join["name"] and part is members_in(then, join["id"])[0]:
                yield phrase(hass, "join_renamed", old=old["name"], new=join["name"])
            if bool(old.get("reverse")) != bool(join.get("reverse")):
                yield phrase(hass, "join_turns", name=name, join=join["name"])
            if any(old.get(key, 0) != join.get(key, 0) for key in ("order", "row", "gap")):
                yield phrase(hass, "join_moves", name=name, join=join["name"])
