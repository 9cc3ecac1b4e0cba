"""RMT on the chips with one core.

There, before MicroPython 1.27, each `bitstream` makes a task without checking that it could, and
waits for it for ever (the port's esp32_rmt.c).
"""

import esp32
from micropython import const

from pixelchain.leds.outputs import Output, unfinished
from pixelchain.system.budgets import IDF_RMT_TASK_BYTES

_ENOMEM = const(12)


class CheckedRmt(Output):
    def write(self, wire: bytearray) -> None:
        if unfinished:  # To read the heap allocates, and a collection outlasts a UART's ring.
            unfinished[0].top_up()
        for region in esp32.idf_heap_info(esp32.HEAP_DATA):
            if region[2] >= IDF_RMT_TASK_BYTES:
                return Output.write(self, wire)
        raise OSError(_ENOMEM)
