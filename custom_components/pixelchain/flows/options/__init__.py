"""Edits the configuration that lives on the device."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError

from ...errors import translated_errors
from ...storage.copies import async_get_copies
from ...texts.markup import as_text
from ...texts.wording import phrase
from ..proposal import is_connected
from . import power
from .address import AddressSteps
from .chains import ChainSteps
from .fittings import MOST_BUTTONS, FittingSteps
from .joining import JoinSteps
from .matrix_wizard import MatrixWizardSteps
from .restoring import RestoreSteps
from .segments import SegmentSteps
from .splitting import SplitSteps
from .white import WhiteSteps
from .wizard import WizardSteps


class PixelChainOptionsFlow(
    AddressSteps,
    ChainSteps,
    FittingSteps,
    JoinSteps,
    MatrixWizardSteps,
    RestoreSteps,
    SegmentSteps,
    SplitSteps,
    WhiteSteps,
    WizardSteps,
):
    """The menu, and the steps about the controller as a whole."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Offer what is possible now."""
        entry = self.config_entry
        if entry.state is not ConfigEntryState.LOADED or not self.coordinator.last_update_success:
            if (await async_get_copies(self.hass)).of(str(entry.unique_id)).chain_names:
                link = self.download_link()
                return self.async_abort(
                    reason="unavailable_with_copy", description_placeholders=link
                )
            return self.async_abort(reason="unavailable")
        chains = self.snapshot.chains.values()
        segments = sum(len(chain.segments) for chain in chains)
        offered = {
            "add_chain": len(chains) < self.board.max_chains,
            "edit_chain": chains,
            "shape": chains,
            "wizard": chains,
            "white": self.chains_to_match(),
            "remove_chain": chains,
            "add_segment": chains and segments < self.board.max_segments,
            "split": self.chains_to_split(),
            "edit_segment": segments,
            "remove_segment": segments,
            "add_join": chains,
            "edit_join": self.join_names(),
            "remove_join": self.join_names(),
            "undo": self.coordinator.keeper.copy.undos,
            "supply": chains,
            "relay": "relay" in self.board.features,
            "add_button": "buttons" in self.board.features and len(self.buttons) < MOST_BUTTONS,
            "edit_button": self.buttons,
            "remove_button": self.buttons,
            "address": True,
            "backup": chains,
            "restore": True,
            "from_wled": True,
            "rotate_key": True,
        }
        return self.async_show_menu(
            step_id="init",
            menu_options=[s for s in offered if offered[s]],
            description_placeholders={"room": await self.async_room_now() + self._takeover_hint()},
        )

    def _takeover_hint(self) -> str:
        """An empty controller may be the spare for one whose board is gone."""
        for board_id, copy in self.coordinator.keeper.copies.by_board.items():
            if copy.chain_names and not (self.snapshot.chains or is_connected(self.hass, board_id)):
                return "\n\n" + phrase(self.hass, "can_take_over", controller=as_text(copy.title))
        return ""

    async def async_step_supply(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Set what the power supply can give."""
        strips = [(chain.chip, chain.pixels) for chain in self.snapshot.chains.values()]
        suggested_ma, error = power.suggestion(self.snapshot, strips), None
        if user_input is not None:
            supply_ma = power.chosen(user_input, suggested_ma)
            if not (error := await self.attempt(self.client.set_supply(supply_ma))):
                return self.done()
        worst_ma = sum(chain.worst_case_ma for chain in self.snapshot.chains.values())
        schema = vol.Schema(power.fields(suggested_ma))
        return self.form("supply", schema, user_input, error, worst_ma=worst_ma)

    async def async_step_rotate_key(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Replace the key."""
        if user_input is None:
            return self.form("rotate_key", vol.Schema({}))
        try:
            with translated_errors():
                await self.coordinator.async_rotate_key()
        except HomeAssistantError as error:
            return self.form("rotate_key", vol.Schema({}), None, error)
        key = {"key": self.coordinator.client.key}
        return self.async_abort(reason="key_rotated", description_placeholders=key)
