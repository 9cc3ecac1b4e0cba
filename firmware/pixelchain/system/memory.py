"""Keeps room in the heap. Modules marked ON_DEMAND are unloaded, and reloaded where they are used."""

import gc
import sys

from micropython import const

_ROOMY_BYTES = const(64_000)
# Beside the code of the command that asks. Once that has gone, it is enough to let a client in.
_RESERVE_BYTES = const(8000)

# The names of modules whose code is running or waiting. Unloading one would lead to a second copy.
in_use: list[str] = []


def pace_collector() -> None:
    """A tight heap is collected often, or garbage would split it. A roomy one saves the time."""
    gc.threshold(4096 if gc.mem_free() < _ROOMY_BYTES else 24_000)


def check_reserve() -> None:
    """Call after allocating what will stay, and before any change. A full heap locks clients out."""
    if gc.mem_free() < _RESERVE_BYTES:
        release()
        gc.collect()
        if gc.mem_free() < _RESERVE_BYTES:
            raise MemoryError


def release(keep: str = "") -> None:
    """With memory to spare, everything stays loaded, and commands need not wait for the flash."""
    idle = [
        name
        for name in sys.modules
        if name.startswith("pixelchain_") and name not in in_use + [keep]
    ]
    if idle and gc.mem_free() < _ROOMY_BYTES:
        for name in idle:
            del sys.modules[name]
        gc.collect()  # Now, or what is allocated next would land above them and split the heap.
