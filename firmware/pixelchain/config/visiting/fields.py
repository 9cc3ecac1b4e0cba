"""Checks of the configuration's parts.

A rule for a field is its default, and then its limits or its choices, or nothing if it is a flag.
"""

from micropython import const

from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from pixelchain.hints import ButtonConfig, Json, LightConfig

MAX_ID = const(1_000_000)


def checked_fields(given: Json, rules: Json) -> Json:
    result: Json = {}
    for field, rule in rules.items():
        value = result[field] = given.get(field, rule[0])
        if len(rule) == 3:
            checks.integer(field, value, rule[1], rule[2])
        elif len(rule) == 2:
            checks.choice(field, value, rule[1])
        else:
            checks.boolean(field, value)
    return result


def checked_part(kind: str, given: Any, check: Callable[[Json], Json]) -> Any:
    """Something with an id and a name, which an error in its fields then names."""
    name = texts.name("name", checks.record(kind, given).get("name"))
    try:
        part = check(given)
        part["id"], part["name"] = checks.integer("id", given.get("id"), 1, MAX_ID), name
    except Refused as refusal:
        if "field" in refusal.details:
            refusal.details[kind], refusal.message = name, name + ": " + refusal.message
        raise
    return part


def check_names(siblings: Sequence[LightConfig | ButtonConfig]) -> None:
    names = [each["name"].lower() for each in siblings]
    for each in siblings:
        if names.count(each["name"].lower()) > 1:
            raise Refused("name_in_use", "The name {name} is taken", name=each["name"])


def at_most(what: str, count: int, most: int) -> None:
    if count > most:
        raise Refused("too_many_" + what, "A controller has at most {most} " + what, most=most)
