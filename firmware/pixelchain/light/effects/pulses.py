"""Effects of the whole light at once."""

from pixelchain.light.brush import FULL, GLOW, HUE, Brush

ON_DEMAND = True


def breathe(b: Brush) -> None:
    depth = b.scaled(20, 90)
    b.flat(HUE, b.phase(16))
    b.flat(GLOW, FULL - b.swing(12) * depth // 100)


def heartbeat(b: Brush) -> None:
    phase = b.phase(10)
    beat = max(FULL - abs(phase - 6000) * 9, 48000 - abs(phase - 24000) * 6)
    b.flat(HUE, b.phase(16))
    b.flat(GLOW, max(beat, b.scaled(36000, 0)))


def blink(b: Brush) -> None:
    b.flat(HUE, b.random(10))
    b.flat(GLOW, FULL if b.phase(10) < b.scaled(6000, 60000) else 0)


def color_loop(b: Brush) -> None:
    b.flat(HUE, b.phase(15))
    b.flat(GLOW, FULL)


def television(b: Brush) -> None:
    """Cuts between scenes, to make an empty home look lived in."""
    scene = 12 if b.random(13) < 0x8000 else 11
    low = 24000 + b.random(scene, 1) // 3
    b.flat(HUE, b.random(scene, 2))
    b.noise(GLOW, 8 + b.length, 8, low, low + b.scaled(4000, 19000))
