"""Frees the memory of every source, fade and overlay, until lighting_up.py. The LEDs hold their light."""

from pixelchain.lights.visiting import room
from pixelchain.system import jobs, memory
from pixelchain.system.paging import visit
from pixelchain.system.scheduler import collect

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.installation import Installation


def free_up(installation: Installation, needed_bytes: int) -> int:
    """For a large job: release them if less is free than it needs. Return what was free."""
    collect()
    free_bytes = memory.free_bytes(installation.heap_bytes)
    if free_bytes < needed_bytes:
        visit(jobs.RELEASING, installation)
    return free_bytes


def run(installation: Installation) -> None:
    for chain in installation.chains:
        for light in chain.lights:
            room.release(chain, light)
        for zone in chain.strip.zones:
            zone.dimming = None
            if zone.overlay:
                zone.overlay = zone.beneath = None
