"""Runs tasks in turn. A task is a generator that yields what it waits for.

That is a stream, until it can be read, or a number of milliseconds. asyncio would do the same for
6 KB of heap, and as much time for each frame as drawing it takes.
"""

import select
import sys
from time import sleep_ms, ticks_add, ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Steps, Ticks

_poller = select.poll()
_tasks: list["Task"] = []


class Task:
    """It runs up to its first wait at once."""

    def __init__(self, steps: Steps[None]) -> None:
        self._steps = steps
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
            self.stream = wish
            if wish:
                _poller.register(self.stream, select.POLLIN)


def run_once(wait_ms: int) -> bool:
    """Wait that long at most, and step the tasks that are due. Return whether polling worked."""
    now = ticks_ms()
    for task in _tasks:
        if task.wake_ms is not None:
            left_ms = ticks_diff(task.wake_ms, now)
            if left_ms < wait_ms:
                wait_ms = max(0, left_ms)
    polled = True
    try:
        for event in _poller.ipoll(wait_ms):
            for task in _tasks:
                if task.stream is event[0]:
                    task.wake_ms = now
    except OSError:  # lwIP's select() fails when ESP-IDF has no memory. Timers must still run.
        polled = False
        sleep_ms(wait_ms)
    now = ticks_ms()
    for task in _tasks:  # One that ends makes this pass over the next, which then stays due.
        if task.wake_ms is not None and ticks_diff(task.wake_ms, now) <= 0:
            task.step()
    return polled
