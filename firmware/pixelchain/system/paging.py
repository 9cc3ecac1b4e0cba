"""Loads visiting code for a job, and drops it afterwards. No other file does either.

A job is a module in a `visiting` folder that has a `run`. One is loaded at a time.
"""

import gc
import sys

from micropython import const

from pixelchain.system import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# A job's life.
ENDS = const(0)  # None of its code can run afterwards.
STAYS = const(1)  # Small and often asked for, it stays a while if there is room.
LINGERS = const(2)  # It leaves a task or a function behind, which keeps its code alive.
_STAY_MS = const(3000)
_STAY_BYTES = const(4000)


class Pager:
    _visitor = ""
    _idle_ms = 0
    _garbage_bytes = memory.GARBAGE_BYTES

    def __init__(self, spare_bytes: Callable[[], int]) -> None:
        self._spare_bytes = spare_bytes

    def tick(self, elapsed_ms: int) -> None:
        self._idle_ms = min(self._idle_ms + elapsed_ms, _STAY_MS)
        if self._idle_ms == _STAY_MS:
            self._dismiss()

    def visit(self, name: str, arguments: tuple[object, ...], life: int) -> Any:
        self._idle_ms, job = 0, None
        try:
            if name != self._visitor:
                self._dismiss()
                gc.threshold(min(memory.JOB_GARBAGE_BYTES, self._garbage_bytes))
                __import__(name)
                self._visitor = name
            job = sys.modules[name]
            return job.run(*arguments)
        finally:
            spare_bytes = max(self._spare_bytes(), memory.LEAST_GARBAGE_BYTES)
            self._garbage_bytes = min(spare_bytes, memory.GARBAGE_BYTES)
            gc.threshold(self._garbage_bytes)
            if life != STAYS or spare_bytes < _STAY_BYTES:
                if job and life != LINGERS:
                    # The collector follows stale words on the stack, and one would keep it all.
                    job.__dict__.clear()
                job = None
                self._dismiss()

    def _dismiss(self) -> None:
        if self._visitor:
            del sys.modules[self._visitor]
            self._visitor = ""
            gc.collect()  # Now, or what is allocated next would land above it and split the heap.


class Visit:
    """Calling one runs the job on these parts, and on the call's own arguments."""

    def __init__(self, pager: Pager, name: str, parts: tuple[object, ...], life: int) -> None:
        self._pager, self._name, self._parts, self._life = pager, name, parts, life

    def __call__(self, *arguments: object) -> Any:
        return self._pager.visit(self._name, self._parts + arguments, self._life)
