"""The benchmark of the light judges the real firmware, and can convict it."""

import re

from benchmarks.light import WARM_WHITE, Case, Sweep, judge, sweep, table_row, targets_of
from benchmarks.light_plot import draw


async def missed(case):
    figures = judge("", await sweep(case, WARM_WHITE), targets_of(Case(case.chip)))
    return [figure.what.removeprefix(": ") for figure in figures if not figure.met]


async def test_a_new_chain_meets_its_targets():
    assert await missed(Case("lc8812b")) == []


async def test_deep_dimming_would_miss_them_by_its_dark_pixels():
    assert "dark pixels" in await missed(Case("lc8812b", settings={"dimming": "deep"}))


def test_the_table_marks_the_figure_that_misses_its_target():
    linear = Sweep([(n, n, n) for n in range(1, 256)], most_dark_pixels=0)
    row = table_row("Linear", linear, targets_of(Case("lc8812b")))
    assert (
        " ".join(row.split()) == "Linear 255 ≥ 250 0 ≤ 0 0.392 ≤ 0.45 10.0 ≤ 7 MISSED 0.0000 ≤ 0.01"
    )


def test_light_in_proportion_to_brightness_is_plotted_as_a_straight_line():
    svg = "".join(draw({"Title": {"smooth": range(1, 256)}}))
    [points] = re.findall('points="([^"]*)"', svg)
    places = [tuple(map(float, point.split(","))) for point in points.split()]
    (left, bottom), (right, top) = places[0], places[-1]
    assert (len(places), left, top) == (255, 0, 0)
    assert bottom > 0
    assert all(abs(y - bottom * (1 - x / right)) < 0.2 for x, y in places)
