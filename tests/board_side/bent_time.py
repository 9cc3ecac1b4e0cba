"""Boots the firmware with counters that start at 0, wrap as a board's do, and can jump."""

import asyncio
import sys
import time as real

from _world import look

MASK = (1 << 30) - 1
START_MS, START_US = real.ticks_ms(), real.ticks_us()
asyncio.StreamReader, asyncio.Event  # noqa: B018


class time:
    sleep, sleep_ms, sleep_us = real.sleep, real.sleep_ms, real.sleep_us

    def ticks_ms():
        return (real.ticks_ms() - START_MS + look("skipped")) & MASK

    def ticks_us():
        return (real.ticks_us() - START_US + look("skipped") * 1000) & MASK

    def ticks_add(ticks, delta):
        return (ticks + delta) & MASK

    def ticks_diff(end, start):
        return ((end - start + (1 << 29)) & MASK) - (1 << 29)


sys.modules["time"] = time
with open("main.py") as loader:
    exec(loader.read(), {"__name__": "__main__"})
