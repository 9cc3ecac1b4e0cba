"""Times the presses of the BOOT button. provisioning/visiting/pressing.py says what they do."""

import sys
from time import ticks_diff, ticks_ms

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

    from pixelchain.hints import Job, Steps
    from pixelchain.system.identity import Identity

_POLL_MS = const(100)
_CLAIM_POLL_MS = const(20)  # Quick enough to count presses.
_HOLD_MS = const(3000)
_STUCK_MS = const(30_000)


def watch(pin: Pin, identity: Identity, pressed: Job, shared: bool) -> Steps[None]:
    """`pressed` is told how long a press lasted, or None at the moment that it becomes a hold."""
    held_ms = _STUCK_MS  # A button that is down from the start counts as stuck.
    while True:
        before_ms, last_ms = held_ms, ticks_ms()
        yield _CLAIM_POLL_MS if identity.claim_left_ms else _POLL_MS
        held_ms = 0 if pin.value() else min(held_ms + ticks_diff(ticks_ms(), last_ms), _STUCK_MS)
        try:
            if before_ms < _HOLD_MS <= held_ms:
                pressed(shared, None)
            # On release: a serial adapter can hold this pin down for as long as its port is open.
            elif not held_ms and 0 < before_ms < _STUCK_MS:
                pressed(shared, before_ms)
        except Exception as error:
            sys.print_exception(error)
