"""Reads a new chain's table, and gives each of its lights a view of it."""

from array import array

from pixelchain.config.visiting import shape_files
from pixelchain.config.visiting.joins import joined_parts
from pixelchain.leds.visiting.chips import CHIPS
from pixelchain.render import kernels
from pixelchain.render.sources import blank_values
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json, Values
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.render.optional.view import View

_DARK = 0xFFFF


def _read_table(crc: int, leds: int) -> Values:
    """A chain that does not fit whole has its first LEDs."""
    table = blank_values(leds)

    def read(header: Json, file: Any) -> bool:
        at = 0
        for piece in shape_files.pieces(header, file):
            kernels.copy(at, table, piece, min(leds, at + len(piece) // 2), -at)
            at += len(piece) // 2
        return at >= leds

    if not files.load(shape_files.file_of(crc), read):
        raise shape_files.unknown_shape()
    return table


def _view(table: Values, leds: int, box: tuple[int, ...], row: int, backwards: bool) -> View:
    """`box` has the lowest x and y, the width and the height. On a line, y counts `row` pixels."""
    from pixelchain.lights.optional.shaped_effect import ShapedEffect
    from pixelchain.render.optional.view import View

    view, (x, y, width, height), way = View(), box, -1 if backwards else 1
    along = [x + width - 1 if backwards else -x, way, way * row]
    across = [y + height - 1 if backwards else -y, 0, 0 if row else way]
    number = [each + other * width for each, other in zip(along, across)]
    view.table, view.table_start, view.leds, view.pixels = table, 0, leds, width * height
    view.axes, view.make_effect = array("i", number + along + across + [width, 0]), ShapedEffect
    return view


def _give_views(
    light: Light, table: Values, leds: int, box: tuple[int, ...], row: int, join: Json | None
) -> None:
    """In a join, the box is the whole picture, placed so that the light's own lies where it should."""
    light.view = _view(table, leds, box, row, light.span.backwards)
    if join:
        backwards, whole = join["reverse"] != light.span.backwards, [0, 0, 0, 0]
        for axis, (at, size) in enumerate(
            ((join["x"], join["width"]), (join["y"], join["height"]))
        ):
            whole[axis + 2] = size
            whole[axis] = box[axis] + (at + box[axis + 2] - size if backwards else -at)
        light.joined = _view(table, leds, tuple(whole), row, backwards)


def _view_segment(light: Light, table: Values, shape: Json, join: Json | None) -> None:
    """Its picture is the box around its lit LEDs."""
    span = light.span
    row, own, turned = 256 if shape["height"] == 1 else 0, None, 0
    left = top = _DARK
    right = bottom = last = 0
    for led in range(span.length):
        place = table[(span.first + led) % len(table)]
        if place != _DARK:
            if "ring" in shape and not own and last - place > shape["width"] // 2:
                # It crosses the ring's start, so it needs a table in which its pixels count on.
                own, turned = blank_values(span.length), shape["width"]
                for before in range(led):
                    own[before] = table[(span.first + before) % len(table)]
            last, place = place, place + turned
            x, y = (place, 0) if row else (place & 255, place >> 8)
            left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
        if own:
            own[led] = place
    box = (0, 0, 1, 1) if left == _DARK else (left, top, right - left + 1, bottom - top + 1)
    _give_views(light, own or table, len(table), box, row, join)
    views: Any = light.view, light.joined
    for view in views if own else ():
        if view:
            view.table_start = span.first


def _add_stencil(chain: Chain, table: Values) -> None:
    from pixelchain.leds.optional.stencil import CLOCKED, IN_SERIES, SUMMED, stencil_for

    plain = chain.strip.encoder
    encoder = chain.strip.encoder = stencil_for(type(plain))()
    for name, value in plain.__dict__.items():
        setattr(encoder, name, value)
    one_wire = IN_SERIES if CHIPS[chain.config["chip"]].in_series else SUMMED
    encoder.table, encoder.weighing = table, CLOCKED if plain.clocked else one_wire


def run(chain: Chain, table: Values | None) -> None:
    """A chain that takes another's place can have its table."""
    from pixelchain.render.optional.view import CLOSED

    shape, leds = chain.config["shape"], chain.config["pixels"]
    table = table or _read_table(shape["crc"], leds)
    box, row = (0, 0, shape["width"], shape["height"]), 256 if shape["height"] == 1 else 0
    whole, joins = (
        chain.lights[0],
        {part["id"]: part["join"] for part in joined_parts(chain.config)},
    )
    _give_views(whole, table, leds, box, row, joins.get(whole.id))
    assert whole.view
    whole.view.axes[CLOSED] = "ring" in shape
    for light in chain.lights[1:]:
        _view_segment(light, table, shape, joins.get(light.id))
    if max(table) == _DARK:
        _add_stencil(chain, table)
