"""Frees the memory of every source, fade and overlay, until lighting_up.py. The LEDs hold their light."""

from pixelchain.lights.visiting import room

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.installation import Installation


def run(installation: Installation) -> None:
    for chain in installation.chains:
        for light in chain.lights:
            room.release(chain, light)
        for zone in chain.strip.zones:
            zone.dimming = None
            if zone.overlay:
                zone.overlay = zone.beneath = None
