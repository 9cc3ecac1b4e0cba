"""A playlist, as a backup holds it and as it travels. See docs/developers/saved-items.md."""

import json

from .errors import ProtocolError, RefusedError
from .reading import Json

FEATURE = "playlists"
VERSION = 1
MOST_STEPS = 32
SHORTEST_STEP_MS, LONGEST_STEP_MS, LONGEST_TRANSITION_MS = 200, 21_600_000, 6_553_000
_LONGEST_NAME = 48  # With "pattern:" before it.


def bad_step(number: int, reason: str) -> RefusedError:
    details: Json = {"step": number, "reason": reason}
    return RefusedError("invalid_step", f"Step {number}: {reason}", details)


def _line(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def _step(number: int, step: object) -> list[object]:
    if not isinstance(step, dict) or len(named := step.keys() & {"effect", "preset"}) != 1:
        raise bad_step(number, "it must have either an effect or a preset")
    field = named.pop()
    if unknown := step.keys() - {field, "duration_ms", "transition_ms"}:
        raise bad_step(number, f"{min(unknown)} is not a field here")
    if len(str(step[field])) > _LONGEST_NAME:
        raise bad_step(number, f"{field} must be a name of at most 40 characters")
    return [field, step[field], step.get("duration_ms"), step.get("transition_ms", 0)]


def pack(playlist: object) -> bytes:
    """A line for each step, so that a board need never hold them all. It checks the values."""
    settings = dict(playlist) if isinstance(playlist, dict) else {}
    steps = settings.pop("steps", None)
    if not isinstance(steps, list) or not 0 < len(steps) <= MOST_STEPS:
        details: Json = {"field": "steps", "expected": f"a list of 1 to {MOST_STEPS} steps"}
        message = "{field} must be {expected}".format_map(details)
        raise RefusedError("invalid_value", message, details | {"rule": "other"})
    head = {"version": VERSION, "shuffle": False, "repeat": True} | settings
    return _line(head) + b"".join(_line(_step(*each)) for each in enumerate(steps, 1))


def unpack(text: bytes) -> Json:
    try:
        head, *lines = map(json.loads, text.splitlines())
        steps = [
            {field: name, "duration_ms": duration_ms, "transition_ms": transition_ms}
            for field, name, duration_ms, transition_ms in lines
        ]
        return {**head, "steps": steps}
    except (ValueError, TypeError, RecursionError):
        raise ProtocolError("The device sent a bad playlist") from None
