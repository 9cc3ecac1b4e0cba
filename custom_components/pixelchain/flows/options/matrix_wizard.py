"""Finds how a matrix is wired by lighting LEDs and asking what the user sees."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers import selector

from ...api.shapes import MOST_SIDE
from ...api.shapes.descriptions import CORNERS
from . import forms
from .probing import ProbingSteps
from .shapes import ShapeSteps

_NOTHING = "nothing"


def _sides(leds: int) -> list[int]:
    """The lengths that a side can have, if there are at least two rows and two columns."""
    sides = range(2, MOST_SIDE + 1)
    return [side for side in sides if leds % side == 0 and leds // side in sides]


class MatrixWizardSteps(ProbingSteps, ShapeSteps):
    """The answers only fill in the matrix form, so giving up leaves the chain as it was."""

    _corner = ""
    _columns = False
    _run_leds = 0  # Those of a row, or of a column if it is wired in columns.

    async def _async_ask_about(
        self, step_id: str, leds: list[int], answer: selector.Selector[Any]
    ) -> ConfigFlowResult:
        # A shape counts LEDs after the chain's Reverse, and marks count them before it.
        if self.chain.settings.get("reverse"):
            leds = [self.chain.pixels - 1 - led for led in leds]
        await self._async_light(leds)
        schema = vol.Schema({vol.Required("seen"): answer})
        return self.form(step_id, schema, last_step=False)

    async def async_step_matrix_corner(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Light the first LED, and ask for its corner."""
        if not _sides(self.chain.pixels):
            leds = {"leds": str(self.chain.pixels)}
            return self.async_abort(reason="no_matrix", description_placeholders=leds)
        if user_input is None:
            corners = forms.translated("corner", [*CORNERS, _NOTHING])
            return await self._async_ask_about("matrix_corner", [0], corners)
        if user_input["seen"] == _NOTHING:
            return self.async_abort(reason="no_corner_lit")
        self._corner = user_input["seen"]
        return await self.async_step_matrix_direction()

    async def async_step_matrix_direction(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Light two LEDs. A third might already lie in the next row."""
        if user_input is None:
            directions = forms.translated("matrix_direction", ["rows", "columns"])
            return await self._async_ask_about("matrix_direction", [0, 1], directions)
        self._columns = user_input["seen"] == "columns"
        return await self.async_step_matrix_length()

    async def async_step_matrix_length(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask how long that row or column is, unless only one length is possible."""
        sides = _sides(self.chain.pixels)
        if user_input is None and len(sides) != 1:
            config = selector.SelectSelectorConfig(options=list(map(str, sides)))
            return await self._async_ask_about(
                "matrix_length", [0, 1], selector.SelectSelector(config)
            )
        self._run_leds = int(user_input["seen"]) if user_input else sides[0]
        return await self.async_step_matrix_turn()

    async def async_step_matrix_turn(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Light the first LEDs of the first two rows, and end in the matrix form."""
        if user_input is None:
            ends = forms.translated("matrix_turn", ["same_end", "other_end"])
            return await self._async_ask_about("matrix_turn", [0, self._run_leds], ends)
        self._probing = bool(await self.attempt(self.client.probe(self.light_id)))
        along, across = self._run_leds, self.chain.pixels // self._run_leds
        return await self.async_offer_matrix(
            {
                "width": across if self._columns else along,
                "height": along if self._columns else across,
                "corner": self._corner,
                "columns": self._columns,
                "serpentine": user_input["seen"] == "other_end",
            }
        )
