"""Reads the two heaps: Python's, and ESP-IDF's, on which Wi-Fi and the drivers live.

When an allocation fails, the port gives Python another area out of ESP-IDF's heap, if need be all
that is left of it. budgets.py sees to it that none fails.
"""

import gc

import esp32
from micropython import const

_READING_BYTES = const(4000)  # To read the heaps allocates, which would pass for a further area.
PSRAM_FROM_BYTES = const(1_000_000)  # No region of the chip's own memory is this large.

used_up: list[str] = []  # Drivers that a lack of memory has left unusable until a restart.


def network_bytes() -> int:
    """What ESP-IDF has left of the chip's own memory."""
    regions = esp32.idf_heap_info(esp32.HEAP_DATA)
    return sum([region[1] for region in regions if region[0] < PSRAM_FROM_BYTES])


def _free_in_areas() -> int:
    """`gc.mem_free` counts ESP-IDF's largest block as well."""
    return gc.mem_free() - int(max([region[2] for region in esp32.idf_heap_info(esp32.HEAP_DATA)]))


def free_bytes(heap_bytes: int) -> int:
    """What Python can use without harm. Garbage counts as used, since a collection takes time."""
    if heap_bytes >= PSRAM_FROM_BYTES:
        return gc.mem_free()
    return _free_in_areas()


def outgrown(heap_bytes: int) -> bool:
    """Whether Python has taken more than its `heap_bytes`, and the network is short for it."""
    return (
        network_bytes() < 20_000 and _free_in_areas() + gc.mem_alloc() > heap_bytes + _READING_BYTES
    )


def starved(heap_bytes: int) -> bool:
    """Whether the network is short of memory. A slow client can cause that for a moment."""
    return bool(used_up) or network_bytes() < 8000 or outgrown(heap_bytes)
