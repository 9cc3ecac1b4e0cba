"""The device and the entities of a join. They belong to one of the controllers that it has parts on."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN

LIGHT_KEY = "light"
_PREFIX = "join-"


def join_identifier(join_id: int) -> tuple[str, str]:
    """That of a join's device."""
    return (DOMAIN, f"{_PREFIX}{join_id}")


def join_unique_id(join_id: int, key: str) -> str:
    """It names no board, so that it outlasts each of them."""
    return f"{_PREFIX}{join_id}_{key}"


def join_id_of(name: str) -> int | None:
    """The join that an entity's unique id, or a device's identifier, belongs to."""
    return int(name.removeprefix(_PREFIX).partition("_")[0]) if name.startswith(_PREFIX) else None


def join_of_device(device: dr.AnyDeviceEntry) -> int | None:
    """None for the device of a controller, a chain or a segment."""
    return next(filter(None, (join_id_of(name) for _, name in device.identifiers)), None)


@callback
def async_join_devices(hass: HomeAssistant) -> dict[int, dr.DeviceEntry]:
    """By the join's id."""
    return {
        join_id: device
        for entry in hass.config_entries.async_entries(DOMAIN)
        for device in dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
        if (join_id := join_of_device(device))
    }


@callback
def async_hand_over(hass: HomeAssistant, device: dr.DeviceEntry, entry: ConfigEntry) -> None:
    """Give a join to another controller. The entities go first, or the move would delete them."""
    entities = er.async_get(hass)
    for each in er.async_entries_for_device(entities, device.id, include_disabled_entities=True):
        entities.async_update_entity(each.entity_id, config_entry_id=entry.entry_id)
    dr.async_get(hass).async_update_device(device.id, new_config_entry_id=entry.entry_id)


@callback
def async_register(hass: HomeAssistant, entry: ConfigEntry, join_id: int, name: str) -> None:
    """Add or rename a join's device, as one of this controller's."""
    device = async_join_devices(hass).get(join_id)
    if device and device.config_entry_id != entry.entry_id:
        async_hand_over(hass, device, entry)
    dr.async_get(hass).async_get_or_create(
        config_entry_id=entry.entry_id,
        identifiers={join_identifier(join_id)},
        manufacturer="PixelChain",
        model="Joined light",
        name=name,
    )
