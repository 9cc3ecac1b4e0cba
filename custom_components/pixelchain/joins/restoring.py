"""Fits the joins of a backup or an undo to those that the other controllers have now."""

from copy import deepcopy
from zlib import crc32

from homeassistant.core import HomeAssistant

from ..api.joins import HIGHEST_ID, SETTING, ids_in, members_in, parts_of, with_joins
from ..api.reading import Json
from ..const import DOMAIN
from ..storage.copies import Copies, Copy
from ..texts.wording import phrase


def _has_been(copy: Copy, light_id: int, join_id: int) -> bool:
    """Whether this very light is in the join, or left it in a step that can be undone."""
    configs = [copy.backup.config, *(undo.replaced.before.config for undo in copy.undos)]
    return any(part["id"] == light_id for c in configs for part in members_in(c, join_id))


def with_fitting_joins(
    hass: HomeAssistant, copies: Copies, config: Json, boards: tuple[str, str], *, is_undo: bool
) -> tuple[Json, list[str]]:
    """The configuration to send, and what to tell. `boards` are its source and its target.

    A backup does not say whose it is, so a light enters a join that other controllers have
    only if it has been in it, or if its place there is vacant.
    """
    config, own, notes = deepcopy(config), copies.of(boards[0]), []
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    others = [copies.of(str(e.unique_id)) for e in entries if e.unique_id not in boards]

    def leave_out(part: Json, why: str) -> None:
        notes.append(phrase(hass, why, name=part["name"], join=part.pop(SETTING)["name"]))

    for join_id in sorted(ids_in(config)):
        parts = members_in(config, join_id)
        is_whole = len(parts) >= max(part[SETTING]["parts"] for part in parts)
        abroad = [p[SETTING] for copy in others for p in members_in(copy.backup.config, join_id)]
        now = {part["id"]: part[SETTING] for part in members_in(own.backup.config, join_id)}
        strangers = [part for part in parts if not _has_been(own, part["id"], join_id)]
        if abroad and strangers and is_whole:
            # The same each time, so that a second restore keeps the entities.
            new_id = 1 + crc32(f"{boards[1]} {join_id}".encode()) % HIGHEST_ID
            for part in parts:
                part[SETTING]["id"] = new_id
        elif abroad:
            held = {each["order"] for each in [*abroad, *now.values()]}
            for part in parts:
                join, present = part[SETTING], now.get(part["id"])
                if present:  # One controller cannot rearrange what it shares with others.
                    kept = ("reverse", "gap") if join["order"] == present["order"] else ()
                    part[SETTING] = present | {key: join[key] for key in kept if key in join}
                elif part in strangers and (join["order"] in held or len(held) >= join["parts"]):
                    leave_out(part, "join_left_out")
                else:
                    join["name"] = abroad[0]["name"]
        elif not is_whole and not now:
            undos = [undo for copy in others for undo in copy.undos]
            if is_undo and not any(join_id in ids_in(u.replaced.before.config) for u in undos):
                for part in parts:
                    leave_out(part, "join_is_gone")
            else:
                notes.append(phrase(hass, "join_lacks_parts", join=parts[0][SETTING]["name"]))
    for chain in config["chains"] if is_undo else ():
        for segment in parts_of(chain)[1:]:
            if chain.get(SETTING) and segment.get(SETTING):  # The chain was joined meanwhile.
                leave_out(segment, "join_left_out")
    config["chains"] = [
        with_joins(chain, {}) if ids_in({"chains": [chain]}) else chain
        for chain in config["chains"]
    ]
    return config, notes
