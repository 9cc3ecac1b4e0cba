"""Plots light against brightness for the manual: python -m benchmarks.light_plot FILE.svg"""

import asyncio
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.light import LIMITED, WARM_WHITE, Case, sweep

_PANELS = {
    "60 SK9822": Case("sk9822"),
    "60 LC8812B": Case("lc8812b"),
    "300 LC8812B under 850 mA": LIMITED,
}
# Each dimming's label and ink. The last is drawn on top.
_LINES = {
    "uniform": ("Every pixel alike", "#d55e00"),
    "deep": ("Deep", "#009e73"),
    "smooth": ("Smooth, the default", "#0060c0"),
}
_LEFT, _TOP, _WIDTH, _HEIGHT, _GAP, _BOTTOM = 70, 60, 260, 280, 24, 76
_DECADES = 4


def _x(brightness: float) -> float:
    return round(_WIDTH * math.log(brightness, 255), 1)


def _y(share: float) -> float:
    return round(_HEIGHT * min(1, -math.log10(share or 10**-_DECADES) / _DECADES), 1)


def _text(x: float, y: float, words: object, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'


def _panel(title: str, curves: Mapping[str, Sequence[float]]) -> Iterator[str]:
    yield _text(_WIDTH / 2, -10, title)
    for decade in range(_DECADES + 1):
        yield f'<path d="M0 {_y(10**-decade)}H{_WIDTH}" stroke="#ddd"/>'
    for brightness in (1, 3, 10, 30, 100, 255):
        yield f'<path d="M{_x(brightness)} 0V{_HEIGHT}" stroke="#ddd"/>'
        yield _text(_x(brightness), _HEIGHT + 18, brightness)
    yield _text(_WIDTH / 2, _HEIGHT + 38, "Brightness")
    for dimming, fluxes in curves.items():
        points = " ".join(f"{_x(n)},{_y(flux / fluxes[-1])}" for n, flux in enumerate(fluxes, 1))
        ink = _LINES[dimming][1]
        yield f'<polyline points="{points}" fill="none" stroke="{ink}" stroke-width="2"/>'


def draw(panels: Mapping[str, Mapping[str, Sequence[float]]]) -> Iterator[str]:
    """The lines of an SVG. Each panel has, for each dimming, the flux at brightness 1 to 255."""
    width, height = _LEFT + len(panels) * (_WIDTH + _GAP), _TOP + _HEIGHT + _BOTTOM
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" fill="#222">'
    )
    yield f'<rect width="{width}" height="{height}" fill="#fff"/>'
    heading = (
        f"The strip's light at {WARM_WHITE} K, as a share of that at brightness 255 (modelled)"
    )
    yield _text(width / 2, 22, heading)
    for decade in range(_DECADES + 1):
        yield _text(_LEFT - 8, _TOP + _y(10**-decade) + 4, f"{100 / 10**decade:g}%", "end")
    for number, (title, curves) in enumerate(panels.items()):
        yield f'<g transform="translate({_LEFT + number * (_WIDTH + _GAP)} {_TOP})">'
        yield from _panel(title, curves)
        yield "</g>"
    for number, (label, ink) in enumerate(reversed(_LINES.values())):
        x, y = width / 2 + 190 * (number - 1.4), height - 16
        yield f'<path d="M{x:.0f} {y}h24" stroke="{ink}" stroke-width="3"/>'
        yield _text(round(x) + 30, y + 4, label, "start")
    yield "</svg>"


async def _curves(case: Case) -> dict[str, list[float]]:
    sweeps = {
        dimming: await sweep(replace(case, settings={"dimming": dimming}), WARM_WHITE)
        for dimming in _LINES
    }
    return {dimming: [flux for _, flux, _ in each.light] for dimming, each in sweeps.items()}


if __name__ == "__main__":
    measured = {title: asyncio.run(_curves(case)) for title, case in _PANELS.items()}
    Path(sys.argv[1]).write_text("\n".join(draw(measured)) + "\n", encoding="utf-8")
