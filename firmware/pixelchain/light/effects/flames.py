"""Things that burn and glow."""

from pixelchain.light.brush import FULL, GLOW, HUE, Brush

ON_DEMAND = True


def candle(b: Brush) -> None:
    b.noise(HUE, 5, 9, 0, FULL)
    b.noise(GLOW, 4, 7, FULL - b.scaled(8000, 36000), FULL)


def fire(b: Brush) -> None:
    b.noise(HUE, 1 + b.length // 14, 8, 0, 38000, 7)
    b.spot(GLOW, 0, 1, 1 + b.length * b.scaled(50, 220) // 100)
    b.erode()


def embers(b: Brush) -> None:
    b.noise(HUE, 3, 11, 6000, 58000)
    b.flat(GLOW, b.scaled(44000, FULL))
    b.erode()


def lava(b: Brush) -> None:
    b.noise(HUE, 3 + b.length // 7, 13, 0, b.scaled(30000, FULL), 13)
    b.flat(GLOW, FULL)
    b.erode()
