"""Adding, editing and removing a chain."""

from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr

from ...api import light_settings
from ...errors import invalid
from ...registry.devices import chain_identifier
from ...texts.changes import describe_chain
from ...texts.joins import leaving_joins
from ...texts.markup import as_text
from ...texts.wording import explain, phrase
from ..selectors import free_pins
from . import forms, light_fields, power
from .base import NO_FIELDS, Steps

# The refusals that the first page can mend.
_ABOUT_BASICS = (
    "fits_",
    "name_in_use",
    "no_memory",
    "segment_outside",
    "shape_",
    "too_many_pixels",
)


def _about_basics(error: HomeAssistantError) -> bool:
    field = (error.translation_placeholders or {}).get("field")
    return str(error.translation_key).startswith(_ABOUT_BASICS) or field in ("name", "pixels")


class ChainSteps(Steps):
    """Two pages, because the chip decides which pins and settings there are."""

    _basics: dict[str, Any]
    _wiring: dict[str, Any] | None = None
    _warned_pin: int | None = None

    async def async_step_add_chain(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Start with a chain that works as it is."""
        name = forms.unused_name(self.chain_names().values(), phrase(self.hass, "new_chain"))
        self._basics = forms.new_chain(self.board, name, self.snapshot.room)
        return self._show_basics()

    async def async_step_edit_chain(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the chain to edit."""
        return await self.pick("edit_chain", self.chain_names(), user_input, self.async_step_chain)

    async def async_step_chain(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the name, the chip and the length."""
        if user_input is None:
            self._basics = self.chain.settings if self.light_id else self._basics
            return self._show_basics()
        if user_input["chip"] != self._basics["chip"]:
            self._wiring = None
        self._basics = {field: forms.whole(value) for field, value in user_input.items()}
        return await self.async_step_wiring()

    def _show_basics(self, error: HomeAssistantError | None = None) -> ConfigFlowResult:
        schema = forms.basics(self.board, self._basics, is_new=not self.light_id)
        room = self.room("room_to_grow" if self.light_id else "room_for_chain")
        return self.form("chain", schema, self._basics, error, False, room=room)

    async def async_step_wiring(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the pins and the supply, and hand the whole chain to the device."""
        chip, pixels, error = self.board.chips[self._basics["chip"]], self._basics["pixels"], None
        others = [chain for chain in self.snapshot.chains.values() if chain.id != self.light_id]
        strips = [(chip, int(pixels)), *((chain.chip, chain.pixels) for chain in others)]
        supply_ma = power.suggestion(self.snapshot, strips)
        edited = self.chain if self.light_id else None
        has_light = light_settings.FEATURE in self.board.features
        if user_input is not None:
            self._wiring = user_input
            chain = {field: self._basics[field] for field in ("name", "chip", "pixels")}
            chain |= forms.from_wiring_form(user_input, self.board, chip)
            chain |= light_fields.to_send(user_input, edited, chip) if has_light else {}
            error = self._pin_warning(chain)
            if not (
                error := error
                or await self._async_put_chain(chain, power.chosen(user_input, supply_ma))
            ):
                return (
                    self.done() if self.light_id else await self._async_welcome(chain["data_pin"])
                )
            if _about_basics(error):
                return self._show_basics(error)
        free = free_pins(self.board, self.taken_pins(self.light_id), self.board.pins)
        if len(free) < 1 + chip.clocked:
            return self.async_abort(reason="no_pin")
        own = [pin for pin in self.chain.pins if pin in free] if self.light_id else []
        stored = forms.to_wiring_form(edited.settings, edited.chip.order, chip) if edited else None
        light = light_fields.to_start_with(edited, chip)
        light |= light_fields.typed(self._wiring) if self._wiring else {}
        on_page = power.fields(supply_ma) | (light_fields.on_page(chip, light) if has_light else {})
        folded = light_fields.folded(chip, light) if has_light else {}
        worst_ma = chip.worst_case_ma(pixels, light)
        return self.form(
            "wiring",
            forms.wiring(self.board, chip, free, own, on_page, folded),
            self._wiring or stored,
            error,
            worst_ma=worst_ma,
            total_ma=worst_ma + sum(each.worst_case_ma for each in others),
            chip_ma=chip.pixel_ma,
            volts=chip.volts,
        )

    def _pin_warning(self, chain: dict[str, Any]) -> HomeAssistantError | None:
        """Warn once of a pin that would newly cost the serial console or the BOOT button."""
        new_pins = {chain["data_pin"], chain.get("clock_pin")} - self.taken_pins()
        pin = min((pin for pin in self.board.led_only_pins if pin in new_pins), default=None)
        warned, self._warned_pin = self._warned_pin, pin
        if pin in (None, warned):
            return None
        return invalid("console_pin" if pin in self.board.console_pins else "boot_pin", pin=pin)

    async def _async_put_chain(
        self, chain: dict[str, Any], supply_ma: Any
    ) -> HomeAssistantError | None:
        own_id = {"id": self.light_id} if self.light_id else {}
        return await self.attempt(self.client.put_chain(chain | own_id, supply_ma=supply_ma))

    async def _async_welcome(self, data_pin: int) -> ConfigFlowResult:
        """Put a new chain in its area, light it, and link to it."""
        chains = self.snapshot.chains.values()
        self.light_id = next((chain.id for chain in chains if chain.pins[0] == data_pin), 0)
        devices = dr.async_get(self.hass)
        device = devices.async_get_or_create(
            config_entry_id=self.config_entry.entry_id,
            identifiers={chain_identifier(self.coordinator.id, self.chain.id)},
        )
        if "area" in self._basics:
            devices.async_update_device(device.id, area_id=self._basics["area"])
        error = await self.attempt(self.client.set(self.light_id, on=True))
        texts = {"name": self._basics["name"], "reason": explain(self.hass, error)}
        return self.async_abort(
            reason="chain_added_dark" if error else "chain_added",
            description_placeholders={name: as_text(text) for name, text in texts.items()}
            | {"path": f"/config/devices/device/{device.id}"},
        )

    async def async_step_remove_chain(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pick the chain to remove."""
        confirm = self.async_step_confirm_remove_chain
        return await self.pick(
            "remove_chain", self.chain_names(), user_input, confirm, always_ask=True
        )

    async def async_step_confirm_remove_chain(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Name what would go, and remove it on confirmation."""
        chain, error = self.chain, None
        if user_input is not None and not (
            error := await self.attempt(self.client.remove_chain(chain.id))
        ):
            return self.done()
        goes = describe_chain(self.hass, self.board, chain.settings)
        joins = leaving_joins(self.hass, [chain, *chain.segments])
        return self.form("confirm_remove_chain", NO_FIELDS, None, error, goes=goes, joins=joins)
