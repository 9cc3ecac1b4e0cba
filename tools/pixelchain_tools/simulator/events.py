"""What the stand-ins inside MicroPython report."""

import asyncio
import struct
import time
from dataclasses import dataclass
from enum import IntEnum

_HEADER = struct.Struct("<8I")
_TICKS_PERIOD = 1 << 30


class Kind(IntEnum):
    CALL = 0
    RMT = 1
    SPI = 2
    WATCHDOG_FED = 3
    FILE_OPENED = 4


@dataclass(frozen=True)
class Event:
    kind: Kind
    number: int  # The pin for RMT, the bus for SPI.
    t_us: int
    timing_ns: tuple[int, int, int, int]
    data: bytes


async def read_event(pipe: asyncio.StreamReader) -> Event:
    kind, number, ticks_us, a, b, c, d, size = _HEADER.unpack(await pipe.readexactly(_HEADER.size))
    # The board's counter is this computer's monotonic clock, wrapped.
    now_us = time.clock_gettime_ns(time.CLOCK_MONOTONIC) // 1000
    t_us = now_us - (now_us - ticks_us) % _TICKS_PERIOD
    return Event(Kind(kind), number, t_us, (a, b, c, d), await pipe.readexactly(size))
