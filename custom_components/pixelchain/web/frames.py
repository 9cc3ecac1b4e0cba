"""What a light or a join shows, as the card draws it."""

import asyncio
from base64 import b64encode
from itertools import groupby
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util.color import color_temperature_to_rgb

from ..api import PixelChainError
from ..lighting.finding import async_get_lights
from ..lighting.light import Light
from ..lighting.pixel_order import as_pixels, holes_of
from ..lighting.srgb import LINEAR, to_srgb
from ..lighting.whole_picture import put_together

Frame = dict[str, Any]

_PRIMARIES = {"R": (1.0, 0.0, 0.0), "G": (0.0, 1.0, 0.0), "B": (0.0, 0.0, 1.0)}
_KELVIN = {"A": 1800, "W": 3000, "C": 6500}
_SCREEN: Frame = {"emitters": "RGB", "primaries": None, "white_kelvin": None, "whites": None}


async def async_frame_of(hass: HomeAssistant, entity_id: str) -> Frame:
    """The light is looked up each time, because a reload replaces it."""
    try:
        lights = async_get_lights(hass, entity_id)
    except HomeAssistantError:
        return {"available": False}
    previews = await asyncio.gather(*map(_async_preview, lights))
    parts = [(light, data) for light, data in zip(lights, previews, strict=True) if data]
    if not parts:
        return {"available": False}
    return {"available": True} | (_of_join(parts) if lights[0].share else _of_light(*parts[0]))


async def _async_preview(light: Light) -> bytes | None:
    try:
        data = await light.client.preview(light.id, light.place.pixels)
    except PixelChainError:
        return None
    return as_pixels(light.shape, data, len(light.chain.chip.emitters))


def _leds_of(light: Light) -> Frame:
    chain = light.chain
    return {
        "emitters": chain.chip.emitters,
        "primaries": [list(xyz) for xyz in chain.chip.primaries] or None,
        "white_kelvin": chain.white_kelvin,
        "whites": chain.whites,
    }


def _of_light(light: Light, data: bytes) -> Frame:
    frame = _leds_of(light) | {"data": b64encode(data).decode()}
    if shape := light.shape:
        laid: Frame = {"width": shape.width, "height": shape.height, "holes": holes_of(shape)}
        frame["shape"] = laid | ({"ring": True} if shape.ring else {})
    return frame


def _of_join(parts: list[tuple[Light, bytes]]) -> Frame:
    """Gaps, and parts that are away, are holes. LEDs of several kinds are shown as a screen's."""
    first = parts[0][0]
    leds = _leds_of(first)
    if any(light.chain.chip.emitters != leds["emitters"] for light, _ in parts):
        leds, parts = _SCREEN, [(light, _on_screen(light, data)) for light, data in parts]
    size = len(leds["emitters"])
    whole = put_together(parts, first.pixels, size)
    runs = groupby(range(len(whole)), lambda pixel: whole[pixel] is None)
    holes = [[run[0], len(run)] for run in (list(run) for is_hole, run in runs if is_hole)]
    return leds | {
        "data": b64encode(b"".join(pixel or bytes(size) for pixel in whole)).decode(),
        "shape": {"width": first.size[0], "height": first.size[1], "holes": holes},
    }


def _on_screen(light: Light, data: bytes) -> bytes:
    """Each pixel as red, green and blue. One that is too bright for a screen keeps its hue."""
    emitters = light.chain.chip.emitters
    if emitters == "RGB":
        return data
    kelvins = _KELVIN | ({"W": light.chain.white_kelvin or 3000} if emitters == "RGBW" else {})
    colors = [
        _PRIMARIES.get(each) or [LINEAR[round(c)] for c in color_temperature_to_rgb(kelvins[each])]
        for each in emitters
    ]

    def seen(codes: bytes) -> bytes:
        pairs = list(zip(codes, colors, strict=True))
        mixed = [sum(LINEAR[code] * color[n] for code, color in pairs) for n in range(3)]
        return bytes(to_srgb(each / max(1, *mixed)) for each in mixed)

    pixels = [data[at : at + len(emitters)] for at in range(0, len(data), len(emitters))]
    table = {each: seen(each) for each in set(pixels)}
    return b"".join(table[each] for each in pixels)
