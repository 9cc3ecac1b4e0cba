"""PixelChain: chains of addressable LEDs on an ESP32."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.typing import ConfigType

from .backup_file import BackupView
from .card import async_setup_card
from .const import DOMAIN
from .coordinator import PixelChainConfigEntry, PixelChainCoordinator
from .errors import translated_errors
from .issues import async_clear_issues
from .registry import chain_identifier
from .services import async_setup_services

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = (
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.LIGHT,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.UPDATE,
)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions and the dashboard card."""
    async_setup_services(hass)
    hass.http.register_view(BackupView)
    await async_setup_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: PixelChainConfigEntry) -> bool:
    """Connect to a controller."""
    entry.runtime_data = coordinator = PixelChainCoordinator(hass, entry)
    await coordinator.async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: PixelChainConfigEntry) -> bool:
    """Unload a controller. Its coordinator disconnects by itself."""
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: PixelChainConfigEntry) -> None:
    """Drop the repairs of a controller that was deleted."""
    async_clear_issues(hass, entry)


async def async_remove_config_entry_device(
    hass: HomeAssistant, entry: PixelChainConfigEntry, device: dr.DeviceEntry
) -> bool:
    """Deleting a chain's device removes the chain from its controller."""
    if (coordinator := getattr(entry, "runtime_data", None)) is None or not coordinator.data:
        return False
    for chain_id in coordinator.data.chains:
        if chain_identifier(coordinator.id, chain_id) in device.identifiers:
            with translated_errors():
                await coordinator.client.request("remove_chain", chain_id=chain_id)
            return True
    return False
