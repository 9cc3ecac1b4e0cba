"""The parts of a running board, and the chores that tie them together."""

import asyncio
import sys
from binascii import hexlify
from time import ticks_diff, ticks_ms

import machine
from micropython import const

from pixelchain.lights.commanding import report
from pixelchain.network import ssdp
from pixelchain.network.optional import ddp
from pixelchain.network.server import Server
from pixelchain.provisioning.visiting import portal
from pixelchain.system import memory
from pixelchain.system.health import problems
from pixelchain.system.visiting import recovery
from pixelchain.system.wifi import Wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import Any

    from pixelchain.hints import Boot, Json
    from pixelchain.lights.installation import Controller

_POLL_MS = const(100)
_TICK_MS = const(500)
_PAIRING_MS = const(600_000)
_PORTAL_HOLD_MS = const(3000)
_RESET_HOLD_MS = const(10_000)
_STUCK_HOLD_MS = const(30_000)
_HEALTHY_S = const(60)
_SAFE_MODE_S = const(3600)
_MOST_MEMORY_FAILURES = const(3)


class Device:
    key: bytes
    paired: bool
    pairing_left_ms = _PAIRING_MS
    uptime_s = frames_per_s = 0
    last_command: object = None
    busy = False  # A command came during this tick.
    _restarting = False
    _uptime_ms = 0
    _held_ms = _STUCK_HOLD_MS  # A button that is down from the start counts as stuck.

    def __init__(self, boot: Boot, controller: Controller, button_pin: int) -> None:
        self.boot = boot
        self.controller = controller
        self.id = hexlify(machine.unique_id()).decode()
        self.host_name = "pixelchain-" + self.id[-6:]
        self.wifi = Wifi(self.host_name)
        self.server = Server(self)
        self._button = machine.Pin(button_pin, machine.Pin.IN, machine.Pin.PULL_UP)
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._told = self._health()

    def snapshot(self) -> Json:
        controller = self.controller
        snapshot = report(controller.chains)
        snapshot["config"] = controller.config
        snapshot["patterns"] = list(controller.patterns.values())
        snapshot["health"] = self._health()
        if snapshot["health"] != self._told:  # Tell all at the next tick, even if it changes back.
            self._told = {}
        return snapshot

    def _health(self) -> Json:
        return {
            "problems": [{"subject": subject, "kind": kind} for subject, kind in problems.items()],
            "on_trial": bool(self.boot.record.get("trial")),
            "rejected_firmware": self.boot.record.get("rejected"),
        }

    def keep_running(
        self, name: str, wanted: object, job: Callable[[], Coroutine[Any, Any, None]]
    ) -> None:
        task = self._tasks.get(name)
        if task and (task.done() or not wanted):
            self._tasks.pop(name).cancel()
        if wanted and name not in self._tasks:
            self._tasks[name] = asyncio.create_task(job())

    def follow_configuration(self) -> None:
        """The DDP port is open only while a chain allows streams."""
        wanted = any([chain.stream for chain in self.controller.chains])
        self.keep_running("ddp", wanted, lambda: ddp.Ddp(self.controller, self.server.push).run())

    def heard_from_client(self) -> None:
        """A heartbeat shows that the board has served a client for seconds, which proves an update."""
        if self.boot.record.get("trial") == 2:
            recovery.confirm_update(self.boot)

    def restart_soon(self) -> None:
        """At the next tick, so that the reply leaves first."""
        self._restarting = True

    async def keep_house(self, vital: list[asyncio.Task[None]]) -> None:
        """Feed the watchdog for as long as the vital tasks live."""
        last_ms, waited_ms = ticks_ms(), _TICK_MS
        while not any([task.done() for task in vital]):
            self.boot.feed()
            await asyncio.sleep_ms(_POLL_MS)
            elapsed_ms, last_ms = ticks_diff(ticks_ms(), last_ms), ticks_ms()
            waited_ms += elapsed_ms
            try:
                self._watch_button(elapsed_ms)
                if waited_ms >= _TICK_MS:
                    elapsed_ms, waited_ms = waited_ms, 0
                    self._tick(elapsed_ms)
            except (MemoryError, OSError) as error:  # The next tick may have more luck.
                memory.release()
                sys.print_exception(error)
        raise RuntimeError("a vital task has ended")

    def _watch_button(self, elapsed_ms: int) -> None:
        held_ms = self._held_ms
        if not self._button.value():
            self._held_ms = min(held_ms + elapsed_ms, _STUCK_HOLD_MS)
            if held_ms < _PORTAL_HOLD_MS <= self._held_ms:
                self._open_portal()
            return
        self._held_ms = 0
        # On release only: a serial adapter can hold this pin down for as long as its port is open.
        if 0 < held_ms < _STUCK_HOLD_MS:
            self.pairing_left_ms = _PAIRING_MS
        if _RESET_HOLD_MS <= held_ms < _STUCK_HOLD_MS:
            for chain in self.controller.chains:
                chain.strip.close()
            recovery.factory_reset()
            recovery.note_healthy()
            machine.reset()

    def _open_portal(self) -> None:
        self.keep_running("portal", True, lambda: portal.Portal(self).run())

    def _tick(self, elapsed_ms: int) -> None:
        if not self.busy:
            memory.release()
            memory.pace_collector()
        self.busy = False
        self.server.tick(elapsed_ms)
        self._count_time(elapsed_ms)
        starved = self.server.memory_failures >= _MOST_MEMORY_FAILURES
        if starved and not self.server.sessions and self.uptime_s >= _HEALTHY_S:
            print("Restarting, since the heap has no room for a client")
            self.restart_soon()  # Nothing else closes the gaps in a heap.
        if self._restarting:
            try:
                self.controller.flush()
                recovery.note_healthy()
            finally:
                machine.reset()
        if self.wifi.tick(elapsed_ms):
            self.keep_running("ssdp", False, lambda: ssdp.serve(self))
        elif self.wifi.address:  # A tick later, when the old socket has closed.
            self.keep_running("ssdp", True, lambda: ssdp.serve(self))
        if not self.wifi.stored and "wifi.json" not in problems:
            self._open_portal()
        changed = self.controller.tick(elapsed_ms)
        if changed:
            self.server.push(report(changed))
        if self._told != self._health():
            self._told = self._health()
            self.server.push({"health": self._told})

    def _count_time(self, elapsed_ms: int) -> None:
        self.pairing_left_ms = max(0, self.pairing_left_ms - elapsed_ms)
        strips = self.controller.renderer.strips
        self.frames_per_s = max([0] + [strip.frames_sent for strip in strips]) * 1000 // elapsed_ms
        for strip in strips:
            strip.frames_sent = 0
        before_s = self.uptime_s
        self._uptime_ms += elapsed_ms
        self.uptime_s += self._uptime_ms // 1000
        self._uptime_ms %= 1000
        if before_s == 0 < self.uptime_s:
            recovery.note_lasted()
        if before_s < _HEALTHY_S <= self.uptime_s:
            recovery.note_healthy()
        if self.controller.safe_mode and self.uptime_s >= _SAFE_MODE_S:
            self.restart_soon()  # The cause may have passed.
