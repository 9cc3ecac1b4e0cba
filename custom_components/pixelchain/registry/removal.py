"""Deleting a chain's or a segment's device, which erases it from the board."""

from time import monotonic

from homeassistant.helpers import device_registry as dr

from ..api import Client
from ..errors import invalid, translated_errors
from .devices import chain_identifier

CONFIRM_WITHIN_S = 120


async def async_remove_light(
    client: Client, device: dr.AnyDeviceEntry, deletable_until: dict[int, float]
) -> bool:
    """Home Assistant's own question does not say what would go, so the first try only warns."""
    for light_id, (chain, place) in client.snapshot.places().items():
        if chain_identifier(str(client.device_id), light_id) not in device.identifiers:
            continue
        if monotonic() > deletable_until.get(light_id, 0):
            deletable_until[light_id] = monotonic() + CONFIRM_WITHIN_S
            key = "erases_chain" if place is chain else "erases_segment"
            joins = [place.join, *(each.join for each in chain.segments if place is chain)]
            if join := next(filter(None, joins), None):
                raise invalid(f"{key}_of_join", name=place.name, join=join.name)
            raise invalid(key, name=place.name)
        with translated_errors():
            if place is chain:
                await client.remove_chain(light_id)
            else:
                kept = [segment.settings for segment in chain.segments if segment is not place]
                await client.put_chain({"id": chain.id, "segments": kept})
        return True
    return False
