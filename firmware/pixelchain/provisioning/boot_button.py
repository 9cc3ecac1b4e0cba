"""The BOOT button: a press for pairing, a hold for the set-up network, a long one for a reset."""

import sys
from time import ticks_diff, ticks_ms

from machine import Pin
from micropython import const

from pixelchain.system.identity import PAIRING_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job, Steps
    from pixelchain.system.identity import Identity

_POLL_MS = const(100)
_CLAIM_POLL_MS = const(20)  # Quick enough to count presses.
_PORTAL_HOLD_MS = const(3000)
_RESET_HOLD_MS = const(10_000)
_STUCK_HOLD_MS = const(30_000)
_SHARED_FROM_MS = const(60_000)  # Until this long after the start, holds count all the same.


class BootButton:
    open_portal: Job
    factory_reset: Job
    shared = False  # It also dims a light, so a long hold is no sign of anything else.
    _age_ms = 0

    def __init__(self, pin: int, identity: Identity) -> None:
        self._pin = Pin(pin, Pin.IN, Pin.PULL_UP)
        self._identity = identity
        self._held_ms = _STUCK_HOLD_MS  # A button that is down from the start counts as stuck.

    def watch(self) -> Steps[None]:
        last_ms = ticks_ms()
        while True:
            yield _CLAIM_POLL_MS if self._identity.claim_left_ms else _POLL_MS
            elapsed_ms, last_ms = ticks_diff(ticks_ms(), last_ms), ticks_ms()
            try:
                self._look(elapsed_ms)
            except Exception as error:
                sys.print_exception(error)

    def _look(self, elapsed_ms: int) -> None:
        held_ms, identity = self._held_ms, self._identity
        self._age_ms = min(self._age_ms + elapsed_ms, _SHARED_FROM_MS)
        if not self._pin.value():
            longest_ms = _STUCK_HOLD_MS
            if self.shared and self._age_ms == _SHARED_FROM_MS:
                longest_ms = _PORTAL_HOLD_MS - 1
            self._held_ms = min(held_ms + elapsed_ms, longest_ms)
            if held_ms < _PORTAL_HOLD_MS <= self._held_ms:
                self.open_portal()
            return
        self._held_ms = 0
        # On release only: a serial adapter can hold this pin down for as long as its port is open.
        if 0 < held_ms < _STUCK_HOLD_MS:
            identity.pairing_left_ms = PAIRING_MS
            if identity.claim_left_ms:
                identity.presses_ms = identity.presses_ms[-2:] + [ticks_ms()]
        if _RESET_HOLD_MS <= held_ms < _STUCK_HOLD_MS:
            self.factory_reset()
