"""ESP-IDF's heap on each chip, with lwIP started, before Wi-Fi and before Python's first area.

The classic ESP32's figures are those of MicroPython 1.26.1's official image in an emulator. The
others are estimates: from ESP-IDF's memory layouts, and from figures that owners have published.
"""

from dataclasses import dataclass

HEAP_EXEC, HEAP_DATA, _PSRAM = 1, 4, 1024
WIFI_BYTES = 44_200


@dataclass(frozen=True)
class Region:
    total_bytes: int
    free_bytes: int
    capabilities: int = HEAP_DATA


@dataclass(frozen=True)
class Layout:
    first_area_bytes: int  # With the collector's tables, which leave 56,000 or 64,000.
    regions: tuple[Region, ...]  # In the order in which malloc tries them.
    native_permille: int  # The size of the firmware's viper code, by that of its x86 build.
    native_in_heap: bool = False  # Where all RAM is executable, that code stays in Python's heap.


_BOTH = HEAP_DATA | HEAP_EXEC
_XTENSA, _RV32 = 728, 766
LAYOUTS = {
    "ESP32": Layout(
        56 * 1024,
        (
            Region(240, 0),
            Region(7_288, 0),
            Region(16_648, 376),
            Region(86_456, 69_196),
            Region(15_072, 14_656, _BOTH),
            Region(113_840, 112_968, _BOTH),
            Region(13_912, 13_472, HEAP_EXEC),
        ),
        _XTENSA,
    ),
    "ESP32-S3": Layout(
        64 * 1024,
        (Region(22_308, 0), Region(32_768, 16_864), Region(265_392, 230_676, _BOTH)),
        _XTENSA,
    ),
    "ESP32-C3": Layout(
        64 * 1024,
        (
            Region(121_072, 84_000, _BOTH),
            Region(10_576, 10_200, _BOTH),
            Region(116_496, 116_100, _BOTH),
            Region(8_152, 7_700, _BOTH),
        ),
        _RV32,
    ),
    "ESP32-C6": Layout(
        64 * 1024, (Region(12_116, 0, _BOTH), Region(330_000, 300_000, _BOTH)), _RV32, True
    ),
}


def regions_of(model: str, psram_bytes: int) -> tuple[Region, ...]:
    psram = (Region(psram_bytes, psram_bytes - 2304, HEAP_DATA | _PSRAM),) if psram_bytes else ()
    return (*LAYOUTS[model].regions, *psram)


def resting_info(model: str, psram_bytes: int, capability: int) -> list[tuple[int, int, int, int]]:
    """What `esp32.idf_heap_info` says on a board whose heap is not modelled: Wi-Fi is up, no more."""
    owed, info = LAYOUTS[model].first_area_bytes + WIFI_BYTES, []
    for region in regions_of(model, psram_bytes):
        taken = min(owed, region.free_bytes) if region.capabilities & HEAP_DATA else 0
        owed, free = owed - taken, region.free_bytes - taken
        if region.capabilities & capability:
            info.append((region.total_bytes, free, free, free))
    return info
