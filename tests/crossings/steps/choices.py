"""Values for the steps' arguments. They are few, so that steps often meet."""

from tests.crossings.model import CHAIN

LIGHTS = [CHAIN, "left", "right", CHAIN, "left", "middle", CHAIN]
TARGETS = [*LIGHTS, "area", "sides", "everything"]
HUES = ["red", "lime", "blue", "yellow"]
BRIGHTNESSES = [80, 140, 204, 255]
EFFECTS = ["Progress", "Gauge", "off", "Progress", "Gauge", "Fire", "Sunrise", "Once"]
PALETTES = ["Limes", "Blues", "auto", "color", "ocean"]
LEVELS = [20, 50, 80]
PRESETS = ["Evening", "Party time"]
PATTERNS = ["Flag", "Dots"]


def perhaps(values):
    """Half of the time, the argument is left out."""
    return [None] * len(values) + values
