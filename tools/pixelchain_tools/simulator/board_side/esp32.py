"""The ESP32 port's `esp32`, as far as the firmware uses it."""

from _world import heap_info

HEAP_EXEC, HEAP_DATA = 1, 4
idf_heap_info = heap_info
