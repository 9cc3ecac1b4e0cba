"""The steps that put a kept set-up on a new or reset board."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractAsyncContextManager
from copy import deepcopy
from dataclasses import replace
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigEntry, ConfigEntryState, ConfigFlow, ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError

from ..api import Client, Description, Snapshot
from ..api.backup import Backup
from ..api.lineage import Lineage, parts
from ..api.reading import Json
from ..errors import translated_errors
from ..registry.devices import async_move_to_board
from ..registry.retired_ids import async_move_retired_entities
from ..storage.copies import Copies
from ..storage.undo import RESTORE
from ..texts.markup import as_text
from ..texts.wording import changes, explain, phrase
from ..web.backup_file import CONF_FILE, JSON_FILE, async_read_backup
from .selectors import free_pins, labelled, pin_list

_NOTHING = "nothing"


def _pin_fields(config: Json) -> Iterator[tuple[Json, str]]:
    """Each record that names a pin, with the field."""
    relay = config.get("relay")
    for record in [
        *(each for each, _ in parts(config)),
        *([relay] if isinstance(relay, dict) else []),
    ]:
        yield from ((record, f) for f in ("data_pin", "clock_pin", "pin") if f in record)


def _lacks_its_board(entry: ConfigEntry | None) -> bool:
    """Whether a controller is deleted or out of reach. Of a disabled one, nobody knows."""
    if entry and entry.state is ConfigEntryState.LOADED:
        return not entry.runtime_data.last_update_success
    return entry is None or not entry.disabled_by


class TakeoverSteps(ConfigFlow, ABC):
    """`_device_id` is the board that has answered, and `_source_id` the one whose set-up it gets."""

    _copies: Copies
    _device_id: str
    _board: Description
    _snapshot: Snapshot
    _source_id: str
    _backup: Backup

    @abstractmethod
    def _connected(self) -> AbstractAsyncContextManager[Client]:
        """A connection to the board."""

    @abstractmethod
    def _finish(self, entry: ConfigEntry | None) -> ConfigFlowResult:
        """Point an entry at the board, or make one for it."""

    def _entry_of(self, board_id: str) -> ConfigEntry | None:
        entries = self._async_current_entries(include_ignore=False)
        return next((entry for entry in entries if entry.unique_id == board_id), None)

    def _orphaned_set_ups(self) -> dict[str, str]:
        """Labels for the copies that an empty board could take: its own, or an absent board's."""
        labels = {}
        for board_id, copy in self._copies.by_board.items():
            entry = self._entry_of(board_id)
            is_free = _lacks_its_board(entry) and not self._entry_of(self._device_id)
            if copy.chain_names and (board_id == self._device_id or is_free):
                labels[board_id] = phrase(
                    self.hass,
                    "put_back" if board_id == self._device_id else "take_over",
                    controller=entry.title if entry else copy.title,
                    chains=", ".join(copy.chain_names),
                )
        return labels

    async def _async_offer_set_ups(self) -> ConfigFlowResult:
        if not self._snapshot.chains and self._orphaned_set_ups():
            return await self.async_step_take_over()
        return self._finish(self._entry_of(self._device_id))

    async def async_step_take_over(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """The board has no chains, and Home Assistant has some that lack a board."""
        if user_input is None:
            return self._show_take_over()
        self._source_id = user_input["set_up"]
        if self._source_id not in self._orphaned_set_ups():
            self._copies.of(self._device_id).set_aside(RESTORE, self._snapshot.config)
            return self._finish(self._entry_of(self._device_id))
        return await self._async_start(self._copies.of(self._source_id).backup)

    def _show_take_over(self, error: HomeAssistantError | None = None) -> ConfigFlowResult:
        labels = self._orphaned_set_ups() | {_NOTHING: phrase(self.hass, "start_empty")}
        default = self._device_id if self._device_id in labels else _NOTHING
        field = {vol.Required("set_up", default=default): labelled(labels, dropdown=False)}
        return self._show("take_over", field, error)

    async def async_step_replace(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Put the old board's set-up on the new one, and keep every entity."""
        self._source_id = str(self._get_reconfigure_entry().unique_id)
        if user_input is None:
            return self._show_replace()
        backup = self._copies.of(self._source_id).backup
        if CONF_FILE in user_input:
            try:
                backup = await async_read_backup(self.hass, user_input[CONF_FILE])
            except HomeAssistantError as error:
                return self._show_replace(error)
        return await self._async_start(backup)

    def _show_replace(self, error: HomeAssistantError | None = None) -> ConfigFlowResult:
        copy = self._copies.of(self._source_id)
        if "next_id" not in copy.backup.config:  # It has never been seen since copies are kept.
            field = {vol.Required(CONF_FILE): JSON_FILE}
            return self._show("replace", field, error, changes=phrase(self.hass, "no_copy"))
        # The ids of two boards say nothing about each other.
        now = Backup(Lineage(next_id=copy.lineage.next_id).renumbered(self._snapshot.config), {})
        summary = changes(self.hass, self._board, now, copy.backup)
        return self._show("replace", {vol.Optional(CONF_FILE): JSON_FILE}, error, changes=summary)

    async def _async_start(self, backup: Backup) -> ConfigFlowResult:
        self._backup = replace(backup, config=deepcopy(backup.config))
        return await self.async_step_rewire()

    async def async_step_rewire(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for another pin in place of each that this model lacks."""
        config, board = self._backup.config, self._board
        for record, field in _pin_fields(config):
            is_button = record in config.get("buttons", ())
            pins = board.input_pins if is_button else board.pins
            if record[field] in pins or not pins:
                continue
            if user_input is None:
                taken = [each[name] for each, name in _pin_fields(config)]
                if not (free := free_pins(board, taken, pins)):
                    break
                user = record.get("name") or phrase(self.hass, "the_relay")
                return self._show(
                    "rewire",
                    {vol.Required("pin", default=str(free[0])): pin_list(board, free)},
                    None,
                    model=as_text(board.model),
                    pin=as_text(record[field]),
                    wire=as_text(phrase(self.hass, f"wire_{field}", name=user)),
                )
            record[field], user_input = int(user_input["pin"]), None
        return await self._async_take_over()

    async def _async_take_over(self) -> ConfigFlowResult:
        old_id, new_id = self._source_id, self._device_id
        copy, entry = self._copies.of(old_id), self._entry_of(old_id)
        try:
            with translated_errors():
                async with self._connected() as client:
                    async with self._copies.looks.bringing_back(old_id, client, every_light=True):
                        await copy.async_restore(client, self._backup, rewired=True)
                    self._snapshot = client.snapshot
        except HomeAssistantError as error:
            is_replacing = old_id != new_id and "entry_id" in self.context
            return self._show_replace(error) if is_replacing else self._show_take_over(error)
        if old_id != new_id:
            if entry:
                await self.hass.config_entries.async_unload(entry.entry_id)
                async_move_to_board(self.hass, entry, new_id)
            async_move_retired_entities(self.hass, old_id, new_id)
            self._copies.by_board[new_id] = self._copies.by_board.pop(old_id)
            self._copies.looks.move(old_id, new_id)
        self._copies.async_save_soon()
        return self._finish(entry)

    def _show(
        self, step_id: str, fields: dict[Any, Any], error: HomeAssistantError | None, **texts: str
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id=step_id,
            data_schema=vol.Schema(fields),
            errors={"base": "refused"} if error else None,
            description_placeholders=texts | {"reason": explain(self.hass, error)},
        )
