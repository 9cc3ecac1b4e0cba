"""Puts the LEDs out, and starts again with no settings."""

import machine

from pixelchain.config.visiting import buses
from pixelchain.system.visiting import recovery

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.installation import Installation
    from pixelchain.system.supervisor import Supervisor


def run(installation: Installation, supervisor: Supervisor) -> None:
    for chain in installation.chains:
        buses.close_output(installation, chain)
    if installation.renderer.relay:
        installation.renderer.relay.release()
    recovery.begin_factory_reset()
    supervisor.before_restart = None
    supervisor.prepare_restart("requested")
    machine.reset()
