"""What each chip's documents promise and demand. docs/developers/chips.md names them."""

from dataclasses import dataclass, replace

from pixelchain_tools.models.emitters import LC8812B, LC8822, RGB3228, Primaries

_BGR = ("blue", "green", "red")
_GRB = ("green", "red", "blue")


@dataclass(frozen=True, kw_only=True)
class Sheet:
    emitters: tuple[str, ...]  # In the order that the chip takes them.
    channel_ma: float
    idle_ma: float
    in_series: bool = False
    primaries: Primaries = LC8812B  # Borrowed by every chip that has no figures of its own.


@dataclass(frozen=True, kw_only=True)
class OneWireSheet(Sheet):
    zero_ns: tuple[int, int]
    one_ns: tuple[int, int]
    latch_us: int
    tolerance_ns: int = 150
    # In place of that, where the sheet has its own for the high and low of a 0, and those of a 1.
    tolerances_ns: tuple[tuple[int, int], tuple[int, int]] | None = None
    unused_bytes: int = 0  # After each pixel's, for an output that has no emitter.
    period_ns: tuple[int, int] = (650, 1850)


@dataclass(frozen=True, kw_only=True)
class ClockedSheet(Sheet):
    shows_after_zeros: bool  # Otherwise a pixel shows its word as soon as it has it.
    shortest_half_clock_ns: int = 30


def _lc8812(emitters: tuple[str, ...], channel_ma: float, idle_ma: float) -> OneWireSheet:
    return OneWireSheet(
        emitters=emitters,
        channel_ma=channel_ma,
        idle_ma=idle_ma,
        zero_ns=(300, 900),
        one_ns=(600, 600),
        latch_us=80,
    )


def _ws281x(channel_ma: float, idle_ma: float, in_series: bool = False) -> OneWireSheet:
    return OneWireSheet(
        emitters=_GRB,
        channel_ma=channel_ma,
        idle_ma=idle_ma,
        in_series=in_series,
        zero_ns=(400, 850),
        one_ns=(800, 450),
        latch_us=300,
    )


def _ws2805(emitters: tuple[str, ...]) -> OneWireSheet:
    return OneWireSheet(
        emitters=emitters,
        channel_ma=55 / 3,
        idle_ma=1,
        zero_ns=(300, 790),
        one_ns=(790, 300),
        tolerances_ns=((80, 210), (210, 150)),
        latch_us=281,
    )


SHEETS: dict[str, OneWireSheet | ClockedSheet] = {
    "sk9822": ClockedSheet(emitters=_BGR, channel_ma=20, idle_ma=1, shows_after_zeros=True),
    # Its sheet does not say when it shows new data, so the model takes the harder case.
    "lc8822": ClockedSheet(
        emitters=_BGR, channel_ma=19, idle_ma=0.0005, shows_after_zeros=True, primaries=LC8822
    ),
    "apa102": ClockedSheet(emitters=_BGR, channel_ma=20, idle_ma=1, shows_after_zeros=False),
    "lc8812b": _lc8812(_GRB, 12, 0.5),
    "lc8812wwa": _lc8812(("cool", "amber", "warm"), 13, 1),
    "sk6812": _lc8812(_GRB, 55 / 3, 1),
    "sk6812_rgbw": _lc8812((*_GRB, "white"), 55 / 3, 1),
    "rgb3228": OneWireSheet(
        emitters=_GRB,
        channel_ma=12,
        idle_ma=1,
        zero_ns=(300, 900),
        one_ns=(900, 300),
        period_ns=(900, 1500),
        latch_us=251,
        primaries=RGB3228,
    ),
    "ws2812b": _ws281x(55 / 3, 1),
    "ws2815": _ws281x(12, 2, in_series=True),
    "ws2811": OneWireSheet(
        emitters=("red", "green", "blue"),
        channel_ma=55 / 3,
        idle_ma=1,
        zero_ns=(300, 950),
        one_ns=(900, 350),
        latch_us=300,
    ),
    "ws2813": OneWireSheet(
        emitters=_GRB,
        channel_ma=55 / 3,
        idle_ma=1,
        zero_ns=(300, 1090),
        one_ns=(1090, 320),
        tolerances_ns=((80, 510), (510, 100)),
        latch_us=281,
    ),
    "ws2814": _ws2805(("white", "red", "green", "blue")),
    "ws2805": _ws2805((*_GRB, "warm", "cool")),
    "fw1906": replace(_ws281x(55 / 3, 1), emitters=(*_GRB, "cool", "warm"), unused_bytes=1),
}
