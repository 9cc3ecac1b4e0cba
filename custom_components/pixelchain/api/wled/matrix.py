"""WLED's 2D panels."""

from collections.abc import Iterator

from ..shapes import MOST_SIDE
from .canvas import Canvas
from .files import Node
from .plan import Plan

_WHAT = "The 2D matrix"
_MOST_PANELS = 64


def _size(panel: Node) -> tuple[int, int]:
    return panel["w"].number(8, 1), panel["h"].number(8, 1)


def _places(panel: Node) -> Iterator[tuple[int, int]]:
    """In the order of the wire."""
    (width, height), left, top = _size(panel), panel["x"].number(), panel["y"].number()
    from_bottom, from_right, in_columns, serpentine = (panel[key].flag() for key in "brvs")
    runs, length = (width, height) if in_columns else (height, width)
    for run in range(runs):
        for along in reversed(range(length)) if serpentine and run % 2 else range(length):
            x, y = (run, along) if in_columns else (along, run)
            yield (
                left + (width - 1 - x if from_right else x),
                top + (height - 1 - y if from_bottom else y),
            )


def read_matrix(settings: Node, plan: Plan) -> Canvas:
    if not (matrix := settings["hw.led.matrix"]):
        return Canvas()
    panels = matrix["panels"].items()[: min(matrix["mpc"].number(_MOST_PANELS), _MOST_PANELS) or 1]
    width = max((panel["x"].number() + _size(panel)[0] for panel in panels), default=0)
    height = max((panel["y"].number() + _size(panel)[1] for panel in panels), default=0)
    if not (1 < width <= MOST_SIDE and 1 < height <= MOST_SIDE):
        plan.leave_out(_WHAT, f"WLED too takes one of {width} by {height} for a line")
        return Canvas()
    table = [-1] * (width * height)
    for led, (x, y) in enumerate(place for panel in panels for place in _places(panel)):
        table[y * width + x] = led
    return Canvas(_WHAT, width, height, table)
