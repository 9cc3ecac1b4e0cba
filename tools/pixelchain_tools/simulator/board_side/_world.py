"""The stand-ins' link to the simulator, which plays the hardware (esp32.py).

They share the heap that the firmware is measured in, so they only pass calls on.
"""

import json
import struct
import sys
from time import sleep_us, ticks_diff, ticks_us

import uos

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

plain_open = open  # The stand-in for os replaces the built-in.
_out = open(int(uos.getenv("SIM_OUT")), "wb")
_in = open(int(uos.getenv("SIM_IN")), "rb")
_header = bytearray(32)
sys.modules["vfs"] = __import__("_vfs")  # No file can take the place of this built-in module.


def emit(kind: int, pin: int, values: Any, data: Any, duration_us: int = 0) -> None:
    """Report an event with no allocation, and block for as long as it takes on a board."""
    now = ticks_us()
    a, b, c, d = values
    struct.pack_into("<8I", _header, 0, kind, pin, now & 0x3FFFFFFF, a, b, c, d, len(data))
    try:
        _out.write(_header)
        _out.write(data)
    except OSError:  # The simulator is gone. The watchdog is fed often, so this comes soon.
        sys.exit()
    while (left_us := duration_us - ticks_diff(ticks_us(), now)) > 0:
        sleep_us(left_us)


def call(*request: Any) -> Any:
    emit(0, 0, b"\0\0\0\0", json.dumps(request).encode())
    error, result = json.loads(_in.readline())
    if error:
        raise (ValueError, OSError, RuntimeError)[error - 1](*result)
    return result


def look(name: str | int, most_bytes: int = 64) -> Any:
    """An input that is polled. It comes from a file, so a busy simulator holds up no frame."""
    with plain_open(uos.getenv("SIM_INPUTS") + str(name), "rb") as file:
        return json.loads(file.read(most_bytes))


def heap_info(capability: int) -> list[tuple[int, ...]]:
    return [tuple(region) for region in look("heap-" + str(capability), 512)]


def hold(owner: int, size: int, count: int) -> bool:
    """Take blocks of ESP-IDF's heap, unless the owner has some. Only the small board has one."""
    return True


def release(owner: int) -> None:
    pass
