"""Starts the stored plan, at boot."""

import sys

from pixelchain.config.visiting import buses
from pixelchain.config.visiting.adjusting import follow_relay
from pixelchain.config.visiting.applying import switch
from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.system.health import problems
from pixelchain.system.visiting.recovery import SAFE_MODE_AFTER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.installation import Installation
    from pixelchain.system.supervisor import Supervisor


def _blank(installation: Installation) -> None:
    for config, bus in zip(installation.plan["running"], installation.plan["buses"]):
        try:
            wire = make_encoder(config).wire
            output = buses.open_output(installation, config, bus, len(wire))
            output.write(wire)
            buses.release(output, config)
        except Exception as error:
            sys.print_exception(error)


def run(installation: Installation, supervisor: Supervisor) -> None:
    if not problems.get("board"):
        failure = switch(installation, installation.plan, not supervisor.keeps_states)
        if failure:
            sys.print_exception(failure)
    elif "relay" in installation.plan["config"]:
        follow_relay(installation)
    # If safe mode has failed too, even the dark frame may be the cause.
    elif supervisor.failed_boots == SAFE_MODE_AFTER + 1:
        _blank(installation)
