"""The controller's fixed address."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from ...api import fixed_address
from ...api.fixed_address import BadAddressError, FixedAddress
from ...errors import invalid
from ..addresses import holder_of
from .base import Steps

_FIELDS = vol.Schema(
    {vol.Optional(name): selector.TextSelector() for name in ("address", "mask", "gateway")}
)
_USUAL_MASK = "255.255.255.0"


class AddressSteps(Steps):
    """The board hangs up after a change, and the coordinator looks for it at the new address."""

    async def async_step_address(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Set the address, or with none, leave it to the router."""
        if fixed_address.FEATURE not in self.board.features:
            return self.async_abort(reason="needs_update")
        old = self.snapshot.fixed_address
        if user_input is None:
            return self.form("address", _FIELDS, old.to_json() if old else {"mask": _USUAL_MASK})
        try:
            new = self._read(user_input)
        except HomeAssistantError as refusal:
            return self._refused(user_input, refusal)
        if new == old:
            return self.done()
        if error := await self.attempt(self.client.set_address(new)):
            return self._refused(user_input, error)
        if new is None:
            return self.async_abort(reason="address_removed")
        return self.async_abort(reason="address_set", description_placeholders=new.to_json())

    def _refused(self, typed: dict[str, str], error: HomeAssistantError) -> ConfigFlowResult:
        """The form again, with the error at the field that it is about."""
        result = self.form("address", _FIELDS, typed, error)
        if (field := (error.translation_placeholders or {}).get("field", "")) in _FIELDS.schema:
            result["errors"] = {field: "refused"}
        return result

    def _read(self, typed: dict[str, str]) -> FixedAddress | None:
        if not typed.get("address", "").strip():
            return None
        mask, gateway = typed.get("mask") or _USUAL_MASK, typed.get("gateway", "")
        try:
            new = FixedAddress.parse(typed["address"], mask, gateway)
        except BadAddressError as error:
            raise invalid(error.code, **error.details) from error
        own = self.coordinator
        if other := holder_of(self.hass, own.keeper.copies, new.address, {own.id}):
            raise invalid(
                "address_in_use", field="address", address=new.address, controller=other.title
            )
        return new
