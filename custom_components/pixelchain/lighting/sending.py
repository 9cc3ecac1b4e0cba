"""Turns a change into the `set` command that makes it, and sends that."""

from dataclasses import replace

from ..api import Chain, Client, Snapshot, pictures
from ..api.commands import Fading
from ..api.looks import Change, Fields, SetFields, is_black
from .due import Due

_WARM_WHITE_K = 2700


async def async_make(client: Client, chain: Chain, change: Change, due: Due | None = None) -> None:
    """One command, so that all of it shows in one frame. Only flashes take one for each light."""
    if change.pictures:
        fading = Fading(transition_ms=change.timing.get("transition_ms", 0))
        await pictures.put_back(client, chain, change.pictures, **fading)
    flashes = "flash" in change.timing
    commands = change.one_by_one(chain.id) if flashes else [(chain.id, _as_one(change, client))]
    for light_id, fields in commands:
        colors = [each["color"] for each in (fields, *fields.get("parts", ())) if "color" in each]
        if not all(map(chain.chip.takes, colors)):
            fields["nearest"] = True
        if due:
            steps = (fields, *fields.get("parts", ()))
            loads = flashes or any(
                e.keys() & {"effect", "preset", "palette", "exact"} for e in steps
            )
            fields["at_ms"] = due.at_ms(client, loads=loads)
        await client.set(light_id, **fields)


def _as_one(change: Change, client: Client) -> SetFields:
    command = change.timed(change.whole) | {"keep_fades": True}
    if change.whole.keys() - {"on"} and not change.every_part:
        command["lit_only"] = True
    if spared := change.spared & client.snapshot.lights.keys():
        command["spare"] = sorted(spared)
    # A chain that is too large runs in part. The board explains a change to nothing that runs.
    running = [each for each in change.parts if each in client.snapshot.lights]
    if ids := running if running or change.whole else list(change.parts):
        command["parts"] = [{"light": each, **change.parts[each]} for each in ids]
        for part in command["parts"]:
            state = client.snapshot.lights.get(part["light"])
            if part["light"] in change.for_later and state and state.across:
                part["across"] = True
    return command


def out_of_black(change: Change, chain: Chain, snapshot: Snapshot) -> dict[int, Fields]:
    """A warm white for each part that was left black, and that a change would turn on dark."""
    return {
        each: {"color": _WARM_WHITE_K}
        for each, look, fields in snapshot.lit_by(change, chain)
        if is_black(look.color) and not fields.get("effect", look.effect)
        if "color" not in fields and not fields.get("preset")
    }


def never_black(change: Change, chain: Chain, snapshot: Snapshot) -> Change:
    """The change, with light in every part that it turns on."""
    if "flash" in change.timing or chain.id not in snapshot.lights:
        return change
    whites = out_of_black(change, chain, snapshot)
    lit = {each: change.parts.get(each, {}) | whites[each] for each in whites}
    return replace(change, parts=change.parts | lit)
