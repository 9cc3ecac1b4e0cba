"""A board and the chips that its firmware can drive."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from . import light_settings
from .errors import ProtocolError
from .reading import Json, each, get


def _xyz(values: list[object]) -> tuple[float, float, float]:
    numbers = [v for v in values if isinstance(v, int | float) and abs(v) < 1e9]
    if not len(numbers) == len(values) == 3:
        raise ProtocolError("The device sent bad primaries")
    return float(numbers[0]), float(numbers[1]), float(numbers[2])


@dataclass(frozen=True)
class Chip:
    id: str
    label: str
    clocked: bool
    emitters: str
    order: str
    pixel_ma: int
    idle_ua: int
    volts: int
    min_kelvin: int
    max_kelvin: int
    effects: tuple[str, ...]
    palettes: tuple[str, ...]
    primaries: tuple[tuple[float, float, float], ...] = ()  # CIE XYZ of red, green, blue at full.
    takes_five: bool = False  # A light's colour may be red, green, blue, warm and cool.

    @classmethod
    def from_json(cls, data: Json, by_emitters: Json, features: tuple[str, ...]) -> Self:
        emitters = get(data, "emitters", str)
        shared = get(by_emitters, emitters, dict)
        kelvin = each(shared, "kelvin", int)
        if len(kelvin) != 2 or not 0 < kelvin[0] <= kelvin[1] or not 0 < len(emitters) <= 6:
            raise ProtocolError("The device sent a bad chip")
        return cls(
            id=get(data, "id", str),
            label=get(data, "label", str),
            clocked=get(data, "clocked", bool),
            emitters=emitters,
            order=get(data, "order", str),
            pixel_ma=get(data, "pixel_ma", int),
            idle_ua=get(data, "idle_ua", int),
            volts=get(data, "volts", int),
            min_kelvin=kelvin[0],
            max_kelvin=kelvin[1],
            effects=each(shared, "effects", str),
            palettes=each(shared, "palettes", str),
            primaries=() if emitters == "AWC" else tuple(map(_xyz, each(data, "primaries", list))),
            takes_five=emitters == "RGBWC" and light_settings.FEATURE in features,
        )

    @property
    def whites_only(self) -> bool:
        return self.emitters == "AWC"

    @property
    def mixes_whites(self) -> bool:
        """Whether a kelvin takes red, green and blue, so that a chain's `whites` matters."""
        return self.emitters in ("RGB", "RGBW")

    def takes(self, color: Sequence[int] | int) -> bool:
        """Whether a light of this chip can have a colour as it is."""
        if isinstance(color, int):
            return self.min_kelvin <= color <= self.max_kelvin
        usual = 4 if self.emitters == "RGBW" else 3
        return not self.whites_only and len(color) in (usual, 5 if self.takes_five else usual)

    def worst_case_ma(self, pixels: int, settings: Json) -> int:
        """With a chain's own current of a pixel, and its cap."""
        light = light_settings.in_effect(settings)
        lit_ma: float = (light["pixel_ma"] or self.pixel_ma) * light["max_percent"] / 100
        return round(pixels * (lit_ma + self.idle_ua / 1000))


@dataclass(frozen=True)
class Description:
    """What holds for as long as the firmware runs."""

    firmware: str
    model: str
    architecture: str
    pins: tuple[int, ...]
    caution_pins: tuple[int, ...]
    spi_buses: int
    max_chains: int
    max_pixels: int
    max_segments: int
    max_clock_hz: int
    chips: Mapping[str, Chip]
    features: tuple[str, ...] = ()  # What the firmware has gained since 0.1.
    input_pins: tuple[int, ...] = ()
    console_pins: tuple[int, ...] = ()
    led_only_pins: tuple[int, ...] = ()  # Of `pins`, the console's and BOOT's: no relay's.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        limits = get(data, "limits", dict)
        by_emitters = get(data, "emitters", dict)
        console_pins = each(data, "console_pins", int)
        plain_pins, caution_pins = each(data, "pins", int), each(data, "caution_pins", int)
        # Firmware that takes LEDs on the BOOT pin lists it as an input that calls for caution.
        boot_pins = {*caution_pins} & {*each(data, "input_pins", int)} - {*plain_pins}
        features = each(data, "features", str)
        usual = {"primaries": list(each(data, "primaries", list))}
        chips = [
            Chip.from_json(usual | chip, by_emitters, features)
            for chip in each(data, "chips", dict)
        ]
        return cls(
            firmware=get(data, "firmware", str),
            model=get(data, "model", str),
            architecture=get(data, "architecture", str),
            pins=tuple(sorted({*plain_pins, *console_pins, *boot_pins})),
            caution_pins=tuple(sorted({*caution_pins, *console_pins})),
            spi_buses=get(data, "spi_buses", int),
            max_chains=get(limits, "chains", int),
            max_pixels=get(limits, "pixels", int),
            max_segments=get(limits, "segments", int),
            max_clock_hz=get(limits, "clock_hz", int),
            chips={chip.id: chip for chip in chips},
            features=features,
            input_pins=each(data, "input_pins", int),
            console_pins=console_pins,
            led_only_pins=tuple(sorted({*console_pins, *boot_pins})),
        )
