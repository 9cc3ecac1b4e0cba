"""The steps that put a kept set-up on a new or reset board."""

from abc import ABC, abstractmethod
from contextlib import AbstractAsyncContextManager
from typing import Any

import probatio as vol
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.const import CONF_API_KEY
from homeassistant.exceptions import HomeAssistantError

from ..api import Client, Description, Snapshot
from ..api.backup import Backup
from ..errors import translated_errors
from ..registry.devices import async_move_to_board
from ..registry.retired_ids import async_move_retired_entities
from ..storage.copies import MOST_UNDOS, Copies
from ..storage.undo import RESTORE
from ..texts.markup import as_text
from ..texts.wording import explain, phrase
from ..web.backup_file import CONF_FILE, JSON_FILE, async_read_backup
from .proposal import Proposal, is_connected
from .rewiring import Rewiring
from .selectors import labelled

_NOTHING = "nothing"


class TakeoverSteps(ConfigFlow, ABC):
    """`_device_id` is the board that has answered."""

    _copies: Copies
    _device_id: str
    _board: Description
    _snapshot: Snapshot
    _proposal: Proposal | None = None
    _is_replacing = False  # It began with the old controller, and not with the new board.
    _is_own_set_up = False  # The board itself has lost it.

    @abstractmethod
    def _connected(self) -> AbstractAsyncContextManager[Client]:
        """A connection to the board."""

    @abstractmethod
    def _data(self) -> dict[str, Any]:
        """What an entry holds of the board."""

    @abstractmethod
    def _finish(self, entry: ConfigEntry | None, outcome: str | None = None) -> ConfigFlowResult:
        """Point an entry at the board, or make one for it. `outcome` tells of its set-up."""

    def _entry_of(self, board_id: str) -> ConfigEntry | None:
        entries = self._async_current_entries(include_ignore=False)
        return next((entry for entry in entries if entry.unique_id == board_id), None)

    def _spare_entry(self) -> ConfigEntry | None:
        """The board's own controller, if it has no chains and so can give way to another."""
        copy = self._copies.by_board.get(self._device_id)
        is_spare = self.source == SOURCE_RECONFIGURE and copy and not copy.chain_names
        return self._entry_of(self._device_id) if is_spare else None

    def _orphaned_set_ups(self) -> dict[str, str]:
        """Labels for the copies that the board could take: its own, or an absent board's."""
        labels, own_id = {}, self._device_id
        is_free = not self._entry_of(own_id) or self._spare_entry()
        for board_id, copy in self._copies.by_board.items():
            if is_free and copy.heir == own_id:
                key = "finish_take_over"
            elif self._snapshot.chains:
                continue
            elif board_id == own_id:
                key = "put_back"
            elif is_free and not is_connected(self.hass, board_id):
                key = "take_over"
            else:
                continue
            if copy.chain_names:
                title = entry.title if (entry := self._entry_of(board_id)) else copy.title
                chains = ", ".join(copy.chain_names)
                labels[board_id] = phrase(self.hass, key, controller=title, chains=chains)
        return labels

    def _propose(self, source_id: str, backup: Backup | None = None) -> Proposal:
        """A second try keeps the answers of the first, even in a new dialog."""
        copy, proposal = self._copies.of(source_id), self._proposal
        if proposal is None or proposal.source_id != source_id:
            rewiring = Rewiring(dict(copy.heirs_pins) if copy.heir == self._device_id else {})
            ids = source_id, self._device_id
            proposal = Proposal(self.hass, self._copies, *ids, copy.backup, rewiring, True)
        proposal.wanted = backup or proposal.wanted
        self._proposal, self._is_own_set_up = proposal, source_id == self._device_id
        return proposal

    async def _async_prepare(self, proposal: Proposal) -> None:
        try:
            with translated_errors():
                async with self._connected() as client:
                    await proposal.async_prepare(client)
        except HomeAssistantError as error:
            proposal.question, proposal.error = None, error

    async def _async_offer_set_ups(self) -> ConfigFlowResult:
        if self._orphaned_set_ups():
            return await self.async_step_take_over()
        return self._finish(self._entry_of(self._device_id))

    async def async_step_take_over(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """The board has no chains, and Home Assistant has some that lack a board."""
        if user_input is None:
            return self._show_take_over()
        if user_input["set_up"] == _NOTHING:
            self._copies.of(self._device_id).set_aside(RESTORE, self._snapshot.config)
            return self._finish(self._entry_of(self._device_id))
        self._propose(user_input["set_up"])
        return await self.async_step_rewire()

    def _show_take_over(self, error: HomeAssistantError | None = None) -> ConfigFlowResult:
        labels, own_id = self._orphaned_set_ups(), self._device_id
        chosen = self._proposal.source_id if self._proposal else None
        likely = [i for i in labels if i in (chosen, own_id) or self._copies.of(i).heir == own_id]
        default = chosen if chosen in likely else next(iter(likely), _NOTHING)
        labels[_NOTHING] = phrase(
            self.hass, "leave_as_is" if self._snapshot.chains else "start_empty"
        )
        field = {vol.Required("set_up", default=default): labelled(labels, dropdown=False)}
        return self._show("take_over", field, error)

    async def async_step_replace(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Put the old board's set-up on the new one, and keep every entity."""
        if not self._is_replacing:
            self._is_replacing = True
            self._propose(str(self._get_reconfigure_entry().unique_id))
        assert self._proposal
        if user_input is None:
            await self._async_prepare(self._proposal)
            return self._show_replace(self._proposal.error)
        if CONF_FILE not in user_input:
            return await self.async_step_confirm_take_over(user_input)
        try:
            backup = await async_read_backup(self.hass, user_input[CONF_FILE])
        except HomeAssistantError as error:
            return self._show_replace(error)
        self._propose(self._proposal.source_id, backup)
        return await self.async_step_confirm_take_over()

    def _show_replace(self, error: HomeAssistantError | None) -> ConfigFlowResult:
        proposal = self._proposal
        assert proposal
        if isinstance(proposal.wanted, Backup) and proposal.wanted.config == {"chains": []}:
            field = {vol.Required(CONF_FILE): JSON_FILE}  # It was never seen since copies are kept.
            return self._show("replace", field, error, changes=phrase(self.hass, "no_copy"))
        changes = proposal.preview.markdown(self.hass) or phrase(self.hass, "pins_first")
        return self._show("replace", {vol.Optional(CONF_FILE): JSON_FILE}, error, changes=changes)

    async def async_step_rewire(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Take a pin in place of one that this model lacks. Then ask only if there is a catch."""
        proposal = self._proposal
        assert proposal
        if user_input is not None:
            proposal.answer(user_input)
        await self._async_prepare(proposal)
        if proposal.question or proposal.error or proposal.has_a_catch:
            return self._show_outcome(proposal)
        return await self.async_step_confirm_take_over({})

    async def async_step_confirm_take_over(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say what the new board will have, and give it just that on confirmation."""
        proposal = self._proposal
        assert proposal
        if user_input is None:
            await self._async_prepare(proposal)
        elif await self._async_take_over(proposal):
            return await self._async_hand_over(proposal)
        return self._show_outcome(proposal)

    def _show_outcome(self, proposal: Proposal) -> ConfigFlowResult:
        if question := proposal.question:
            texts = {name: as_text(text) for name, text in question.texts.items()}
            return self._show("rewire", question.schema.schema, None, **texts)
        if proposal.is_hopeless or not proposal.preview.groups:
            show = self._show_replace if self._is_replacing else self._show_take_over
            return show(proposal.error)
        changes = proposal.preview.markdown(self.hass)
        return self._show("confirm_take_over", {}, proposal.error, changes=changes)

    async def _async_take_over(self, proposal: Proposal) -> bool:
        await self._async_clear_the_way(proposal)
        is_done = False
        try:
            with translated_errors():
                async with self._connected() as client:
                    is_done = await proposal.async_submit(client)
                    self._snapshot = client.snapshot
        except HomeAssistantError as error:
            proposal.question, proposal.error = None, error
        return is_done

    async def _async_clear_the_way(self, proposal: Proposal) -> None:
        """The board's own empty controller must not make entities for the chains that come."""
        old_id, new_id = proposal.source_id, self._device_id
        if old_id == new_id or (spare := self._entry_of(new_id)) is None:
            return
        if self._entry_of(old_id):
            self._copies.of(new_id).key = spare.data[CONF_API_KEY]
            await self._copies.async_save()
            await self.hass.config_entries.async_remove(spare.entry_id)
        else:  # It stays, in place of the deleted one, and finds that its board has lost them.
            await self.hass.config_entries.async_unload(spare.entry_id)
            self._move_copy(old_id)
            proposal.source_id = new_id
            await self.hass.config_entries.async_setup(spare.entry_id)

    def _move_copy(self, old_id: str) -> None:
        new_id, copies = self._device_id, self._copies
        async_move_retired_entities(self.hass, old_id, new_id)
        own, copy = copies.of(new_id), copies.by_board.pop(old_id)
        copy.undos = [*own.undos, *copy.undos][:MOST_UNDOS]
        copy.key, copy.heir, copy.heirs_pins = own.key, None, {}
        copies.by_board[new_id] = copy
        copies.looks.move(old_id, new_id)

    async def _async_hand_over(self, proposal: Proposal) -> ConfigFlowResult:
        old_id, new_id = proposal.source_id, self._device_id
        entries, entry = self.hass.config_entries, self._entry_of(old_id)
        if old_id != new_id and entry:
            await entries.async_unload(entry.entry_id)
        if proposal.preview.groups["too_large"]:  # A larger board may yet take it whole.
            self._copies.of(old_id).set_aside(RESTORE, self._snapshot.config, always=True)
        if old_id != new_id:
            if entry:
                async_move_to_board(self.hass, entry, new_id)
                entries.async_update_entry(entry, unique_id=new_id, data=self._data())
            self._move_copy(old_id)
        await self._copies.async_save()
        if entry and entry.disabled_by:
            await entries.async_set_disabled_by(entry.entry_id, None)
        if proposal.preview.groups["too_large"]:
            return self._finish(entry, "taken_in_part")
        return self._finish(entry, "put_back" if self._is_own_set_up else "taken_over")

    def _show(
        self, step_id: str, fields: dict[Any, Any], error: HomeAssistantError | None, **texts: str
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id=step_id,
            data_schema=vol.Schema(fields),
            errors={"base": "refused"} if error else None,
            description_placeholders=texts | {"reason": explain(self.hass, error)},
        )
