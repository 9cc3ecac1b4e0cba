"""What all chip models have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from operator import mul

from pixelchain_tools.models.datasheets import ClockedSheet, Sheet
from pixelchain_tools.models.emitters import USUAL_WHITE_KELVIN, XYZ, emitters_xyz
from pixelchain_tools.models.signals import Write

_COLOR_ORDER = ("red", "green", "blue", "white", "amber", "warm", "cool")
_CURRENT_OF_HEADER = bytes(header & 31 for header in range(256))


@dataclass(frozen=True)
class Pixel:
    """`pwm` is red, green, blue (and white, or warm and cool), or amber, warm, cool."""

    pwm: tuple[int, ...]
    current: int | None
    received: bytes

    @property
    def light(self) -> tuple[float, ...]:
        """Each emitter's light, as a share of the most that it can give."""
        current = 1 if self.current is None else self.current / 31
        return tuple(duty / 255 * current for duty in self.pwm)


class Strip(ABC):
    def __init__(self, sheet: Sheet, length: int, word_bytes: int) -> None:
        self.sheet = sheet
        self.length = length
        self.emitters = tuple(name for name in _COLOR_ORDER if name in sheet.emitters)
        self.white_kelvin: float = USUAL_WHITE_KELVIN  # Of an RGBW chip's white emitter.
        self.violations: list[str] = []
        self._word_bytes = word_bytes
        self._clocked = isinstance(sheet, ClockedSheet)
        self._shown = bytearray(length * word_bytes)

    @abstractmethod
    def feed(self, write: Write) -> None:
        """Take one write, as the chips would."""

    def lose_power(self) -> None:
        """The chips forget their words, and come back dark."""
        self._shown[:] = bytes(len(self._shown))

    def describe(self) -> dict[str, object]:
        """The words that the chips hold, how to read them, and what light they make."""
        return {
            "length": self.length,
            "words": self._shown.hex(),
            "word_bytes": self._word_bytes,
            "clocked": self._clocked,
            "places": self._places(),
            "primaries": self.sheet.primaries,
            "white_kelvin": self.white_kelvin,
        }

    def _places(self) -> dict[str, int]:
        return {name: self._clocked + self.sheet.emitters.index(name) for name in self.emitters}

    def pixels(self) -> list[Pixel]:
        size = self._word_bytes
        places = self._places().values()
        words = (bytes(self._shown[at : at + size]) for at in range(0, len(self._shown), size))
        return [
            Pixel(tuple(word[at] for at in places), word[0] & 31 if self._clocked else None, word)
            for word in words
        ]

    def emitters_xyz(self) -> dict[str, XYZ]:
        """The light of one pixel's emitters, each at full."""
        lights = emitters_xyz(self.sheet.primaries, self.white_kelvin)
        return {name: lights[name] for name in self.emitters}

    def xyz(self, start: int = 0, count: int | None = None) -> XYZ:
        """The light of the whole strip, or of `count` pixels, with Y in lumens."""
        size = self._word_bytes
        words = self._shown[start * size : None if count is None else (start + count) * size]
        duties = [words[at::size] for at in self._places().values()]
        if self._clocked:
            currents = words[::size].translate(_CURRENT_OF_HEADER)
            shares = [sum(map(mul, each, currents)) / (255 * 31) for each in duties]
        else:
            shares = [sum(each) / 255 for each in duties]
        axes = zip(*self.emitters_xyz().values(), strict=True)
        x, y, z = (sum(map(mul, axis, shares)) for axis in axes)
        return x, y, z

    def draw_ma(self) -> float:
        combine = max if self.sheet.in_series else sum
        lit = sum(combine(pixel.light) for pixel in self.pixels()) * 255 / 256
        return lit * self.sheet.channel_ma + self.length * self.sheet.idle_ma

    def _flag(self, violation: str) -> None:
        if violation not in self.violations:
            self.violations.append(violation)

    def _show(self, words: bytes, first: int = 0) -> None:
        at = first * self._word_bytes
        words = words[: max(0, len(self._shown) - at)]
        words = words[: len(words) - len(words) % self._word_bytes]
        self._shown[at : at + len(words)] = words
