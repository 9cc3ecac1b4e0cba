"""Starts the stored plan, at boot."""

import sys

from pixelchain.config.visiting import buses
from pixelchain.config.visiting.adjusting import follow_relay
from pixelchain.config.visiting.applying import switch
from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.system import jobs
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems
from pixelchain.system.paging import visit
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


def _mark(installation: Installation) -> None:
    try:
        visit(jobs.MARKS, installation, installation.marks, True)
    except Refused:  # The board has less room than it had, and the lights come first.
        installation.marks = ()


def run(installation: Installation, supervisor: Supervisor) -> None:
    if not problems.get("board"):
        failure = switch(installation, installation.plan, not supervisor.keeps_states)
        if failure:
            sys.print_exception(failure)
        if installation.marks:
            _mark(installation)
    elif "relay" in installation.plan["config"]:
        follow_relay(installation)
    # If safe mode has failed too, even the dark frame may be the cause.
    elif supervisor.failed_boots == SAFE_MODE_AFTER + 1:
        _blank(installation)
