"""PixelChain: chains of addressable LEDs on an ESP32."""

from homeassistant.const import CONF_API_KEY, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.typing import ConfigType

from .actions import async_setup_services
from .const import DOMAIN
from .coordinator import PixelChainConfigEntry, PixelChainCoordinator
from .health.issues import async_clear_issues, async_tell_of_unreadable
from .joins.editing import async_put
from .joins.keeper import async_join_keeper
from .lighting.origins import async_setup_origins
from .lighting.picture_keeper import async_keep_pictures
from .lighting.shared_clock import async_keep_in_step
from .registry.joins import join_of_device
from .registry.removal import async_remove_light
from .storage.copies import async_get_copies
from .voice.sentences import async_setup_sentences
from .web.backup_file import BackupView
from .web.card import async_setup_card
from .web.patterns import async_setup_patterns_api
from .web.studio import async_setup_effects_api
from .web.studio_panel import async_setup_panel

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = (
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.EVENT,
    Platform.LIGHT,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.UPDATE,
)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions, Assist's sentences and the dashboard card."""
    async_setup_origins(hass)
    async_setup_services(hass)
    async_setup_sentences(hass)
    async_setup_effects_api(hass)
    async_setup_patterns_api(hass)
    hass.http.register_view(BackupView)
    await async_setup_card(hass)
    await async_setup_panel(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: PixelChainConfigEntry) -> bool:
    """Connect to a controller."""
    copies = await async_get_copies(hass)
    async_tell_of_unreadable(hass, copies)
    entry.runtime_data = coordinator = PixelChainCoordinator(hass, entry, copies)
    await coordinator.async_start()
    with coordinator.adding_entities():
        await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    async_keep_in_step(hass, entry)
    async_keep_pictures(hass, entry)
    await async_join_keeper(hass).async_arrive(entry)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: PixelChainConfigEntry) -> bool:
    """Unload a controller. Its coordinator disconnects by itself."""
    unloaded = await hass.config_entries.async_unload_platforms(entry, PLATFORMS)
    await async_join_keeper(hass).async_leave(entry)
    return unloaded


async def async_remove_entry(hass: HomeAssistant, entry: PixelChainConfigEntry) -> None:
    """Drop the repairs of a controller that was deleted. Its copy stays, for adding it again."""
    copies = await async_get_copies(hass)
    async_clear_issues(hass, entry, copies)
    if entry.data and not (copy := copies.of(str(entry.unique_id))).can_claim:
        copy.key = entry.data[CONF_API_KEY]  # Older firmware has no other way back in.
        copies.async_save_soon()


async def async_remove_config_entry_device(
    hass: HomeAssistant, entry: PixelChainConfigEntry, device: dr.AnyDeviceEntry
) -> bool:
    """Deleting a chain's, a segment's or a join's device removes it from the boards."""
    if (coordinator := getattr(entry, "runtime_data", None)) is None or not coordinator.data:
        return False
    if join_id := join_of_device(device):  # Its parts stay, each as a light of its own.
        await async_put(hass, join_id, str(device.name), [])
        return True
    return await async_remove_light(coordinator.client, device, coordinator.deletable_until)
