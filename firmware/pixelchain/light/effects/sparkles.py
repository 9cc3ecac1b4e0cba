"""Effects of single pixels."""

from pixelchain.light.brush import FULL, GLOW, HUE, Brush

ON_DEMAND = True


def twinkle(b: Brush) -> None:
    b.sparkle(11, b.scaled(6000, FULL) if b.length > 3 else FULL)


def glitter(b: Brush) -> None:
    b.sparkle(8, b.scaled(1000, 16000), 26000)


def fairy_lights(b: Brush) -> None:
    b.ramp(HUE, 5, 0)
    b.noise(GLOW, 3, 10, b.scaled(50000, 0), FULL)
