"""Lights marks on a chain, for the steps that ask what the user sees."""

from typing import override

from homeassistant.core import callback
from homeassistant.data_entry_flow import AbortFlow

from ...texts.markup import as_text
from ...texts.wording import explain
from .base import Steps


class ProbingSteps(Steps):
    """The marks stand in for the chain's light."""

    _probing = False

    @callback
    @override
    def async_remove(self) -> None:
        """Put the chain's own light back when the dialog closes."""
        super().async_remove()
        if self._probing and hasattr(self.config_entry, "runtime_data"):
            self.hass.async_create_task(self.attempt(self.client.probe(self.light_id)))

    async def _async_light(self, marks: list[int], byte: int | None = None) -> None:
        self._probing = True
        if error := await self.attempt(self.client.probe(self.light_id, marks=marks, byte=byte)):
            raise AbortFlow("refused", {"reason": as_text(explain(self.hass, error))})
