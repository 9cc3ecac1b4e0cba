"""Things that burn and glow."""

from pixelchain.light.brush import FULL, GLOW, HUE, Brush

ON_DEMAND = True


def candle(b: Brush) -> None:
    b.noise(HUE, 12, 9, 0, FULL)
    b.noise(GLOW, 4, 7, FULL - b.scaled(8000, 36000), FULL)


def fire(b: Brush) -> None:
    b.noise(HUE, 1 + b.length // 14, 8, 0, 38000, 7)
    b.burn(FULL, 1 + b.length * b.scaled(50, 220) // 100)


def embers(b: Brush) -> None:
    b.noise(HUE, 3, 11, 6000, 58000)
    b.burn(b.scaled(44000, FULL))


def lava(b: Brush) -> None:
    b.noise(HUE, 3 + b.length // 7, 13, 0, b.scaled(30000, FULL), 13)
    b.burn(FULL)
