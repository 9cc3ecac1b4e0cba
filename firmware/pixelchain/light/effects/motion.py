"""Effects that travel along the light."""

from pixelchain.light.brush import FULL, GLOW, HUE, Brush

ON_DEMAND = True


def flow(b: Brush) -> None:
    b.ramp(HUE, max(2, b.length * 100 // max(25, 2 * b.intensity)), b.phase(13))
    b.flat(GLOW, FULL)


def comet(b: Brush) -> None:
    tail = 3 + b.length * b.scaled(5, 60) // 100
    nose = 1 + b.length // 100
    # The gap lets the tail leave before the head comes round again.
    pixels = 2 * tail + max(b.length, tail)
    b.flat(HUE, b.phase(16))
    b.hills(GLOW, pixels, b.phase(12), tail, nose)


def wipe(b: Brush) -> None:
    phase = b.phase(13)
    b.flat(HUE, b.random(13))
    b.front(GLOW, phase * 2 & FULL, 1 + b.length * b.intensity // 500, phase < 0x8000)


def scanner(b: Brush) -> None:
    width = 2 + b.length * b.scaled(2, 25) // 100
    b.flat(HUE, b.phase(16))
    if b.length > 2:
        b.spot(GLOW, b.swing(12), width, width)
    else:  # With no room to move, show the beam going by.
        b.flat(GLOW, b.swing(11))


def chase(b: Brush) -> None:
    b.ramp(HUE, max(b.length, 2), 0)
    b.hills(GLOW, b.scaled(3, 9), b.phase(10), 1, 1)


def waves(b: Brush) -> None:
    half = 2 + b.length // 8
    b.ramp(HUE, 8 * half, b.phase(15))
    b.hills(GLOW, 2 * half, b.phase(12), half + half * (100 - b.intensity) // 50, half * 2)


def progress(b: Brush) -> None:
    """A bar as long as the intensity says, in per cent."""
    b.settled = True
    b.ramp(HUE, max(b.length, 2), 0)
    b.front(GLOW, FULL * b.intensity // 100, 1)
