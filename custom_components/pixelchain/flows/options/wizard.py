"""Finds a strip's byte order and length by lighting it and asking what the user sees."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError

from ...texts.wording import counted
from . import forms
from .probing import ProbingSteps

_NOTHING = "nothing"
_MARKS = 10


class WizardSteps(ProbingSteps):
    """Nothing is stored before the last step, so giving up leaves the chain as it was."""

    _order = ""
    _at_least = 0  # Pixels that are known to be there.
    _stride = 100

    async def async_step_wizard(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Pick the chain to look at."""
        return await self.pick(
            "wizard", self.chain_names(), user_input, self.async_step_wizard_color
        )

    async def async_step_wizard_color(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Light one byte at a time. The last emitter needs no question."""
        names = forms.emitter_names(self.chain.chip)
        if user_input is not None:
            if user_input["seen"] == _NOTHING:
                return self.async_abort(reason="nothing_lit")
            self._order += next(letter for letter in names if names[letter] == user_input["seen"])
        left = {letter: name for letter, name in names.items() if letter not in self._order}
        if len(left) == 1:
            self._order += next(iter(left))
            return await self.async_step_wizard_count()
        await self._async_light(list(range(5)), len(self._order))
        schema = vol.Schema(
            {vol.Required("seen"): forms.translated("seen", [*left.values(), _NOTHING])}
        )
        return self.form("wizard_color", schema, last_step=False, question=len(self._order) + 1)

    def _marks(self) -> list[int]:
        counts = (self._at_least + self._stride * n for n in range(1, _MARKS + 1))
        return [count - 1 for count in counts if count <= self.board.max_pixels]

    async def async_step_wizard_count(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Count in hundreds, then tens, then ones. Marks beyond the end stay dark."""
        if user_input is not None:
            lit = int(user_input["lit"])
            self._at_least += lit * self._stride
            if lit < _MARKS:
                self._stride //= 10
        while self._stride and not self._marks():
            self._stride //= 10
        if not self._stride:
            return await self.async_step_wizard_result()
        await self._async_light(self._marks())
        schema = vol.Schema({vol.Required("lit", default=0): forms.number(0, len(self._marks()))})
        return self.form("wizard_count", schema, last_step=False, stride=self._stride)

    async def async_step_wizard_result(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the result, with the first and the last pixel lit, and store it."""
        if not self._at_least:
            return self.async_abort(reason="nothing_lit")
        error: HomeAssistantError | None = None
        if user_input is not None:
            chain = {"id": self.light_id, "order": self._order, "pixels": self._at_least}
            if not (error := await self.attempt(self.client.put_chain(chain))):
                self._probing = False
                return self.done()
        await self._async_light([0, self._at_least - 1])
        pixels = counted(self.hass, "pixels", self._at_least)
        return self.form(
            "wizard_result", vol.Schema({}), None, error, order=self._order, pixels=pixels
        )
