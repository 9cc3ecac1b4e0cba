"""The ESP32 port's `esp32`, as far as the firmware uses it."""

from _world import call, heap_info

HEAP_EXEC, HEAP_DATA = 1, 4
idf_heap_info = heap_info


class RMT:
    @staticmethod
    def bitstream_channel(*channel: int) -> int:
        return int(call("rmt_channel", *channel))
