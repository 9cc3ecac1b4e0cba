"""The repairs that a restart mends."""

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant

from .api import PixelChainError
from .const import DOMAIN


class RestartFlow(ConfirmRepairFlow):
    """Restarts the controller once the user has read what happened."""

    def __init__(self, entry_id: object) -> None:
        """Remember which controller."""
        self._entry_id = entry_id

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Restart on confirmation."""
        if user_input is not None and not await self._async_restart():
            return self.async_abort(reason="cannot_connect")
        return await super().async_step_confirm(user_input)

    async def _async_restart(self) -> bool:
        for entry in self.hass.config_entries.async_loaded_entries(DOMAIN):
            if entry.entry_id == self._entry_id:
                try:
                    await entry.runtime_data.client.request("restart")
                except PixelChainError:
                    return False
                return True
        return False


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, str | int | float | None] | None
) -> RepairsFlow:
    """Make the flow for one of our fixable repairs."""
    return RestartFlow((data or {}).get("entry_id"))
