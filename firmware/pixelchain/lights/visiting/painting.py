"""Painting single pixels. render/kernels.py says how a colour travels."""

from micropython import const

from pixelchain.leds.colorimetry import kelvin_range, linear
from pixelchain.leds.visiting.srgb import LINEAR_OF_SRGB
from pixelchain.lights.look import PICTURE
from pixelchain.lights.report import overview
from pixelchain.lights.visiting import room, tiles
from pixelchain.lights.visiting.stills import stills_of
from pixelchain.render import kernels
from pixelchain.render.fade import now_ms
from pixelchain.render.kernels import ENTRY_BYTES, KELVIN
from pixelchain.render.sources import PICTURE_TILE_VALUES, Pixels, Spread, blank_values
from pixelchain.render.span import Span
from pixelchain.system import checks
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json, Place, Ticks, Values
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.commanding import Draft
    from pixelchain.lights.installation import Installation
    from pixelchain.render.sources import Source
    from pixelchain.render.zone import Zone

    Reaches = Callable[[int, int], bool]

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
            give_way()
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


def _zones_of(draft: Draft) -> list[tuple[int, Zone]]:
    """Those that are painted, each with its light's index."""
    return [(index, zone) for index in draft.commanded for zone in draft.chain.lights[index].zones]


def _growth_bytes(draft: Draft, picture: Pixels, reaches: Reaches) -> int:
    """The most that the picture gains. A tile stays plain if one plain colour covers it."""
    lights, stride, growth_bytes = draft.chain.lights, len(draft.chain.emitters), 0
    for number, tile in enumerate(picture.tiles):
        first = number * PICTURE_TILE_VALUES // stride
        last = min(first + PICTURE_TILE_VALUES // stride, picture.pixels)
        varied = False
        for index, zone in _zones_of(draft):
            look, stop = lights[index].look, zone.start + zone.count
            if zone.start < last and first < stop and not varied:
                varied = reaches(max(first, zone.start), min(last, stop))
                if not (varied or (look.on and look.effect == PICTURE)):
                    varied = zone.start > first or stop < last or bool(look.on and look.effect)
        growth_bytes += 2 * ((last - first) * stride - len(tile)) * varied
    return growth_bytes


def _make_room(installation: Installation, draft: Draft, needed_bytes: int) -> None:
    """A pattern that is painted over lends its room, and is then read from the canvas."""
    chain = draft.chain
    spare_bytes = room.spare_for(installation, needed_bytes, chain)
    if needed_bytes > max(0, spare_bytes):
        painted = [chain.lights[index] for index in draft.commanded]
        kept = [light.source for light in chain.lights if light not in painted] + [chain.picture]
        leaving = {light.source for light in painted if light.source not in kept}
        if needed_bytes > spare_bytes + sum([each.size_bytes for each in leaving if each]):
            raise room.no_room_to_paint(spare_bytes, chain.emitters)
        for light in painted:
            if light.source in leaving:
                room.release(chain, light)
        leaving.clear()


def _draw(draft: Draft, picture: Pixels, stroke: Source, leds: Span) -> None:
    """Tile by tile, each as a copy, since what lies beneath the stroke may be the picture."""
    chain, (start, count, _) = draft.chain, leds
    stills = stills_of(chain, [chain.lights[index] for index in draft.commanded])
    stride, now = len(chain.emitters), now_ms()
    for number in range(len(picture.tiles)):
        tile, first = (
            tiles.whole_tile(picture, number, stride),
            number * PICTURE_TILE_VALUES // stride,
        )
        for index, zone in _zones_of(draft):
            at = max(first, zone.start)
            end = min(first + len(tile) // stride, zone.start + zone.count)
            source, i = stills[index] or zone.source, (at - first) * stride
            if at < end and not chain.lights[index].look.on:
                kernels.dim(i, tile, (end - first) * stride, 0)
            elif at < end and source is not picture:
                source.draw(tile, i, at, end - at, stride, now)
            at, end = max(at, start), min(end, start + count)
            if at < end:
                stroke.draw(tile, (at - first) * stride, at, end - at, stride, now)
        picture.tiles[number] = tiles.compact(tile, stride)
        give_way()


def _on_chain(span: Span, start: int, end: int) -> Span:
    first = span.first + (span.length - end if span.backwards else start)
    return Span(first, end - start, span.backwards)


def paint(
    installation: Installation,
    draft: Draft,
    light: Light,
    place: Place,
    stroke: Stroke,
    run_start: int,
    start: int,
    count: int,
    transition_ms: int,
    keep_fades: bool,
) -> Json:
    """Lay the stroke over `count` pixels of a light. The others keep what they show.

    Further strokes will reach back to `run_start`, so there must be room for those too.
    """
    chain, end = draft.chain, start + count
    view, span = (None, place) if isinstance(place, tuple) else (place, light.span)
    laid: Source = stroke
    run = _on_chain(span, run_start, end)
    leds = stroke.span = _on_chain(span, start, end)
    if view:
        from pixelchain.render.optional.view import Laid

        leds, stroke.span = chain.lights[0].span, Span(start, count, False)
        # Frames are drawn while its colours are mixed, so it has a scratch of its own.
        laid = Laid(view, stroke, start, end, blank_values(PICTURE_TILE_VALUES))

    def reaches(first: int, stop: int) -> bool:
        """Whether the run has any of these LEDs, which are of one zone."""
        if view:
            return view.next_pixel(first, stop - first, run_start) < end
        return first < run.first + run.length and run.first < stop

    shown, lead = overview(chain, draft.looks)
    whole = light is chain.lights[0] and lead is None and not draft.spared
    named = {"on": True, "effect": PICTURE}
    alike = dict(named, brightness=shown.brightness, color=shown.color)
    for index, part in enumerate(chain.lights):
        zones = part.zones if light in (part, chain.lights[0]) else ()
        hit = [zone for zone in zones if reaches(zone.start, zone.start + zone.count)]
        joins_in = part is light and place is light.joined and index  # A join stands still whole.
        if whole or joins_in or (hit and part not in draft.spared):
            draft.give(index, named if part.zones else alike, named)

    if len(_zones_of(draft)) == len(chain.strip.zones) and not (
        chain.picture and chain.picture.tiles
    ):
        picture = tiles.dark_picture(chain)  # Nothing would be left of the one on the flash.
    else:
        picture = room.picture_of(installation, chain)
    new_bytes = 0 if picture is chain.picture else picture.size_bytes
    _make_room(installation, draft, new_bytes + _growth_bytes(draft, picture, reaches))
    now = now_ms()
    for _, zone in _zones_of(draft) if transition_ms and not chain.streaming else ():
        if zone.lightness_at(now):
            zone.hold(chain.strip.canvas, now, False)
    _draw(draft, picture, laid, leds)
    tiles.adopt(chain, picture)
    return installation.change(draft, transition_ms, keep_fades)
