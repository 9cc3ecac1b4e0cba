"""The --trace file: one JSON line for each write to the hardware."""

import json
from typing import TextIO

from pixelchain_tools.models.one_wire import decode
from pixelchain_tools.models.signals import Pulses, Serial, Write


def append_write(trace: TextIO, write: Write) -> None:
    line: dict[str, object] = {"t_us": write.t_us, "pin": write.pin, "data": write.data.hex()}
    if isinstance(write, Pulses):
        line["timing"] = write.timing_ns
    else:
        line["baudrate"] = write.baudrate
        if isinstance(write, Serial) or write.clock_pin is None:
            line["decoded"] = decode(write).hex()
    trace.write(json.dumps(line) + "\n")
    trace.flush()
