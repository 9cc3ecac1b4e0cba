"""Models of the chips. They share no code and no table with the firmware, so they can judge it."""

from pixelchain_tools.models.clocked import ClockedStrip
from pixelchain_tools.models.datasheets import SHEETS, ClockedSheet
from pixelchain_tools.models.one_wire import OneWireStrip
from pixelchain_tools.models.strip import Pixel, Strip

__all__ = ["SHEETS", "Pixel", "Strip", "make_strip"]


def make_strip(chip: str, length: int) -> Strip:
    sheet = SHEETS[chip]
    if isinstance(sheet, ClockedSheet):
        return ClockedStrip(sheet, length)
    return OneWireStrip(sheet, length)
