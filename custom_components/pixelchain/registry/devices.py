"""Keeps the device and entity registries in step with a controller's configuration."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..api import Description, Snapshot
from ..const import DOMAIN
from .joins import join_id_of, join_of_device

STREAM_KEY = "stream"
DIRECTION_KEY = "direction"


def chain_identifier(controller_id: str, chain_id: int) -> tuple[str, str]:
    """The identifier of a chain's device, or with a segment's id, of its child device."""
    return (DOMAIN, f"{controller_id}_{chain_id}")


def unique_id(controller_id: str, light_id: int | None, key: str | None) -> str:
    """An entity's id. The device never reuses a light's number, and no edit changes it."""
    return "_".join(str(part) for part in (controller_id, light_id, key) if part is not None)


def light_id_of(entity_unique_id: str) -> int | None:
    """The light that an entity belongs to. None means the controller, or a join."""
    part = entity_unique_id.split("_")[1]
    return int(part) if part.isdigit() else None


@callback
def async_sync_registries(
    hass: HomeAssistant, entry: ConfigEntry, description: Description, snapshot: Snapshot
) -> None:
    """Add and rename devices, and remove what the controller no longer has."""
    controller_id = entry.unique_id
    assert controller_id
    devices = dr.async_get(hass)
    controller = devices.async_get_or_create(
        config_entry_id=entry.entry_id,
        identifiers={(DOMAIN, controller_id)},
        connections={(dr.CONNECTION_NETWORK_MAC, dr.format_mac(controller_id))},
        manufacturer="PixelChain",
        model=description.model,
        name=entry.title,
        sw_version=description.firmware,
    )
    _async_remove_stale_devices(devices, entry, controller.id, snapshot)
    for chain in snapshot.chains.values():
        device = devices.async_get_or_create(
            config_entry_id=entry.entry_id,
            identifiers={chain_identifier(controller_id, chain.id)},
            manufacturer="PixelChain",
            model=chain.chip.label,  # A segment's page shows this too, so it has no length.
            name=chain.name,
            via_device_id=controller.id,
        )
        for segment in chain.segments:
            devices.async_get_or_create_child(
                config_entry_id=entry.entry_id,
                identifiers={chain_identifier(controller_id, segment.id)},
                name=segment.name,
                parent_device_id=device.id,
            )

    entities = er.async_get(hass)
    known = {None, *snapshot.places()}
    unwanted = {
        unique_id(controller_id, chain.id, STREAM_KEY)
        for chain in snapshot.chains.values()
        if not any(chain.settings.get(protocol) for protocol in ("ddp", "e131", "artnet"))
    }
    unwanted |= {
        unique_id(controller_id, light_id, DIRECTION_KEY)
        for light_id, (chain, _) in snapshot.places().items()
        if chain.shape is None
    }
    for entity in er.async_entries_for_config_entry(entities, entry.entry_id):
        if light_id_of(entity.unique_id) not in known or entity.unique_id in unwanted:
            entities.async_remove(entity.entity_id)


@callback
def _async_remove_stale_devices(
    devices: dr.DeviceRegistry, entry: ConfigEntry, controller_device_id: str, snapshot: Snapshot
) -> None:
    """A device cannot change its kind or its parent, so one whose id has done so goes too."""
    assert entry.unique_id
    chains = {chain_identifier(entry.unique_id, c.id): c for c in snapshot.chains.values()}
    for device in dr.async_entries_for_config_entry(devices, entry.entry_id):
        if chain := next((chains[each] for each in device.identifiers if each in chains), None):
            segments = {chain_identifier(entry.unique_id, s.id) for s in chain.segments}
            for child in dr.async_entries_for_parent_device(devices, device.id):
                if not child.identifiers & segments:
                    devices.async_remove_device(child.id)
        elif device.id != controller_device_id and not join_of_device(device):
            devices.async_remove_device(device.id)


@callback
def async_move_to_board(hass: HomeAssistant, entry: ConfigEntry, new_id: str) -> None:
    """Hand an entry's devices and entities to a replacement board. Their names and ids stay."""
    old_id = entry.unique_id
    assert old_id
    entities = er.async_get(hass)
    for entity in er.async_entries_for_config_entry(entities, entry.entry_id):
        if not join_id_of(entity.unique_id):
            moved = new_id + entity.unique_id.removeprefix(old_id)
            entities.async_update_entity(entity.entity_id, new_unique_id=moved)

    def identifiers_of(device: dr.AnyDeviceEntry) -> set[tuple[str, str]]:
        return {(DOMAIN, new_id + name.removeprefix(old_id)) for _, name in device.identifiers}

    devices = dr.async_get(hass)
    for child in dr.async_child_entries_for_config_entry(devices, entry.entry_id):
        devices.async_update_child_device(child.id, new_identifiers=identifiers_of(child))
    for device in dr.async_entries_for_config_entry(devices, entry.entry_id):
        if join_of_device(device):
            continue
        connections = {(kind, dr.format_mac(new_id)) for kind, _ in device.connections}
        devices.async_update_device(
            device.id, new_identifiers=identifiers_of(device), new_connections=connections
        )
