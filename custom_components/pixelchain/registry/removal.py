"""Deleting a chain's or a segment's device, which erases it from the board."""

from time import monotonic

from homeassistant.helpers import device_registry as dr

from ..coordinator import PixelChainCoordinator
from ..errors import invalid, translated_errors
from .devices import chain_identifier

CONFIRM_WITHIN_S = 120


async def async_remove_light(coordinator: PixelChainCoordinator, device: dr.AnyDeviceEntry) -> bool:
    """Home Assistant's own question does not say what would go, so the first try only warns."""
    for light_id, (chain, place) in coordinator.places.items():
        if chain_identifier(coordinator.id, light_id) not in device.identifiers:
            continue
        if monotonic() > coordinator.deletable_until.get(light_id, 0):
            coordinator.deletable_until[light_id] = monotonic() + CONFIRM_WITHIN_S
            raise invalid("erases_chain" if place is chain else "erases_segment", name=place.name)
        with translated_errors():
            if place is chain:
                await coordinator.client.request("remove_chain", chain_id=light_id)
            else:
                kept = [segment.settings for segment in chain.segments if segment is not place]
                await coordinator.client.request(
                    "put_chain", chain={"id": chain.id, "segments": kept}
                )
        return True
    return False
