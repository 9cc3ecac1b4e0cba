"""Matches an RGB chain's white to a lamp by eye, while the strip follows."""

from functools import partialmethod
from typing import Any, override

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.exceptions import HomeAssistantError

from ...api import light_settings
from ...texts.markup import as_text
from ...texts.wording import explain
from . import forms
from .base import Steps

_STRIDE = 5  # A strip may be 25 steps off.
_SHOWN_MS = 600_000  # A browser that is closed leaves its dialog open.
_LAMP = vol.Schema(
    {
        vol.Required("kelvin", default=2700): forms.number(2000, 6500, "K"),
        vol.Required("brightness_pct", default=70): forms.number(20, 100, "%"),
    }
)
_CHOICES = [
    "white_much_warmer",
    "white_warmer",
    "white_cooler",
    "white_much_cooler",
    "white_much_greener",
    "white_greener",
    "white_pinker",
    "white_much_pinker",
    "white_reset",
    "white_store",
]


class WhiteSteps(Steps):
    """The white is a notification until the last step, so giving up leaves the chain as it was."""

    _lamp: dict[str, int] | None = None
    _match: dict[str, int]
    _stop_listening: CALLBACK_TYPE | None = None  # While the white shows.

    @callback
    @override
    def async_remove(self) -> None:
        """Put the chain's own light back when the dialog closes."""
        super().async_remove()
        self._async_end_white()

    @callback
    def _async_end_white(self) -> None:
        if self._stop_listening:
            self._stop_listening()
            self._stop_listening = None
            if hasattr(self.config_entry, "runtime_data"):
                ending = self.attempt(self.client.notify(self.light_id, 0))
                self.hass.async_create_task(ending)

    @callback
    def _async_give_way_to_commands(self) -> None:
        """A page that is reloaded leaves its dialog open, and the light must still obey."""
        coordinator, chain_id = self.coordinator, self.chain.id
        seen = coordinator.data.lights.get(chain_id)

        @callback
        def check() -> None:
            nonlocal seen
            before, seen = seen, coordinator.data.lights.get(chain_id)
            # The white itself may bring the power limit in, which is no command.
            if seen is not before and not (seen and before and seen.limited != before.limited):
                self._async_end_white()

        self._stop_listening = self._stop_listening or coordinator.async_add_listener(check)

    def chains_to_match(self) -> dict[int, str]:
        """The names of the chains whose white comes from red, green and blue alone."""
        if light_settings.FEATURE not in self.board.features:
            return {}
        chains = self.snapshot.chains.values()
        return {chain.id: chain.name for chain in chains if chain.chip.emitters == "RGB"}

    async def async_step_white(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Pick the chain to look at."""
        names = self.chains_to_match()
        return await self.pick("white", names, user_input, self.async_step_white_lamp)

    async def async_step_white_lamp(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask what the strip is compared with."""
        chain = self.chain
        if user_input is None:
            return self.form("white_lamp", _LAMP, last_step=False, name=chain.name)
        brightness = round(user_input["brightness_pct"] * 255 / 100)
        self._lamp = {"color": round(user_input["kelvin"]), "brightness": brightness}
        self._match = {name: chain.light[name] for name in ("white_warmth", "white_tint")}
        return await self.async_step_white_match()

    async def async_step_white_match(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the white as it is matched so far."""
        shown: dict[str, Any] = (self._lamp or {}) | self._match
        if error := await self.attempt(self.client.notify(self.chain.id, _SHOWN_MS, **shown)):
            raise AbortFlow("refused", {"reason": as_text(explain(self.hass, error))})
        self._async_give_way_to_commands()
        return self._show_choices()

    def _show_choices(self, error: HomeAssistantError | None = None) -> ConfigFlowResult:
        """A menu, since each of its choices takes one click."""
        texts = {name: f"{steps:+}" if steps else "0" for name, steps in self._match.items()}
        return self.async_show_menu(
            step_id="white_match",
            menu_options=_CHOICES,
            description_placeholders=texts | {"reason": as_text(explain(self.hass, error))},
        )

    async def _async_move(self, name: str, steps: int, _: None = None) -> ConfigFlowResult:
        most = light_settings.MOST_WHITE_STEPS
        self._match[name] = min(max(self._match[name] + steps, -most), most)
        return await self.async_step_white_match()

    async_step_white_much_warmer = partialmethod(_async_move, "white_warmth", _STRIDE)
    async_step_white_warmer = partialmethod(_async_move, "white_warmth", 1)
    async_step_white_cooler = partialmethod(_async_move, "white_warmth", -1)
    async_step_white_much_cooler = partialmethod(_async_move, "white_warmth", -_STRIDE)
    async_step_white_much_greener = partialmethod(_async_move, "white_tint", _STRIDE)
    async_step_white_greener = partialmethod(_async_move, "white_tint", 1)
    async_step_white_pinker = partialmethod(_async_move, "white_tint", -1)
    async_step_white_much_pinker = partialmethod(_async_move, "white_tint", -_STRIDE)

    async def async_step_white_reset(self, _: None = None) -> ConfigFlowResult:
        """Go back to the chip's modelled white."""
        self._match = dict.fromkeys(self._match, 0)
        return await self.async_step_white_match()

    async def async_step_white_store(self, _: None = None) -> ConfigFlowResult:
        """Store the match. If that fails, it is not lost."""
        chain = {"id": self.chain.id, "whites": light_settings.TRUE_WHITES, **self._match}
        if error := await self.attempt(self.client.put_chain(chain)):
            return self._show_choices(error)
        return self.async_abort(
            reason="white_stored", description_placeholders={"name": as_text(self.chain.name)}
        )
