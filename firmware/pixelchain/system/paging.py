"""Loads visiting code for a job, and drops it afterwards. No other file does either.

A job is a module in a `visiting` folder that has a `run`, and a name in jobs.py. One is loaded at a time.
"""

import gc
import sys

from micropython import const

from pixelchain.system import budgets
from pixelchain.system.scheduler import collect, give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar, TypeVarTuple, Unpack

    Arguments = TypeVarTuple("Arguments")
    Result = TypeVar("Result")

# A job's LIFE. If it names none, none of its code can run afterwards.
STAYS = const(1)  # Small and often asked for, it stays a while if there is room.
LINGERS = const(2)  # It leaves a task or a function behind, which keeps its code alive.
_STAY_MS = const(3000)

spare_bytes: list[Callable[[], int]] = [int]  # The lights put their own in place of this one.
_visitor = ""
_idle_ms = 0
_garbage_bytes = budgets.GARBAGE_BYTES


def visit(job: Callable[[Unpack[Arguments]], Result], *arguments: Unpack[Arguments]) -> Result:  # noqa: UP044
    """`job` is one of jobs.py's, and so a module's name to all but mypy."""
    global _visitor, _idle_ms, _garbage_bytes
    name: Any = job
    _idle_ms, module = 0, None
    try:
        if name != _visitor:
            _dismiss()
            gc.threshold(min(budgets.JOB_GARBAGE_BYTES, _garbage_bytes))
            __import__(name)
            _visitor = name
            give_way()
        module = sys.modules[name]
        result: Result = module.run(*arguments)
        return result
    finally:
        left_bytes = max(spare_bytes[0](), budgets.LEAST_GARBAGE_BYTES)
        _garbage_bytes = min(left_bytes, budgets.GARBAGE_BYTES)
        gc.threshold(_garbage_bytes)
        life = getattr(module, "LIFE", 0)
        if life != STAYS or left_bytes < budgets.STAYING_JOB_BYTES:
            if module and life != LINGERS:
                # The collector follows stale words on the stack, and one would keep it all.
                module.__dict__.clear()
            module = None
            _dismiss()


def tick(elapsed_ms: int) -> None:
    global _idle_ms
    _idle_ms = min(_idle_ms + elapsed_ms, _STAY_MS)
    if _idle_ms == _STAY_MS:
        _dismiss()


def _dismiss() -> None:
    global _visitor
    if _visitor:
        del sys.modules[_visitor]
        _visitor = ""
        collect()  # Now, or what is allocated next would land above it and split the heap.
