"""The small board's memory and flash, as the simulator sees them (small_board/board.h)."""

import asyncio
import ctypes
import mmap
from pathlib import Path

from pixelchain_tools.errors import ToolError
from pixelchain_tools.simulator.idf_heap import LAYOUTS, regions_of

_FLASH_BLOCKS = 512  # The 2 MB that the official images leave of a 4 MB flash.
_MOST_REGIONS = 12
_NO_READING = 0xFFFFFFFF
_PATIENCE_S = 15
_FIELDS = """
    first_area_bytes gift_bytes native_permille native_in_heap flash_blocks packets_wake
    starve_to_bytes starve_asked collect_asked starve_done collect_done
    idf_free_bytes idf_largest_bytes idf_lowest_resting_bytes executable_free_bytes
    areas area_bytes live_bytes collections block_reads block_writes block_erases
"""


class Gauges(ctypes.Structure):
    """Shared with the board's process, so a reading is always current and costs it nothing.

    The counters and the lowest figures run on through restarts. Set a counter to 0 to count from there.
    """

    _fields_ = (
        *((name, ctypes.c_uint32) for name in _FIELDS.split()),
        ("regions", ctypes.c_uint32 * 3 * _MOST_REGIONS),
        ("idf_lowest_bytes", ctypes.c_uint32),
        ("clock_is_modelled", ctypes.c_uint32),
        ("most_live_bytes", ctypes.c_uint32),
    )
    idf_free_bytes: int  # ESP-IDF's, without PSRAM.
    idf_largest_bytes: int
    idf_lowest_resting_bytes: int  # Whenever the firmware was waiting.
    idf_lowest_bytes: int  # At any moment.
    executable_free_bytes: int  # In the regions that can hold nothing but machine code.
    areas: int  # Of Python's heap.
    area_bytes: int  # Their size, and
    live_bytes: int  # what was in use, after the last collection.
    most_live_bytes: int  # After any collection.
    collections: int
    block_reads: int  # Calls of the block device's `readblocks`.
    block_writes: int
    block_erases: int
    packets_wake: int  # On the port, only the 10 ms tick ends a wait. Set this to 0 for that.
    flash_blocks: int
    clock_is_modelled: int  # Only `micropython-counting` heeds it.
    starve_asked: int  # Not 0 once `starve` has been called.
    collect_asked: int

    @classmethod
    def create(cls, path: Path, model: str, psram_bytes: int) -> "Gauges":
        with path.open("w+b") as file:
            file.truncate(ctypes.sizeof(cls))
            gauges = cls.from_buffer(mmap.mmap(file.fileno(), 0))
        layout = LAYOUTS[model]
        gauges.first_area_bytes = layout.first_area_bytes
        gauges.native_permille = layout.native_permille
        gauges.native_in_heap = layout.native_in_heap
        gauges.flash_blocks, gauges.packets_wake = _FLASH_BLOCKS, True
        gauges.idf_lowest_resting_bytes = gauges.idf_lowest_bytes = _NO_READING
        for row, region in zip(gauges.regions, regions_of(model, psram_bytes), strict=False):
            row[:] = region.total_bytes, region.free_bytes, region.capabilities
        return gauges

    def before_boot(self, gift_bytes: int) -> None:
        self.areas, self.gift_bytes = 0, gift_bytes
        self.starve_done = self.starve_asked

    async def collect(self) -> int:
        """Collect Python's garbage at the firmware's next wait, and return the live bytes."""
        self.collect_asked += 1
        await self._until_done("collect")
        return self.live_bytes

    async def starve(self, left_bytes: int = 1000) -> None:
        """Take the rest of ESP-IDF's heap, until the next restart or the next call.

        Under 4 KB the network is deaf, and under about 200 `poll` raises EIO as well.
        """
        self.starve_to_bytes = left_bytes
        self.starve_asked += 1
        await self._until_done("starve")

    async def _until_done(self, job: str) -> None:
        deadline = asyncio.get_running_loop().time() + _PATIENCE_S
        while getattr(self, f"{job}_done") != getattr(self, f"{job}_asked"):
            if asyncio.get_running_loop().time() > deadline:
                raise ToolError(f"The board did not {job}: it is off, or never waits.")
            await asyncio.sleep(0.002)
