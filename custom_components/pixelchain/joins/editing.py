"""Writes a join to the boards of its parts."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import dropwhile

from homeassistant.core import HomeAssistant
from homeassistant.helpers.dispatcher import async_dispatcher_send

from ..api import PixelChainError
from ..api.joins import FEATURE, Membership, Part, ids_in, lay_out, with_joins
from ..api.marks import FEATURE as MARKS_FEATURE
from ..api.marks import Mark
from ..api.reading import Json
from ..api.restoring import briefly
from ..const import DOMAIN
from ..coordinator import PixelChainCoordinator
from ..errors import errors_naming, failure, translated_errors
from ..lighting.join_marks import lasting_marks, lasting_marks_on
from ..lighting.joined_light import SIGNAL_JOIN_CHANGED
from ..lighting.joins import async_get_joins
from ..storage.copies import async_get_copies

Wanted = tuple[PixelChainCoordinator, int, Part]  # With the light's id.


async def async_away(hass: HomeAssistant, join_id: int) -> list[str]:
    """The names of the controllers that have parts of a join, and cannot be reached."""
    copies, join = await async_get_copies(hass), async_get_joins(hass).by_id.get(join_id)
    boards = {member.coordinator for member in (join.members if join else ())}
    there = {board.id for board in boards if board.last_update_success}
    return [
        entry.title
        for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        if entry.unique_id not in there
        and join_id in ids_in(copies.of(str(entry.unique_id)).backup.config)
    ]


def _edited(config: Json, joins: Mapping[int, Membership | None]) -> Json:
    return config | {"chains": [with_joins(chain, joins) for chain in config["chains"]]}


def _edit(old: Json, new: Json) -> Json:
    """Only what changes, since a full board takes only short messages."""
    return {key: new.get(key) for key in old | new if key == "id" or old.get(key) != new.get(key)}


async def _async_share_marks(wanted: Sequence[Wanted], marks: Sequence[Mark]) -> None:
    """Each part holds all of the join's marks, since any of them may come to lie on it."""
    for board, light_id, _ in wanted:
        held = lasting_marks_on(board, light_id)
        own = [replace(mark, light=light_id) for mark in marks]
        # From the first that it lacks, since the newer of two marks shows.
        for mark in dropwhile(held.__contains__, own) if board.client.has(MARKS_FEATURE) else ():
            with suppress(PixelChainError):  # The join may be too short for it now.
                await board.client.mark(
                    light_id, mark.name, mark.start, mark.color, **mark.fields()
                )


async def async_put(
    hass: HomeAssistant,
    join_id: int,
    name: str,
    wanted: Sequence[Wanted],
    orders: Sequence[int] = (),
) -> None:
    """Make these the parts of a join, in this order. With none, the join is gone.

    Each board is asked first whether it would take its share, and none keeps it unless all do.
    """
    if away := await async_away(hass, join_id):
        raise failure("join_part_away", name=name, controller=away[0])
    with translated_errors():
        laid = lay_out(join_id, name, [part for _, _, part in wanted], orders) if wanted else []
    joins = async_get_joins(hass)
    changes: dict[PixelChainCoordinator, dict[int, Membership | None]] = {}
    join = joins.by_id.get(join_id)
    marks = lasting_marks(hass, join) if join else []
    for member in join.members if join else ():
        changes.setdefault(member.coordinator, {})[member.place.id] = None
    for (board, light_id, _), membership in zip(wanted, laid, strict=True):
        if not board.client.has(FEATURE):
            title = board.config_entry.title
            raise failure("needs_newer_firmware", controller=title, action="A joined light")
        changes.setdefault(board, {})[light_id] = membership
    undoings: list[tuple[PixelChainCoordinator, Json]] = []
    joins.busy[join_id] += 1
    try:
        for board, own in changes.items():
            with errors_naming(hass, board.config_entry.title), translated_errors():
                await board.client.check_config(briefly(_edited(board.data.config, own)))
        for board, own in changes.items():
            for chain in board.data.config["chains"]:
                if (edited := with_joins(chain, own)) != chain:
                    with errors_naming(hass, board.config_entry.title), translated_errors():
                        await board.client.put_chain(_edit(chain, edited))
                    undoings.append((board, _edit(edited, chain)))
    except Exception:
        for board, edit in reversed(undoings):
            with suppress(PixelChainError):
                await board.client.put_chain(edit)
        raise
    else:
        await _async_share_marks(wanted, marks)
    finally:
        joins.busy[join_id] -= 1
        async_dispatcher_send(hass, SIGNAL_JOIN_CHANGED.format(join_id))
