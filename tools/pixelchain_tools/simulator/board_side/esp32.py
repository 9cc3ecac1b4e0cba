"""The ESP32 port's `esp32`, as far as the firmware uses it."""

from _world import look

HEAP_EXEC, HEAP_DATA = 1, 4


def idf_heap_info(capability: int) -> list[tuple[int, ...]]:
    return [tuple(region) for region in look("heap-" + str(capability))]
