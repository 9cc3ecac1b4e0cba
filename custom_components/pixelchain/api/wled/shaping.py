"""Gives each chain the shape that puts its LEDs where WLED had them."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from .. import shapes
from ..reading import Json
from ..shapes import BadShapeError, Place, Shape, shape_from
from ..shapes.descriptions import CORNERS, DEFAULTS, as_map
from ..shapes.shape import fits
from .canvas import Canvas
from .joining import Piece, as_parts, carry_join, in_order
from .placing import Part
from .plan import Output, Plan


def _rearranged(xs: list[int | None], parts: list[Part]) -> list[int | None]:
    """Each part gets as many places as its effect has pixels, and the rest of the line closes up."""
    for part in sorted(parts, key=lambda each: -min(each.pixels.values())):
        first, last = min(part.pixels.values()), max(part.pixels.values())
        shown = part.segment.arrangement()
        own = {led: shown[pixel] for led, pixel in part.pixels.items() if pixel in shown}
        low, high = min(own.values(), default=0), max(own.values(), default=-1)
        saved = (last - first) - (high - low)
        xs = [x - saved if x is not None and x > last else x for x in xs]
        for led in part.pixels:
            xs[led] = None
        for led, pixel in own.items():  # A reversed segment turns its picture round itself.
            xs[led] = first + (high - pixel if part.segment.reverse else pixel - low)
    return xs


def _boxed(places: list[Place], canvas: Canvas | None) -> Shape:
    """With a canvas, its empty margins are kept, so that a sender's picture still fits."""
    corners = [(0, 0), (canvas.width - 1, canvas.height - 1)] if canvas and canvas.area else []
    xs, ys = zip(*filter(None, places), *corners, strict=True)
    left, top = (0, 0) if canvas else (min(xs), min(ys))
    moved = tuple(place and (place[0] - left, place[1] - top) for place in places)
    return Shape(max(xs) - left + 1, max(ys) - top + 1, False, moved)


def _simpler_than_a_map(shape: Shape, parts: list[Part]) -> Iterator[Json]:
    if shape.height > 1:
        size = {"kind": "matrix", "width": shape.width, "height": shape.height}
        for corner, columns, serpentine in product(CORNERS, (False, True), (True, False)):
            yield size | {"corner": corner, "columns": columns, "serpentine": serpentine}
    for segment in (part.segment for part in parts if part.is_whole):
        line = {"offset": segment.offset, "mirror": segment.mirror, "group": segment.group}
        line["every"] = 1 + segment.spacing // segment.group
        yield {"kind": "line"} | {
            key: line[key] for key in line if line[key] != DEFAULTS["line"][key]
        }


def _describe(shape: Shape, parts: list[Part]) -> Json:
    """A line and a matrix round some things unlike WLED, so one counts only if it is the same."""
    for description in _simpler_than_a_map(shape, parts):
        with suppress(BadShapeError):
            if shape_from(description, len(shape.places)) == shape:
                return description
    return as_map(shape)


def _shape(output: Output, canvas: Canvas, parts: list[Part], is_alone: bool) -> Shape | None:
    pixels = canvas.pixels_on(output)
    places: list[Place]
    if canvas.reaches(output):
        places = [None if at is None else (at % canvas.width, at // canvas.width) for at in pixels]
    else:
        places = [None if x is None else (x, 0) for x in _rearranged(pixels, parts)]
    return _boxed(places, canvas if is_alone else None) if any(places) else None


def _shape_chain(
    output: Output, canvas: Canvas, parts: list[Part], is_alone: bool, plan: Plan
) -> None:
    what = f"Output {output.number}'s shape"
    if (shape := _shape(output, canvas, parts, is_alone)) is None:
        plan.leave_out(what, "WLED lit none of its LEDs")
    elif not fits(shape.width, shape.height):
        limits = f"{shapes.MOST_PLACES} places, or {shapes.MOST_SIDE} on a side"
        plan.leave_out(what, f"at {shape.width} by {shape.height}, it has over {limits}")
    elif shape != shape_from({"kind": "line"}, len(shape.places)):
        output.chain["shape"] = _describe(shape, parts)
        if not all(part.is_whole for part in parts):
            plan.notes.append(
                f"{what} holds its segments' offset, mirroring, grouping and spacing. They apply "
                "to the chain's own light too, and stay where they are if you move a segment."
            )
        beyond = sum(at is not None and at >= canvas.area for at in canvas.pixels_on(output))
        if beyond and canvas.reaches(output):
            plan.notes.append(
                f"Output {output.number} has more LEDs than the matrix. The rest ({beyond}) now "
                "form rows below it."
            )


def _outputs_under(canvas: Canvas, plan: Plan) -> list[Output]:
    if canvas.area:
        return list(filter(canvas.reaches, plan.outputs))
    named = set(canvas.table)
    return [each for each in plan.outputs if not named.isdisjoint(range(each.start, each.stop))]


def _tiles(outputs: list[Output], canvas: Canvas) -> list[Piece]:
    tiles = []
    for output in outputs:
        lit = [divmod(at, canvas.width) for at in canvas.pixels_on(output) if at is not None]
        ys, xs = zip(*lit, strict=True)
        width, height = max(xs) - min(xs) + 1, max(ys) - min(ys) + 1
        tiles.append(Piece(output.chain, output.chain, min(xs), width, min(ys), height))
    return tiles


def carry_shapes(canvas: Canvas, parts: list[Part], plan: Plan) -> None:
    if canvas.what and not plan.needs(shapes.FEATURE, canvas.what):
        return
    under = _outputs_under(canvas, plan)
    tiles = _tiles(under, canvas) if under[1:] and canvas.area else []
    # Outputs that share the matrix in any other way than as tiles each get all of it as their picture.
    overlaid = bool(tiles) and as_parts(in_order(tiles)) is None
    carried = {led for output in plan.outputs for led in range(output.start, output.stop)}
    if lost := {led for led in canvas.table if 0 <= led < 0xFFFF} - carried:
        plan.notes.append(
            f"{canvas.what} names LEDs ({len(lost)}) that are on no output that was carried over. "
            "Their places stay empty."
        )
    for output in plan.outputs:
        own = [part for part in parts if part.output is output]
        is_alone = under == [output] and (bool(canvas.area) or not plan.outputs[1:])
        _shape_chain(output, canvas, own, is_alone or (overlaid and output in under), plan)
    if overlaid:
        heights = [max(canvas.height, tile.y + tile.height) for tile in tiles]
        tiles = [
            Piece(t.chain, t.light, 0, canvas.width, 0, h)
            for t, h in zip(tiles, heights, strict=True)
        ]
    if tiles:
        carry_join(canvas.what, "Matrix", tiles, plan)
