"""The effects. Each is a function of elapsed time that paints two lanes, and one row below."""

from micropython import const

from pixelchain.light.effects import flames, motion, pulses, sky, sparkles

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.light.brush import Brush

# Flags of a row.
LOOPS = const(1)  # It runs round the palette, whose last colour must lead back to its first.
COLOR_ONLY = const(2)  # It makes no sense in whites.
FLAT = const(4)  # All pixels are alike, so one is drawn, and it can dim through the current.

# Id: function, its own palette, flags. "color" is the light's colour.
# The lambda keeps the function's module from loading until it is wanted.
EFFECTS: dict[str, tuple[Callable[[], Callable[[Brush], None]], str, int]] = {
    "aurora": (lambda: sky.aurora, "aurora", 0),
    "blink": (lambda: pulses.blink, "color", FLAT),
    "breathe": (lambda: pulses.breathe, "color", LOOPS | FLAT),
    "candle": (lambda: flames.candle, "candle", 0),
    "chase": (lambda: motion.chase, "color", 0),
    "clouds": (lambda: sky.clouds, "sky", 0),
    "color_loop": (lambda: pulses.color_loop, "rainbow", LOOPS | COLOR_ONLY | FLAT),
    "comet": (lambda: motion.comet, "color", LOOPS),
    "embers": (lambda: flames.embers, "fire", 0),
    "fairy_lights": (lambda: sparkles.fairy_lights, "party", 0),
    "fire": (lambda: flames.fire, "fire", 0),
    "flow": (lambda: motion.flow, "sunset", LOOPS),
    "glitter": (lambda: sparkles.glitter, "color", 0),
    "heartbeat": (lambda: pulses.heartbeat, "color", LOOPS | FLAT),
    "lava": (lambda: flames.lava, "lava", COLOR_ONLY),
    "lightning": (lambda: sky.lightning, "ice", 0),
    "ocean": (lambda: sky.ocean, "ocean", COLOR_ONLY),
    "progress": (lambda: motion.progress, "color", 0),
    "rainbow": (lambda: motion.flow, "rainbow", LOOPS | COLOR_ONLY),
    "scanner": (lambda: motion.scanner, "color", LOOPS),
    "sunrise": (lambda: sky.sunrise, "dawn", FLAT),
    "sunset": (lambda: sky.sunset, "dawn", FLAT),
    "television": (lambda: pulses.television, "sky", 0),
    "twinkle": (lambda: sparkles.twinkle, "color", 0),
    "waves": (lambda: motion.waves, "color", LOOPS),
    "wipe": (lambda: motion.wipe, "color", 0),
}


def effects_for(emitters: str) -> list[str]:
    whites = emitters == "AWC"
    return sorted([name for name, row in EFFECTS.items() if not (whites and row[2] & COLOR_ONLY)])


def uses_color(effect: str | None, palette: str) -> bool:
    """Whether the light's colour shows while this effect runs."""
    if effect not in EFFECTS:
        return effect is None
    return (EFFECTS[effect][1] if palette == "auto" else palette) == "color"
