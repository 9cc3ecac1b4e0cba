"""The palettes, and their expansion to the 17 stops that `shade` reads."""

from array import array
from binascii import unhexlify

from micropython import const

from pixelchain.leds.colorimetry import linear
from pixelchain.render import kernels
from pixelchain.render.lightness import blank_frame

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Values

_STOPS = const(17)

# Id: sRGB colours in hex, then the same idea in hundreds of kelvin, if whites can show it.
_PALETTES = {
    "aurora": ("00ff60 00ff90 00c0c0 3050ff b020ff", "18 30 45 65"),
    "candle": ("ff7010 ff8c20 ffa030", "18 19 22"),
    "dawn": ("ff1800 ff5000 ff9030 ffc890 fff0e0", "18 20 27 38 55"),
    "fire": ("c00000 ff2800 ff7000 ffb020 ffe090", "18 18 20 25 32"),
    "forest": ("006010 20a000 80d010 00a040", ""),
    "ice": ("4070ff 90c0ff ffffff", "45 55 65"),
    "lava": ("800000 ff0800 ff5000 ffa000", ""),
    "ocean": ("0010c0 0060ff 00c0d0 60ffe0", ""),
    "party": ("ff0020 ffa000 00e030 0050ff d000ff", "18 45 24 65 30"),
    "pastel": ("ffa0b0 ffe0a0 a0ffc0 a0c8ff e0a8ff", "27 35 45"),
    "rainbow": ("ff0000 ff8000 ffff00 00ff00 00ffc0 0060ff 2000ff e000c0", ""),
    "sky": ("3070ff 90b8ff ffffff ffe0b0", "65 55 42 32"),
    "sunset": ("ffb020 ff4800 ff0050 7010c0", "40 27 21 18"),
}


def palettes_for(emitters: str) -> list[str]:
    whites = emitters == "AWC"
    return ["auto", "color"] + sorted([p for p, row in _PALETTES.items() if row[1] or not whites])


def _colors_of(palette: str, emitters: str) -> list[list[int]]:
    srgb, hundreds = _PALETTES[palette]
    if emitters == "AWC":
        return [linear(int(word) * 100, emitters) for word in hundreds.split()]
    return [linear(unhexlify(word), emitters) for word in srgb.split()]


def stops_for(state: Json, own_palette: str, loops: bool, emitters: str) -> Values:
    palette = own_palette if state["palette"] == "auto" else state["palette"]
    if palette != "color":
        colors = _colors_of(palette, emitters)
    else:
        colors = [linear(state["color"], emitters)]
        if own_palette != "color":  # The effect moves through a palette, so it needs shades.
            colors.insert(0, [value // 16 for value in colors[0]])
    if loops:
        colors.append(colors[0])
    step = (len(colors) - 1) * 0x10000 // (_STOPS - 1)
    colors.append(colors[-1])  # Smooth resampling reads one colour ahead.
    source = array("H", [value for color in colors for value in (color + [0])[:4]])
    stops = blank_frame(_STOPS * 4)
    kernels.stretch(0, stops, source, len(stops), 4, 0, step, 1)
    if emitters == "AWC":
        for i in range(0, len(stops), 4):
            kernels.through_warm(i, stops, i + 3)
    return stops
