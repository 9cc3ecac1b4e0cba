"""A chain's settings for dimming, whites and current, which older firmware refuses."""

from collections.abc import Mapping
from typing import Any

from .reading import Json

FEATURE = "light"
DIMMINGS = SMOOTH, DEEP, UNIFORM = "smooth", "deep", "uniform"
WHITES = TRUE_WHITES, SCREEN_WHITES = "chip", "srgb"
MOST_PIXEL_MA = 240
MOST_WHITE_STEPS = 30  # Of warmth and of tint, either way.
OF_NEW_CHAIN: Mapping[str, Any] = {
    "dimming": SMOOTH,
    "whites": TRUE_WHITES,
    "white_kelvin": 3000,
    "white_warmth": 0,
    "white_tint": 0,
    "pixel_ma": None,  # The chip's own.
    "max_percent": 100,
}


def in_effect(chain: Mapping[str, Any]) -> Json:
    """Each of these settings as a board takes it, whether the chain gives it or not."""
    settings = dict(OF_NEW_CHAIN)
    was_stored = "gains" in chain  # A board fills them in.
    if was_stored:
        settings["whites"] = SCREEN_WHITES
    if was_stored or "dither" in chain:
        settings["dimming"] = DEEP if chain.get("dither") else UNIFORM
    return settings | given_in(chain)


def given_in(chain: Mapping[str, Any]) -> Json:
    """Those of these settings that a chain spells out."""
    return {name: chain[name] for name in OF_NEW_CHAIN if chain.get(name) is not None}
