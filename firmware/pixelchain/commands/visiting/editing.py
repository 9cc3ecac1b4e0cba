"""Takes an edit through its jobs. They come one after another, so that each needs little memory."""

import gc

from micropython import const

from pixelchain.commands.status import snapshot
from pixelchain.lights.visiting import room
from pixelchain.system import jobs, memory
from pixelchain.system.health import problems
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation
    from pixelchain.system.supervisor import Supervisor

_LIVE_EDIT_BYTES = const(26_000)  # With less free, an edit is only stored, and the board restarts.


def _drop_sources(installation: Installation) -> None:
    """Free their memory, and that of the fades. The LEDs hold their light meanwhile."""
    for chain in installation.chains:
        for light in chain.lights:
            room.release(chain, light)
        for zone in chain.strip.zones:
            zone.dimming = None
            if zone.overlay:
                zone.overlay = zone.beneath = None


def run(
    installation: Installation,
    supervisor: Supervisor,
    start_services: Callable[[], None],
    message: Json,
) -> Json:
    gc.collect()
    full = memory.free_bytes(supervisor.heap_bytes) < _LIVE_EDIT_BYTES
    if full:
        _drop_sources(installation)
    try:
        config = visit(jobs.CONFIGURING, installation, message)
        plan = visit(jobs.PLANNING, installation, config)
        full = full or "needs_restart" in plan
        if full or problems.get("board"):
            visit(jobs.STORING, installation, plan)
        else:
            for chain in installation.chains:
                if chain.probed_pixels:
                    installation.end_probe(chain)
            try:
                full = not visit(jobs.APPLYING, installation, supervisor, plan)
            finally:
                start_services()
    finally:
        visit(jobs.LIGHTING_UP, installation)
    reply: Json = {"changes": snapshot(installation, supervisor)}
    if full:
        supervisor.restart_soon("edit")
        reply["restarting"] = True
    return reply
