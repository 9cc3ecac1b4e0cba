"""Painting single pixels. render/kernels.py says how a colour travels."""

from micropython import const

from pixelchain.leds.colorimetry import kelvin_range, linear
from pixelchain.leds.visiting.srgb import LINEAR_OF_SRGB
from pixelchain.lights import showing
from pixelchain.lights.look import PICTURE
from pixelchain.lights.report import overview
from pixelchain.lights.visiting.stored_pixels import blank_tiles, stamp
from pixelchain.render import kernels
from pixelchain.render.fade import now_ms
from pixelchain.render.kernels import ENTRY_BYTES, KELVIN
from pixelchain.render.sources import TILE, TILE_VALUES, Pixels, Source, Spread, blank_values
from pixelchain.render.span import Span
from pixelchain.system import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Ticks, Values
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.commanding import Draft
    from pixelchain.lights.installation import Installation

_MAX_GRADIENT_COLORS = const(64)


def check_colors(pieces: list[bytearray], emitters: str, gradient: bool) -> int:
    """Cut the pieces between colours, check those, and return how many there are."""
    count = sum([len(piece) for piece in pieces])
    if not count or count % ENTRY_BYTES:
        raise checks.invalid("colors", "one or more entries of five bytes")
    count //= ENTRY_BYTES
    if gradient and not 2 <= count <= _MAX_GRADIENT_COLORS:
        raise checks.invalid("colors", f"2 to {_MAX_GRADIENT_COLORS} colours for a gradient")
    (low, high), rest, before = kelvin_range(emitters), bytearray(), 0
    for index, piece in enumerate(pieces):
        piece = rest + piece
        end = len(piece) - len(piece) % ENTRY_BYTES
        pieces[index], rest = piece[:end], piece[end:]
        bad = kernels.find_bad_entry(0, piece, end, low, high)
        if bad >= 0:
            field = f"colors[{(before + bad) // ENTRY_BYTES}]"
            raise checks.invalid(field, f"a colour, or {low} to {high} K")
        before += end
    return count


def _decode(entries: bytearray, k: int, end: int, chain: Chain, to: Values, i: int) -> None:
    emitters = chain.emitters
    stride = len(emitters)
    while k < end:
        mixed = emitters == "AWC"  # Its sRGB takes more than a table.
        stop = kernels.decode_entries(k, entries, to, end, i, stride, LINEAR_OF_SRGB, mixed)
        if stop == k:
            kelvin = entries[k + 1] | entries[k + 2] << 8
            color = kelvin if entries[k] == KELVIN else entries[k + 1 : k + 4]
            for channel, value in enumerate(linear(color, emitters, chain.mixer)):
                to[i + channel] = value
            stop += ENTRY_BYTES
        i, k = i + (stop - k) // ENTRY_BYTES * stride, stop


class Stroke(Spread):
    """Colours that repeat or blend along a run of pixels."""

    def __init__(self, pieces: list[bytearray], colors: int, chain: Chain) -> None:
        self._pieces, self._colors, self._chain = pieces, colors, chain
        self._stops: Values | None = None

    def blend_over(self, count: int) -> None:
        stride = len(self._chain.emitters)
        stops = blank_values((self._colors + 1) * stride)  # Blending reads one colour ahead.
        self.draw_window(stops, 0, 0, self._colors + 1, stride, 0)
        self._stops = stops
        self._step = (((self._colors - 1) << 16) + count - 2) // max(1, count - 1)
        kernels.copy(len(stops) - stride, stops, stops, len(stops), -stride)

    def draw_window(
        self, to: Values, i: int, first: int, count: int, stride: int, now: Ticks
    ) -> None:
        stops, end = self._stops, i + count * stride
        if stops:
            kernels.stretch(i, to, stops, end, stride, first * self._step, self._step, 1)
            if self._chain.emitters == "AWC" and not any(
                [stops[k] and stops[k + 2] for k in range(0, len(stops), 3)]
            ):
                kernels.through_warm(i, to, end)
            return
        k, left = first % self._colors * ENTRY_BYTES, min(count, self._colors) * ENTRY_BYTES
        while left:
            for piece in self._pieces:
                size = max(0, min(left, len(piece) - k))
                _decode(piece, k, k + size, self._chain, to, i)
                k, left, i = max(0, k - len(piece)), left - size, i + size // ENTRY_BYTES * stride
        kernels.copy(i, to, to, end, -self._colors * stride)


def _draw_on(picture: Pixels, source: Source | None, start: int, count: int, stride: int) -> None:
    """With no source, darken. It goes by way of the tile, since the source may be the picture."""
    per_tile, end, now = TILE_VALUES // stride, start + count, now_ms()
    while start < end:
        count, i = min(per_tile - start % per_tile, end - start), start % per_tile * stride
        if source:
            source.draw(TILE, 0, start, count, stride, now)
        else:
            kernels.dim(0, TILE, count * stride, 0)
        kernels.copy(i, picture.tiles[start // per_tile], TILE, i + count * stride, -i)
        start += count


def paint(
    installation: Installation,
    draft: Draft,
    light: Light,
    stroke: Stroke,
    start: int,
    count: int,
    transition_ms: int,
    keep_fades: bool,
) -> Json:
    """Lay the stroke over `count` pixels of a light. The others keep what they show."""
    chain = draft.chain
    strip, (begin, length, reverse) = chain.strip, light.span
    start = begin + (length - start - count if reverse else start)
    stroke.span = Span(start, count, reverse)
    shown, lead = overview(chain, draft.looks)
    whole = light is chain.lights[0] and lead is None and not draft.spared
    named = {"on": True, "effect": PICTURE}
    alike = dict(named, brightness=shown.brightness, color=shown.color)
    for index, part in enumerate(chain.lights):
        hit = [z for z in part.zones if z.start < start + count and start < z.start + z.count]
        if whole or (hit and part not in draft.spared):
            draft.give(index, named if part.zones else alike, named)

    old_picture = chain.picture
    picture = old_picture or new_picture(installation, chain)
    chain.picture = picture
    try:
        sources = showing.sources_for(chain, draft.looks, installation.load_pattern)
        installation.check_room(chain, sources)
    except Exception:
        chain.picture = old_picture
        raise
    chain.picture_unsaved, now = True, now_ms()
    for index in draft.commanded:
        part = chain.lights[index]
        source = part.source if part.look.on else None
        for zone in part.zones:
            if transition_ms and zone.lightness_at(now) and not chain.streaming:
                zone.hold(strip.canvas, now, False)
            if source is not picture:
                _draw_on(picture, source, zone.start, zone.count, len(chain.emitters))
            first, end = max(start, zone.start), min(start + count, zone.start + zone.count)
            _draw_on(picture, stroke, first, end - first, len(chain.emitters))
    stamp(picture)
    return installation.change(draft, transition_ms, keep_fades, sources)


def new_picture(installation: Installation, chain: Chain) -> Pixels:
    span, values = chain.lights[0].span, len(chain.strip.canvas.values)
    estimate = Source()  # Asked first, since there may be no room even to try.
    estimate.size_bytes = 2 * values + (values // TILE_VALUES + 1) * 32
    installation.check_room(chain, [light.source for light in chain.lights] + [estimate])
    return Pixels(span, span.length, blank_tiles(values))
