"""Takes an edit through its jobs. They come one after another, so that each needs little memory."""

import gc

from micropython import const

from pixelchain.commands.status import snapshot
from pixelchain.system import memory
from pixelchain.system.health import problems

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job, Json
    from pixelchain.lights.installation import Installation
    from pixelchain.system.supervisor import Supervisor

_LIVE_EDIT_BYTES = const(26_000)  # With less free, an edit is only stored, and the board restarts.


def _drop_sources(installation: Installation) -> None:
    """Free their memory, and that of the fades. The LEDs hold their light meanwhile."""
    for chain in installation.chains:
        for light in chain.lights:
            light.source = None
        for zone in chain.strip.zones:
            zone.source = chain.strip.canvas
            zone.dimming = zone.mixing = None
            if zone.overlay:
                zone.overlay = zone.beneath = None


def run(
    installation: Installation, supervisor: Supervisor, job: Job, start_services: Job, message: Json
) -> Json:
    gc.collect()
    full = memory.free_bytes(supervisor.heap_bytes) < _LIVE_EDIT_BYTES
    if full:
        _drop_sources(installation)
    try:
        config = job("pixelchain.commands.visiting.configuring")(installation, message)
        plan = job("pixelchain.config.visiting.planning")(installation, config)
        full = full or "needs_restart" in plan
        if full or problems.get("board"):
            job("pixelchain.config.visiting.storing")(installation, plan)
        else:
            for chain in installation.chains:
                if chain.probed_pixels:
                    installation.probe(chain, None, None)
            try:
                full = not job("pixelchain.config.visiting.applying")(
                    installation, supervisor, plan
                )
            finally:
                start_services()
    finally:
        job("pixelchain.lights.visiting.lighting_up")(installation)
    reply: Json = {"changes": snapshot(installation, supervisor)}
    if full:
        supervisor.restart_soon("edit")
        reply["restarting"] = True
    return reply
