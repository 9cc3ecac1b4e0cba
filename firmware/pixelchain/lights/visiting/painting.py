"""Painting single pixels.

A colour travels as five bytes: its kind (0 sRGB, 1 kelvin, 2 emitter PWM) and four of value.
"""

from time import ticks_ms

from micropython import const

from pixelchain.leds.colorimetry import linear, srgb_table
from pixelchain.lights import commanding
from pixelchain.lights.state import LOOK, PICTURE
from pixelchain.render import kernels
from pixelchain.render.lightness import blank_frame, kelvin_range
from pixelchain.render.sources import Picture
from pixelchain.system import checks, memory

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values
    from pixelchain.lights.chain import Chain, Light

_ENTRY_BYTES = const(5)
_KELVIN = const(1)
_MAX_GRADIENT_COLORS = const(64)


def count_colors(entries: memoryview, emitters: str, gradient: bool) -> int:
    """Check the colours, and return how many there are."""
    count = len(entries) // _ENTRY_BYTES
    if not count or len(entries) % _ENTRY_BYTES:
        raise checks.invalid("colors", "one or more entries of five bytes")
    if gradient and not 2 <= count <= _MAX_GRADIENT_COLORS:
        raise checks.invalid("colors", f"2 to {_MAX_GRADIENT_COLORS} colours for a gradient")
    low, high = kelvin_range(emitters)
    bad = kernels.find_bad_entry(0, entries, len(entries), low, high)
    if bad >= 0:
        raise checks.invalid(f"colors[{bad // _ENTRY_BYTES}]", f"a colour, or {low} to {high} K")
    return count


def _decode(entries: memoryview, count: int, emitters: str, frame: Values, i: int) -> None:
    stride, end, k = len(emitters), count * _ENTRY_BYTES, 0
    table = srgb_table()
    while k < end:
        at = i + k // _ENTRY_BYTES * stride
        stop = kernels.decode_entries(k, entries, frame, end, at, stride, table, emitters == "AWC")
        if stop == k:
            kelvin = entries[k + 1] | entries[k + 2] << 8
            color = kelvin if entries[k] == _KELVIN else entries[k + 1 : k + 4]
            for channel, value in enumerate(linear(color, emitters)):
                frame[at + channel] = value
            stop += _ENTRY_BYTES
        k = stop


def _take_over(chain: Chain, touched: list[int], picture: Values) -> None:
    """Copy what these lights show into the picture, so that unpainted pixels keep it."""
    now, stride = ticks_ms(), len(chain.emitters)
    for index in touched:
        light = chain.lights[index]
        source = light.source or chain.lights[0].source
        assert source
        for zone in light.zones:
            zone.hold(chain.renderer.frame, now)
            if light.state["on"]:
                source.draw(picture, zone.start, zone.count, stride, now)
            else:
                kernels.dim(zone.start * stride, picture, (zone.start + zone.count) * stride, 0)


def paint(
    chain: Chain,
    light: Light,
    start: int,
    count: int,
    entries: memoryview,
    gradient: bool,
    transition_ms: int,
) -> None:
    """Repeat or spread checked colours over `count` pixels of a light."""
    emitters, stride = chain.emitters, len(chain.emitters)
    colors = len(entries) // _ENTRY_BYTES
    if light.config.get("reverse"):
        start = light.config["pixels"] - start - count
    start += light.config.get("start", 0)
    picture = chain.picture or Picture(blank_frame(len(chain.origin)))
    stops = blank_frame((colors + 1) * stride if gradient else 0)

    states = commanding.states_of(chain)
    shown, mixed = commanding.overview(chain, states)
    if light is chain.lights[0] and not mixed:
        touched = list(range(len(states)))
        for state in states:
            state.update({field: shown[field] for field in LOOK})
    else:
        touched = [
            index
            for index, each in enumerate(chain.lights)
            if any(z.start < start + count and start < z.start + z.count for z in each.zones)
        ]
    for index in touched:
        states[index].update(on=True, effect=PICTURE)
    new_sources = commanding.sources_for(chain, states, picture)
    if not chain.picture:
        memory.check_reserve()
    chain.picture, chain.picture_unsaved = picture, True

    values, i, end = picture.values, start * stride, (start + count) * stride
    _take_over(chain, touched, values)
    if gradient:
        _decode(entries, colors, emitters, stops, 0)
        step = (((colors - 1) << 16) + count - 2) // max(1, count - 1)
        kernels.copy(colors * stride, stops, stops, len(stops), -stride)
        kernels.stretch(i, values, stops, end, stride, 0, step, 1)
        if emitters == "AWC" and not any(
            stops[k] and stops[k + 2] for k in range(0, len(stops), 3)
        ):
            kernels.through_warm(i, values, end)
    else:
        colors = min(colors, count)
        _decode(entries, colors, emitters, values, i)
        kernels.copy(i + colors * stride, values, values, end, -colors * stride)
    if light.config.get("reverse"):
        kernels.flip(i, values, end, stride)
    commanding.change(chain, states, new_sources, touched, transition_ms)
