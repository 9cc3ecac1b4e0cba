"""Runs tasks in turn. A task is a generator that yields what it waits for.

That is a stream, until it can be read, or a number of milliseconds. asyncio would do the same for
6 KB of heap, and as much time for each frame as drawing it takes.
"""

import gc
import select
import sys
from time import sleep_us, ticks_add, ticks_diff, ticks_ms

from micropython import const, heap_lock, heap_unlock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pixelchain.hints import Steps, Ticks

SLEEP_US = const(3000)  # A sleep lasts until the system's next tick, so less is not slept.
TICK_US = const(10_000)
_ROUND_MS = const(9)
_ALERT_MS = const(100)
_PATIENCE_MS = const(150)
_SLICE_MS = const(25)

_poller = select.poll()
_prompt_poller = select.poll()  # Without the patient tasks' streams.
_round_ms = _polled_all_ms = _heard_ms = ticks_ms()
_slice_ms = _SLICE_MS
_tasks: list["Task"] = []
serve_frames: list[Callable[[], int]] = [int]  # The renderer's takes the place of this one.


class Task:
    """It runs up to its first wait at once. A `patient` one's stream may wait while frames run."""

    def __init__(self, steps: Steps[None], patient: bool = False) -> None:
        self._steps, self._patient = steps, patient
        self.stream: Any = None
        self.wake_ms: Ticks = None
        self._running = False
        _tasks.append(self)
        self.step()

    def step(self) -> None:
        self._running = True
        try:
            wish = next(self._steps, None)
        except Exception as error:
            sys.print_exception(error)
            wish = None
        self._running = False
        self._await(wish)

    def cancel(self) -> None:
        """Its `finally` blocks run. A task cannot cancel itself."""
        if self in _tasks and not self._running:
            self._await(None)
            self._steps.close()

    def _await(self, wish: object) -> None:
        self.wake_ms = None
        if wish is None:
            _tasks.remove(self)
        elif isinstance(wish, int):
            self.wake_ms, wish = ticks_add(ticks_ms(), wish), None
        if wish is not self.stream:
            if self.stream:
                _poller.unregister(self.stream)
                _prompt_poller.unregister(self.stream)
            self.stream = wish
            if wish:
                _poller.register(self.stream, select.POLLIN)
                if not self._patient:
                    _prompt_poller.register(self.stream, select.POLLIN)


def give_way() -> None:
    """Send the frames that are due, if work has held them up for a while.

    Long work calls this often, wherever the chains are whole and the scratch tile is free.
    """
    global _round_ms, _slice_ms
    start_ms = ticks_ms()
    if not 0 <= ticks_diff(start_ms, _round_ms) < _slice_ms:
        try:
            serve_frames[0]()
        except Exception as error:  # It must not pass through the file system.
            sys.print_exception(error)
        _round_ms = ticks_ms()
        # Beside slow frames, the work keeps a share of the time, and so meets its deadline.
        _slice_ms = max(_SLICE_MS, ticks_diff(_round_ms, start_ms) * 3 // 4)


def collect() -> None:
    """Collect the garbage. On a full heap that takes as long as a slice, so frames go on either side."""
    give_way()
    gc.collect()
    give_way()


def run_once(wait_us: int, uarts: int) -> bool:
    """Wait about that long at most, and step the tasks that are due. Return whether polling worked.

    To ask lwIP about one socket costs a quarter of a frame, so frames that follow closely are not
    each followed by a round, unless something was heard lately. A round holds up each of the
    `uarts`, so with two there are half as many.
    """
    now, poller = ticks_ms(), _poller
    if wait_us < SLEEP_US:
        if 0 <= ticks_diff(now, _round_ms) < _ROUND_MS * (uarts or 1) and not (
            0 <= ticks_diff(now, _heard_ms) < _ALERT_MS
        ):
            sleep_us(wait_us)
            return True
        if 0 <= ticks_diff(now, _polled_all_ms) < _PATIENCE_MS:
            poller = _prompt_poller
        wait_us = 0
    heap_lock()  # For the call alone. See Renderer.draw.
    return _round(poller, wait_us // 1000, now)


def _round(poller: Any, wait_ms: int, now: Ticks) -> bool:
    global _round_ms, _polled_all_ms, _heard_ms
    heap_unlock()
    _round_ms, polled = now, True
    if poller is _poller:
        _polled_all_ms = now
    for task in _tasks if wait_ms else ():
        if task.wake_ms is not None:
            wait_ms = max(0, min(wait_ms, ticks_diff(task.wake_ms, now)))
    try:
        for event in poller.ipoll(wait_ms):
            for task in _tasks:
                if task.stream is event[0]:
                    task.wake_ms = _heard_ms = now
    except OSError:  # lwIP's select() fails when ESP-IDF has no memory. Timers must still run.
        polled = False
        sleep_us(1000 * wait_ms)
    now = ticks_ms()
    for task in _tasks:  # One that ends makes this pass over the next, which then stays due.
        if task.wake_ms is not None and ticks_diff(task.wake_ms, now) <= 0:
            give_way()
            task.step()
    return polled
