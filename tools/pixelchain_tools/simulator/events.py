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
    PIN_SET = 5
    UART = 6
    WORK = 7  # See small_board/counting/counting.c.


@dataclass(frozen=True)
class Event:
    kind: Kind
    number: int  # The pin, or the bus for SPI and UART.
    t_us: int
    timing_ns: tuple[int, int, int, int]  # RMT's. Other kinds have their own use for these.
    data: bytes


def now_us() -> int:
    return time.clock_gettime_ns(time.CLOCK_MONOTONIC) // 1000


def time_of(ticks_us: int, near_us: int) -> int:
    """The board's counter is this computer's monotonic clock, wrapped."""
    return near_us + (ticks_us - near_us + _TICKS_PERIOD // 2) % _TICKS_PERIOD - _TICKS_PERIOD // 2


async def read_event(pipe: asyncio.StreamReader) -> Event:
    kind, number, ticks_us, a, b, c, d, size = _HEADER.unpack(await pipe.readexactly(_HEADER.size))
    t_us = time_of(ticks_us, now_us())
    return Event(Kind(kind), number, t_us, (a, b, c, d), await pipe.readexactly(size))
