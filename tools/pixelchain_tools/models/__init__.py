"""Models of the chips. They share no code and no table with the firmware, so they can judge it."""

from pixelchain_tools.models.clocked import ClockedStrip
from pixelchain_tools.models.datasheets import SHEETS, ClockedSheet
from pixelchain_tools.models.emitters import XYZ
from pixelchain_tools.models.one_wire import OneWireStrip
from pixelchain_tools.models.strip import Pixel, Strip
from pixelchain_tools.models.sweeps import SweepFigures, sweep_figures, uv_of

__all__ = [
    "SHEETS",
    "XYZ",
    "Pixel",
    "Strip",
    "SweepFigures",
    "make_strip",
    "sweep_figures",
    "uv_of",
]


def make_strip(chip: str, length: int) -> Strip:
    sheet = SHEETS[chip]
    if isinstance(sheet, ClockedSheet):
        return ClockedStrip(sheet, length)
    return OneWireStrip(sheet, length)
