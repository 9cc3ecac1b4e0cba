"""How evenly each chip dims: the real firmware's frames, as the chip models turn them into light."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass, field

from benchmarks.boards import board_with, connected
from benchmarks.figures import Figure, Method
from pixelchain_tools.models import SHEETS, XYZ, sweep_figures
from pixelchain_tools.models.datasheets import ClockedSheet

Color = int | tuple[int, ...]

WARM_WHITE = 2700
_ORANGE = (255, 165, 0)
_ORANGE_KELVIN = 2200  # For a chip that has only whites.
_TWO_WHITES_KELVIN = 3000  # Chips with colours and two whites do not reach 2700 K.
_DATA_PIN, _CLOCK_PIN = 18, 19
_FRAME_DUE_S = 0.2  # A brightness that changes no byte may send no frame.
_FEWEST_LEVELS = 250
# The table's headings and decimals, in the order of judge().
_COLUMNS = {"levels": 0, "dark pixels": 0, "lowest, %": 3, "step, %": 1, "drift, u'v'": 4}


@dataclass(frozen=True)
class Case:
    """A new chain, with nothing changed but its `settings`."""

    chip: str
    pixels: int = 60
    supply_ma: int | None = None
    settings: Mapping[str, object] = field(default_factory=dict)

    @property
    def clocked(self) -> bool:
        return isinstance(SHEETS[self.chip], ClockedSheet)

    @property
    def name(self) -> str:
        limit = f" under {self.supply_ma} mA" if self.supply_ma else ""
        return ", ".join([f"{self.pixels} {self.chip}{limit}", *map(str, self.settings.values())])


@dataclass(frozen=True)
class Targets:
    lowest_percent: float
    step_percent: float
    drift: float


@dataclass(frozen=True)
class Sweep:
    light: list[XYZ]  # Of the whole strip, at brightness 1 to 255.
    most_dark_pixels: int


LIMITED = Case("lc8812b", 300, supply_ma=850)


def targets_of(case: Case) -> Targets | None:
    """Only the default settings have any."""
    if case.settings:
        return None
    if case.supply_ma:
        return Targets(4, 7, 0.01)
    if case.clocked:
        return Targets(0.12, 9, 0.003)
    return Targets(0.5 if case.chip == "lc8812wwa" else 0.45, 7, 0.01)


def _colors_for(case: Case) -> dict[str, Color]:
    emitters = SHEETS[case.chip].emitters
    kelvin = _TWO_WHITES_KELVIN if {"red", "warm"} <= set(emitters) else WARM_WHITE
    colors: dict[str, Color] = {f"{kelvin} K": kelvin}
    if "red" in emitters:
        return colors | {"orange": (*_ORANGE, 0) if "white" in emitters else _ORANGE}
    return colors | {f"{_ORANGE_KELVIN} K": _ORANGE_KELVIN}


async def sweep(case: Case, color: Color) -> Sweep:
    chain = {"name": "Strip", "chip": case.chip, "pixels": case.pixels, "data_pin": _DATA_PIN}
    chain |= {"clock_pin": _CLOCK_PIN} if case.clocked else {}
    async with board_with() as board, connected(board) as client:
        written = asyncio.Event()
        board.world.on_write.extend([board.world.wiring.feed, lambda _: written.set()])
        await client.request("put_chain", chain=chain | dict(case.settings))
        await client.request("set_supply", supply_ma=case.supply_ma)
        [light_id], strip = client.snapshot.chains, board.world.wiring.strips[_DATA_PIN]
        await asyncio.sleep(_FRAME_DUE_S)  # Or the chain's first frame would pass for brightness 1.
        light, dark_pixels = [], []
        for brightness in range(1, 256):
            written.clear()
            await client.set_light(
                light_id, on=True, color=color, brightness=brightness, transition_ms=0
            )
            with suppress(TimeoutError):
                await asyncio.wait_for(written.wait(), _FRAME_DUE_S)
            await client.status()  # Its answer comes behind the rest of the frame.
            light.append(strip.xyz())
            dark_pixels.append(sum(not any(pixel.light) for pixel in strip.pixels()))
    return Sweep(light, max(dark_pixels))


def judge(name: str, swept: Sweep, targets: Targets | None) -> Iterator[Figure]:
    found, method = sweep_figures(swept.light), Method.MODELLED
    fewest_levels = _FEWEST_LEVELS if targets else None
    yield Figure(f"{name}: rising levels", found.levels, "of 255", method, at_least=fewest_levels)
    limits = (0, *astuple(targets)) if targets else (None,) * 4
    measures = (
        ("dark pixels", swept.most_dark_pixels, "at most"),
        ("lowest light", 100 * found.lowest, "% of full"),
        ("largest step above 10", 100 * found.step, "%"),
        ("drift", found.drift, "in u'v'"),
    )
    for (what, value, unit), at_most in zip(measures, limits, strict=True):
        yield Figure(f"{name}: {what}", value, unit, method, at_most=at_most)


def table_row(name: str, swept: Sweep, targets: Targets | None) -> str:
    """Each figure stands beside its target."""
    judged = list(judge(name, swept, targets))
    cells = []
    for figure, digits in zip(judged, _COLUMNS.values(), strict=True):
        target = f" ≥ {figure.at_least:g}" if figure.at_least else ""
        target += "" if figure.at_most is None else f" ≤ {figure.at_most:g}"
        cells.append(f"{figure.value:.{digits}f}{target}{' MISSED' * (figure.met is False)}")
    met = targets and all(figure.met for figure in judged)
    return _line(name, [*cells, "met" if met else ""])


def _line(name: str, cells: Iterable[str]) -> str:
    return (f"{name:<36}" + "".join(f"{cell:<15} " for cell in cells)).rstrip()


async def _sweeps() -> AsyncIterator[tuple[str, Sweep, Targets | None]]:
    other_dimmings = [
        Case(chip, settings={"dimming": dimming})
        for chip in ("sk9822", "lc8812b")
        for dimming in ("deep", "uniform")
    ]
    for case in (*map(Case, SHEETS), LIMITED, *other_dimmings):
        for name, color in _colors_for(case).items():
            yield f"{case.name}, {name}", await sweep(case, color), targets_of(case)


async def figures() -> AsyncIterator[Figure]:
    async for each in _sweeps():
        for figure in judge(*each):
            yield figure


async def table() -> AsyncIterator[str]:
    """The same figures, with a line for each sweep."""
    yield _line(Method.MODELLED, _COLUMNS)
    async for each in _sweeps():
        yield table_row(*each)
