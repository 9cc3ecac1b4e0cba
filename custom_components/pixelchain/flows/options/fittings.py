"""The relay that switches the LEDs' supply, and the buttons on the board."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from ...api import gestures
from ...errors import failure
from ...texts.wording import phrase
from ..selectors import free_pins, labelled, pin_labels, pin_list
from . import forms
from .base import NO_FIELDS, Steps

MOST_BUTTONS = 4
_NO_PIN = "none"
_EVERY_CHAIN = "all"
_AS_USUAL = "default"
_PRESET = "preset:"


def _option_of(choice: object) -> str:
    name = gestures.preset_of(choice)
    return _PRESET + name if name else str(choice or _AS_USUAL)


def _with_gestures(button: dict[str, Any]) -> dict[str, Any]:
    """With the form's options as the board stores them. A switch has no gestures."""
    stored = {key: value for key, value in button.items() if key not in gestures.GESTURES}
    for gesture in gestures.GESTURES if button["kind"] == "button" else ():
        option = button.get(gesture, _AS_USUAL)
        if option != _AS_USUAL:
            named = option.startswith(_PRESET)
            stored[gesture] = {"preset": option.removeprefix(_PRESET)} if named else option
    return stored


class FittingSteps(Steps):
    """`light_id` is the button that is edited: buttons and lights share one range of ids."""

    def _barred_pins(self) -> set[int]:
        """The console's pins move while the board starts, which would work a relay or a button."""
        return self.taken_pins(self.light_id) | set(self.board.console_pins)

    async def async_step_relay(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Set the relay up, or take it away."""
        old, error = self.snapshot.config.get("relay") or {}, None
        if user_input is not None:
            relay = None
            if user_input["pin"] != _NO_PIN:
                relay = {
                    "pin": int(user_input["pin"]),
                    "active_high": user_input["active_high"],
                    "settle_ms": forms.whole(user_input["settle_ms"]),
                    "off_delay_ms": round(user_input["off_delay_s"] * 1000),
                }
            if not (error := await self.attempt(self.client.set_relay(relay))):
                return self.done()
        barred = self._barred_pins() | set(self.board.led_only_pins)
        free = free_pins(self.board, barred - {old.get("pin")}, self.board.pins)
        pins = {_NO_PIN: phrase(self.hass, "no_relay")} | pin_labels(self.board, free)
        off_delay_s = old.get("off_delay_ms", 1000) / 1000
        fields = {
            vol.Required("pin", default=str(old.get("pin", _NO_PIN))): labelled(pins),
            vol.Required("active_high", default=old.get("active_high", True)): bool,
            vol.Required("settle_ms", default=old.get("settle_ms", 50)): forms.number(
                0, 5000, "ms"
            ),
            vol.Required("off_delay_s", default=off_delay_s): forms.number(0, 600, "s", 0.001),
        }
        return self.form("relay", vol.Schema(fields), user_input, error)

    def _button_names(self) -> dict[int, str]:
        return {button["id"]: button["name"] for button in self.buttons}

    def _picked_button(self) -> dict[str, Any]:
        button = next((each for each in self.buttons if each["id"] == self.light_id), {})
        if self.light_id and not button:
            raise AbortFlow("gone")
        return button

    async def _async_put_button(self, new: list[dict[str, Any]]) -> HomeAssistantError | None:
        """Replace the picked button, if there is one, with these."""
        kept = [button for button in self.buttons if button["id"] != self.light_id]
        return await self.attempt(self.client.set_buttons(kept + new))

    def _gesture_field(self, gesture: str, choice: object) -> tuple[Any, Any]:
        """A preset that was deleted stays on offer, so that another edit leaves the choice alone."""
        hass, chosen = self.hass, gestures.preset_of(choice)
        options = {
            _AS_USUAL: phrase(hass, f"usual_{gesture}"),
            gestures.NEXT_PRESET: phrase(hass, "next_preset"),
        }
        for name in self.snapshot.library.of("preset"):
            options[_PRESET + name] = phrase(hass, "named_preset", name=name)
        for name in self.snapshot.library.of("playlist"):
            options[_PRESET + name] = phrase(hass, "named_playlist", name=name)
        if chosen:
            options.setdefault(_PRESET + chosen, phrase(hass, "deleted_preset", name=chosen))
        return vol.Required(gesture, default=_option_of(choice)), labelled(options)

    async def async_step_add_button(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Start with a button that switches every chain."""
        return await self.async_step_button()

    async def async_step_edit_button(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the button to edit."""
        names = self._button_names()
        return await self.pick("edit_button", names, user_input, self.async_step_button)

    async def async_step_button(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask how it is wired, and which light it works."""
        old, error = self._picked_button(), None
        if user_input is not None:
            light = None if user_input["light"] == _EVERY_CHAIN else int(user_input["light"])
            new = _with_gestures(old | user_input | {"pin": int(user_input["pin"]), "light": light})
            if new.keys() & gestures.GESTURES and gestures.FEATURE not in self.board.features:
                error = failure(
                    "needs_newer_firmware",
                    controller=self.coordinator.config_entry.title,
                    action=phrase(self.hass, "button_presets"),
                )
            elif not (error := await self._async_put_button([new])):
                return self.done()
        free = free_pins(self.board, self._barred_pins(), self.board.input_pins)
        if not free:
            return self.async_abort(reason="no_pin")
        # A pin that only reads has no pull-up of its own, so it makes a poor default.
        pin = old.get("pin", next((each for each in free if each in self.board.pins), free[0]))
        lights = {
            _EVERY_CHAIN: phrase(self.hass, "every_chain"),
            "0": phrase(self.hass, "no_light"),
        }
        lights |= {
            str(light_id): place.name if place is chain else f"{chain.name}: {place.name}"
            for light_id, (chain, place) in self.coordinator.places.items()
        }
        name = forms.unused_name(self._button_names().values(), phrase(self.hass, "new_button"))
        kinds = forms.translated("button_kind", ("button", "switch"))
        light_id = _EVERY_CHAIN if old.get("light") is None else str(old["light"])
        fields = {
            vol.Required("name", default=old.get("name", name)): selector.TextSelector(),
            vol.Required("pin", default=str(pin)): pin_list(self.board, free),
            vol.Required("kind", default=old.get("kind", "button")): kinds,
            vol.Required("light", default=light_id): labelled(lights),
            **dict(self._gesture_field(each, old.get(each)) for each in gestures.GESTURES),
            vol.Required("active_high", default=old.get("active_high", False)): bool,
        }
        return self.form("button", vol.Schema(fields), user_input, error)

    async def async_step_remove_button(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the button to remove."""
        confirm = self.async_step_confirm_remove_button
        return await self.pick(
            "remove_button", self._button_names(), user_input, confirm, always_ask=True
        )

    async def async_step_confirm_remove_button(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Name the button, and remove it on confirmation."""
        name, error = self._picked_button()["name"], None
        if user_input is not None and not (error := await self._async_put_button([])):
            return self.done()
        return self.form("confirm_remove_button", NO_FIELDS, None, error, name=name)
