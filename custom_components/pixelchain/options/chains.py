"""Adding, editing and removing a chain."""

from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError

from . import forms
from .base import Steps

# The refusals that the first page can mend.
_ABOUT_BASICS = ("name_in_use", "no_memory", "segment_outside", "too_many_pixels")


def _about_basics(error: HomeAssistantError) -> bool:
    field = (error.translation_placeholders or {}).get("field")
    return error.translation_key in _ABOUT_BASICS or field in ("name", "pixels")


class ChainSteps(Steps):
    """Two pages, because the chip decides which pins and settings there are."""

    _basics: dict[str, Any]
    _wiring: dict[str, Any] | None = None

    async def async_step_add_chain(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Start with empty pages."""
        return await self.async_step_chain()

    async def async_step_edit_chain(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the chain to edit."""
        return await self.pick("edit_chain", self.chain_names(), user_input, self.async_step_chain)

    async def async_step_chain(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the name, the chip and the length."""
        if user_input is not None:
            self._basics = {field: forms.whole(value) for field, value in user_input.items()}
            return await self.async_step_wiring()
        values = self.chain.settings if self.light_id else None
        return self.form("chain", forms.basics(self.board), values, last_step=False)

    async def async_step_wiring(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the pins and the supply, and hand the whole chain to the device."""
        chip, error = self.board.chips[self._basics["chip"]], None
        if user_input is not None:
            self._wiring = user_input
            chain = self._basics | forms.from_wiring_form(user_input, chip)
            if self.light_id:
                chain["id"] = self.light_id
            supply_ma = forms.whole(user_input.get("supply_ma"))
            if not (error := await self.attempt("put_chain", chain=chain, supply_ma=supply_ma)):
                return self.done()
            if _about_basics(error):
                return self.form("chain", forms.basics(self.board), self._basics, error, False)
        values = self._wiring
        if values is None:
            values = forms.to_wiring_form(self.chain.settings, chip) if self.light_id else {}
            values["supply_ma"] = self.snapshot.supply_ma
        others = [chain for chain in self.snapshot.chains.values() if chain.id != self.light_id]
        worst_ma = chip.worst_case_ma(self._basics["pixels"])
        return self.form(
            "wiring",
            forms.wiring(self.board, chip, {pin for chain in others for pin in chain.pins}),
            values,
            error,
            worst_ma=worst_ma,
            total_ma=worst_ma + sum(chain.chip.worst_case_ma(chain.pixels) for chain in others),
            volts=chip.volts,
        )

    async def async_step_remove_chain(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Remove a chain, with its segments."""
        error = None
        if user_input and not (
            error := await self.attempt("remove_chain", chain_id=int(user_input["which"]))
        ):
            return self.done()
        return self.form("remove_chain", forms.picker(self.chain_names()), user_input, error)
