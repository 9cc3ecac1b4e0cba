"""Daylight and weather."""

from pixelchain.leds.kernels import portion
from pixelchain.light.brush import FULL, GLOW, HUE, Brush

ON_DEMAND = True


def _daylight(b: Brush) -> int:
    """How far a sunrise has come: it takes an hour at speed 0, and a minute at speed 100."""
    duration_ms = max(60_000, (100 - b.speed) * 36_000)
    b.settled = b.age_ms >= duration_ms
    return portion(FULL, min(b.age_ms, duration_ms), duration_ms)


def _sun(b: Brush, height: int) -> None:
    b.flat(HUE, height)
    b.flat(GLOW, max(height, 600))  # A light that is on is never quite dark.


def sunrise(b: Brush) -> None:
    _sun(b, _daylight(b))


def sunset(b: Brush) -> None:
    _sun(b, FULL - _daylight(b))


def aurora(b: Brush) -> None:
    b.noise(HUE, 3 + b.length // 4, 13, 0, FULL, 14)
    b.noise(GLOW, 2 + b.length // 9, 12, b.scaled(30000, 0), FULL, 13)


def ocean(b: Brush) -> None:
    half = 3 + b.length // 6
    b.noise(HUE, 2 + b.length // 16, 11, 0, FULL, 11)
    b.hills(GLOW, 2 * half, b.phase(13), 2 * half, half, b.scaled(54000, 24000))


def clouds(b: Brush) -> None:
    b.noise(HUE, 4 + b.length // 4, 14, 0, FULL, 13)
    b.noise(GLOW, 4 + b.length // 3, 14, b.scaled(56000, 16000), FULL, 13)


def lightning(b: Brush) -> None:
    b.noise(HUE, 4 + b.length // 3, 12, 0, FULL)
    if b.random(9) < b.scaled(3000, 16000) and b.random(5, 1) < 36000:
        b.noise(GLOW, 4 + b.length // 3, 6, 30000, FULL)
    else:
        b.flat(GLOW, 11000)
