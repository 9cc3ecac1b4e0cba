"""Edits the configuration that lives on the device. Nothing is stored in Home Assistant."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError

from ..backup_file import CONF_FILE, UPLOAD_SCHEMA, async_download_path, async_restore_upload
from ..errors import translated_errors
from . import forms
from .chains import ChainSteps
from .segments import SegmentSteps
from .wizard import WizardSteps


class PixelChainOptionsFlow(ChainSteps, SegmentSteps, WizardSteps):
    """The menu, and the steps about the controller as a whole."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Offer what is possible now."""
        entry = self.config_entry
        if entry.state is not ConfigEntryState.LOADED or not self.coordinator.last_update_success:
            return self.async_abort(reason="unavailable")
        chains = self.snapshot.chains.values()
        segments = sum(len(chain.segments) for chain in chains)
        offered = {
            "add_chain": len(chains) < self.board.max_chains,
            "edit_chain": chains,
            "wizard": chains,
            "remove_chain": chains,
            "add_segment": chains and segments < self.board.max_segments,
            "edit_segment": segments,
            "remove_segment": segments,
            "supply": chains,
            "backup": chains,
            "restore": True,
            "rotate_key": True,
        }
        return self.async_show_menu(step_id="init", menu_options=[s for s in offered if offered[s]])

    async def async_step_supply(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Set what the power supply can give."""
        error = None
        if user_input is not None:
            supply_ma = forms.whole(user_input.get("supply_ma"))
            if not (error := await self.attempt("set_supply", supply_ma=supply_ma)):
                return self.done()
        worst_ma = sum(
            chain.chip.worst_case_ma(chain.pixels) for chain in self.snapshot.chains.values()
        )
        values = user_input or {"supply_ma": self.snapshot.supply_ma}
        schema = vol.Schema({vol.Optional("supply_ma"): forms.MILLIAMPS})
        return self.form("supply", schema, values, error, worst_ma=worst_ma)

    async def async_step_backup(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Offer the download."""
        path = async_download_path(self.hass, self.config_entry)
        # A Markdown link would be followed inside the front end, which has no such page.
        link = {"link_start": f'<a href="{path}" target="_blank">', "link_end": "</a>"}
        return self.async_abort(reason="backup_ready", description_placeholders=link)

    async def async_step_restore(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Restore an uploaded backup."""
        if user_input is None:
            return self.form("restore", UPLOAD_SCHEMA)
        try:
            await async_restore_upload(self.hass, self.coordinator.client, user_input[CONF_FILE])
        except HomeAssistantError as error:
            return self.form("restore", UPLOAD_SCHEMA, None, error)
        return self.done()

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
