"""The BOOT button: a press for pairing, a hold for the set-up network, a long one for a reset."""

from time import ticks_ms

from micropython import const

from pixelchain.system import jobs
from pixelchain.system.identity import PAIRING_MS
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job
    from pixelchain.lights.installation import Installation
    from pixelchain.system.identity import Identity
    from pixelchain.system.supervisor import Supervisor

_RESET_HOLD_MS = const(10_000)
_SHARED_FROM_S = const(60)  # Until this long after the start, holds count all the same.


def run(
    installation: Installation,
    supervisor: Supervisor,
    identity: Identity,
    open_portal: Job,
    shared: bool,
    held_ms: int | None,
) -> None:
    """A `shared` button also dims a light, so a hold is no sign of anything else."""
    holds_count = not shared or supervisor.uptime_s < _SHARED_FROM_S
    if held_ms is None:
        if holds_count:
            open_portal()
        return
    identity.pairing_left_ms = PAIRING_MS
    if identity.claim_left_ms:
        identity.presses_ms = identity.presses_ms[-2:] + [ticks_ms()]
    if holds_count and held_ms >= _RESET_HOLD_MS:
        visit(jobs.FACTORY_RESET, installation, supervisor)
