"""One clock for several devices, so that their effects run in step."""

import time
from collections import deque

from .client import Client
from .link import CLOCK_PERIOD_MS

FEATURE = "clock"
# Crystals 50 ppm apart drift by 1.5 ms in this time.
INTERVAL_S = 30.0
_FIRST_READINGS, _READINGS = 12, 4
_KEPT_ROUNDS = 3
# The time of day, so that a restart changes nothing, but without the steps of setting it.
_ORIGIN_S = time.time() - time.monotonic()


def shared_ms() -> float:
    return (time.monotonic() + _ORIGIN_S) * 1000


def device_ms(client: Client, at_shared_ms: float) -> int:
    """A time of the shared clock on a device's own."""
    return client.clock_at(at_shared_ms, _ORIGIN_S)


def _shortest(difference_ms: float) -> float:
    return (difference_ms + CLOCK_PERIOD_MS / 2) % CLOCK_PERIOD_MS - CLOCK_PERIOD_MS / 2


class ClockKeeper:
    """Keeps one device on the shared clock.

    A command may wait for a frame or for the radio, but a reply is stamped as it leaves. So only
    the way back counts, and the reading that took the least time on it is the truest.
    """

    def __init__(self, client: Client) -> None:
        self._client = client
        self._rounds: deque[float] = deque(maxlen=_KEPT_ROUNDS)
        self._description: object = None

    async def set_clock(self) -> None:
        """Call this after connecting, and at each interval."""
        client = self._client
        if self._description is not client.description:  # It may have restarted.
            self._description = client.description
            self._rounds.clear()
        offsets = []
        for _ in range(_READINGS if self._rounds else _FIRST_READINGS):
            read_ms = await client.read_clock_ms()
            offsets.append(shared_ms() - read_ms)
        newest = offsets[-1]
        self._rounds.append(min(offsets, key=lambda each: _shortest(each - newest)))
        best = min(self._rounds, key=lambda each: _shortest(each - newest))
        if self._description is client.description:
            await client.share_clock(round(best) % CLOCK_PERIOD_MS)
