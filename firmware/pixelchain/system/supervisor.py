"""Keeps the board alive: the watchdog, the chores, restarts, and its health."""

import gc
import sys
from time import ticks_diff, ticks_ms

import machine
from micropython import const

from pixelchain.system import memory, paging, storage
from pixelchain.system.health import details, problems

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pixelchain.hints import Boot, Json, Push, Steps

_TICK_MS = const(500)
_HEALTHY_S = const(60)
_SAFE_MODE_S = const(3600)
_HANG_UP_MS = const(4000)
_STARVED_MS = const(10_000)


class Supervisor:
    """RTC memory outlives a reset and never wears. system/visiting/recovery.py reads it back."""

    push: Push
    hang_up: Callable[[bool], None]
    before_restart: Callable[[], None] | None = None
    heap_bytes: int  # What Python may take on this board.
    restart_cause: str  # Of the last restart.
    keeps_states = False  # That restart was the board's own idea, so it must not show.
    failed_boots = starved_boots = 0  # In a row, this one included until it has proved healthy.
    uptime_s = _uptime_ms = _starved_ms = 0
    _deaf = _restart_due = False
    _next_cause = ""
    _told: object = None

    def __init__(self, boot: Boot) -> None:
        self.boot = boot

    def health(self) -> Json:
        if self._told != (problems, self.boot.record):
            self._told = None  # Tell all at the next tick, even if it changes back.
        return {
            "problems": [
                dict(details.get(subject, {}), subject=subject, kind=kind)
                for subject, kind in problems.items()
            ],
            "on_trial": bool(self.boot.record.get("trial")),
            "rejected_firmware": self.boot.record.get("rejected"),
            "restart_cause": self.restart_cause,
        }

    def restart_soon(self, cause: str) -> None:
        """After a whole tick, so that the reply leaves first."""
        self._next_cause = cause

    def prepare_restart(self, cause: str) -> None:
        self.failed_boots = 0
        self.note(cause)
        if self.before_restart:
            self.before_restart()
        storage.let_frames_leave()

    def note(self, cause: str = "") -> None:
        counts = bytes((self.failed_boots, self.uptime_s > 0, self.starved_boots))
        machine.RTC().memory(counts + cause.encode())

    def keep_house(self, *parts: Any) -> Steps[None]:
        """Give each part its `tick`. If this task ends, the watchdog restarts the board."""
        last_ms, self._told = ticks_ms(), (problems.copy(), self.boot.record)
        while True:
            self.boot.feed()
            yield _TICK_MS
            elapsed_ms, last_ms = ticks_diff(ticks_ms(), last_ms), ticks_ms()
            for part in (self,) + parts:
                try:
                    part.tick(elapsed_ms)
                except Exception as error:  # The next tick may have more luck.
                    sys.print_exception(error)

    def tick(self, elapsed_ms: int) -> None:
        if self._restart_due:
            try:
                self.prepare_restart(self._next_cause)
            finally:
                machine.reset()
        self._restart_due, before_s = bool(self._next_cause), self.uptime_s
        self._uptime_ms += elapsed_ms
        self.uptime_s += self._uptime_ms // 1000
        self._uptime_ms %= 1000
        if before_s < _HEALTHY_S <= self.uptime_s:
            self.failed_boots = self.starved_boots = 0
        if before_s < _HEALTHY_S <= self.uptime_s or before_s == 0 < self.uptime_s:
            self.note("network_memory" if self._starved_ms else "")
        if self.uptime_s >= _SAFE_MODE_S and problems.get("board"):
            self.restart_soon("requested")  # The cause of safe mode may have passed.
        paging.tick(elapsed_ms)
        self._watch_network_memory(elapsed_ms)
        if self._told != (problems, self.boot.record):
            self.push({"health": self.health()})
            self._told = (problems.copy(), self.boot.record)

    def polling_failed(self) -> None:
        """ESP-IDF has no memory, and may abort before the next tick."""
        if not self._deaf:
            self._deaf = True
            self.note("network_memory")

    def _watch_network_memory(self, elapsed_ms: int) -> None:
        starved, self._deaf = self._deaf or memory.starved(self.heap_bytes), False
        if not starved:
            if self._starved_ms:
                self._starved_ms = 0
                self.note()
            return
        if not self._starved_ms:  # Now, since ESP-IDF may abort before this gets to restart.
            self.note("network_memory")
        self._starved_ms += min(elapsed_ms, 2 * _TICK_MS)
        # What strangers have sent, or what waits for a client, may be all that is in the way.
        self.hang_up(self._starved_ms >= _HANG_UP_MS)
        gc.collect()  # The port gives an empty area back.
        if self._starved_ms >= _STARVED_MS:
            print("Restarting, since the network has no memory")
            self.restart_soon("network_memory")
