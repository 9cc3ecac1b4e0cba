"""Puts WLED's segments on the chains."""

from dataclasses import dataclass, replace

from .. import shapes
from ..reading import Json
from .canvas import Canvas
from .files import Node
from .joining import Piece, carry_join
from .plan import Output, Plan, free_name
from .segment import Segment, read_segments

ALL_OUTPUTS = "All outputs"


@dataclass(frozen=True)
class Part:
    """What a segment has of one output."""

    segment: Segment
    output: Output
    pixels: dict[int, int]  # Of the canvas, by LED, in the order of the wire.
    is_whole: bool  # It has every LED of the output that shows anything.
    is_run: bool  # No LED between its first and its last shows anything else.

    def overlaps(self, other: "Part") -> bool:
        is_neighbour = other is not self and other.output is self.output
        return is_neighbour and not self.pixels.keys().isdisjoint(other.pixels)


def _parts(segment: Segment, canvas: Canvas, plan: Plan) -> list[Part]:
    parts = []
    for output in plan.outputs:
        lit = {led: at for led, at in enumerate(canvas.pixels_on(output)) if at is not None}
        if own := {led: at for led, at in lit.items() if segment.holds(at, canvas)}:
            between = set(range(min(own), max(own))) - own.keys()
            # Only a shape keeps the LEDs dark that the canvas passes over.
            is_run = between.isdisjoint(lit) if plan.has(shapes.FEATURE) else not between
            parts.append(Part(segment, output, own, own == lit, is_run))
    return parts


def _place(part: Part, plan: Plan) -> Json | None:
    """Returns the new segment."""
    segment, chain = part.segment, part.output.chain
    what = f'The segment "{segment.name}" on output {part.output.number}'
    start, stop = min(part.pixels), max(part.pixels) + 1
    most = plan.most_segments
    if not part.is_run:
        plan.leave_out(what, "its LEDs are not one run along the wire")
        return None
    for other in chain["segments"]:
        if other["start"] < stop and start < other["start"] + other["pixels"]:
            plan.leave_out(what, f'it overlaps "{other["name"]}"')
            return None
    if sum(len(each["segments"]) for each in plan.chains) >= most:
        plan.leave_out(what, f"a controller takes at most {most}")
        return None
    # A shape gives a segment its direction. Without one, the wire does.
    against_wire = not plan.has(shapes.FEATURE) and part.pixels[start] > part.pixels[stop - 1]
    name, reverse = free_name(segment.name, chain["segments"]), segment.reverse != against_wire
    chain["segments"].append(
        {"name": name, "start": start, "pixels": stop - start, "reverse": reverse}
    )
    added: Json = chain["segments"][-1]
    return added


def _carry(segment: Segment, parts: list[Part], plan: Plan) -> list[tuple[Part, Json]]:
    """Returns those that have a light, each with that."""
    if not parts:
        plan.leave_out(
            f'The segment "{segment.name}"', "it lies on no output that was carried over"
        )
    kept = []
    for part in parts:
        if part.is_whole and not segment.reverse:  # The chain's own light does its job.
            kept.append((part, part.output.chain))
            if segment.is_named and not parts[1:]:
                others = [chain for chain in plan.chains if chain is not part.output.chain]
                part.output.chain["name"] = free_name(segment.name, others)
        elif light := _place(part, plan):
            kept.append((part, light))
    return kept


def _can_rearrange(part: Part, every: list[Part], canvas: Canvas, plan: Plan) -> bool:
    *others, last = part.segment.options
    options = f"{', '.join(others)} and {last}" if others else last
    what = f'The {options} of the segment "{part.segment.name}" on output {part.output.number}'
    if canvas.reaches(part.output):
        plan.leave_out(what, "that chain's shape is the matrix")
    elif other := next(filter(part.overlaps, every), None):
        plan.leave_out(what, f'it shares LEDs with "{other.segment.name}", and each has one place')
    else:
        return plan.needs(shapes.FEATURE, what)
    return False


def _piece(part: Part, light: Json, is_rearranged: bool) -> Piece:
    """Where a part lies along its segment's effect."""
    segment = part.segment
    order = segment.span[::-1] if segment.reverse else segment.span
    shown = segment.arrangement() if is_rearranged else {at: n for n, at in enumerate(order)}
    own = [shown[pixel] for pixel in part.pixels.values() if pixel in shown] or [0]
    return Piece(part.output.chain, light, min(own), max(own) - min(own) + 1)


def _join(lit: list[tuple[Part, Json]], rearranged: list[Part], plan: Plan) -> None:
    segment = lit[0][0].segment
    what = f'The segment "{segment.name}"'
    if segment.rows is None:
        pieces = [_piece(part, light, part in rearranged) for part, light in lit]
        carry_join(what, segment.name if segment.is_named else ALL_OUTPUTS, pieces, plan)
    elif any(light is not part.output.chain for part, light in lit):  # Else it is the matrix.
        plan.notes.append(
            f"{what} ran across outputs, and is now a light on each, since the whole matrix is "
            "the joined light."
        )


def carry_segments(preset: Node, canvas: Canvas, plan: Plan) -> list[Part]:
    """Returns the parts that a chain's shape has to rearrange."""
    found = [(each, _parts(each, canvas, plan)) for each in read_segments(preset, canvas)]
    # WLED layers segments. One that lies under all the others gives way to them.
    found.sort(key=lambda each: any(part.is_whole for part in each[1]))
    every = [part for _, parts in found for part in parts]
    carried = [_carry(segment, parts, plan) for segment, parts in found]
    kept = [part for lit in carried for part, _ in lit]
    rearranged = [p for p in kept if p.segment.options and _can_rearrange(p, every, canvas, plan)]
    for lit in carried:
        if lit[1:]:
            _join(lit, rearranged, plan)
    return rearranged


def join_line(canvas: Canvas, plan: Plan) -> None:
    """With no segments saved, WLED runs one effect along all outputs that are not its matrix."""
    pieces = []
    for output in plan.outputs:
        own = [pixel for pixel in canvas.pixels_on(output) if pixel is not None]
        if own and not canvas.reaches(output):
            pieces.append(Piece(output.chain, output.chain, min(own), max(own) - min(own) + 1))
    if pieces[1:]:
        first = min(piece.x for piece in pieces)
        pieces = [replace(piece, x=piece.x - first) for piece in pieces]
        carry_join("WLED's one segment", ALL_OUTPUTS, pieces, plan)
