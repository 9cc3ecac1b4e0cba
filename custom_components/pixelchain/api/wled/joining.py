"""What ran across several of WLED's outputs becomes a joined light."""

from collections.abc import Sequence
from dataclasses import dataclass

from .. import joins
from ..reading import Json
from ..shapes import BadShapeError
from .plan import Plan, free_name


@dataclass(frozen=True)
class Piece:
    """A chain or a segment of it, and the box that it has in the whole."""

    chain: Json
    light: Json
    x: int
    width: int
    y: int = 0
    height: int = 1


def as_parts(pieces: Sequence[Piece]) -> list[joins.Part] | None:
    """None unless they lie in rows that follow each other. Give them from the top left."""
    parts, x, y, next_y, row = [], 0, 0, 0, -1
    for piece in pieces:
        if piece.y != y or row < 0:
            if piece.y != next_y:
                return None
            x, y, row = 0, piece.y, row + 1
        parts.append(joins.Part(piece.width, piece.height, row, piece.x - x))
        x, next_y = piece.x + piece.width, max(next_y, y + piece.height)
    return parts


def in_order(pieces: Sequence[Piece]) -> list[Piece]:
    return sorted(pieces, key=lambda piece: (piece.y, piece.x))


def _is_taken(piece: Piece) -> bool:
    rivals = (
        joins.parts_of(piece.chain) if piece.light is piece.chain else [piece.chain, piece.light]
    )
    return any(joins.SETTING in each for each in rivals)


def carry_join(what: str, name: str, pieces: Sequence[Piece], plan: Plan) -> None:
    """`what` is its source, as a note names it."""
    pieces, apart = (
        in_order(pieces),
        f"{what} ran across outputs, and is now a light on each, since",
    )
    names = [
        each[joins.SETTING] for c in plan.chains for each in joins.parts_of(c) if "join" in each
    ]
    name = free_name(name, [*names, *plan.chains])
    if not plan.has(joins.FEATURE):
        plan.notes.append(f"{apart} joining them needs newer firmware.")
    elif any(map(_is_taken, pieces)):
        plan.notes.append(f"{apart} some of its LEDs are part of another joined light.")
    else:
        try:
            # The same files give the same backup. A restore changes an id that is in use.
            laid = joins.lay_out(joins.id_for(name), name, as_parts(pieces) or [])
        except BadShapeError:
            plan.notes.append(f"{apart} it is too large for a joined light.")
            return
        for piece, membership in zip(pieces, laid, strict=True):
            piece.light[joins.SETTING] = membership.to_json()
            if membership.height > 1:
                piece.chain.setdefault("shape", {"kind": "line"})
        plan.lines.append(
            f"Joined light {name}: {', '.join(each.light['name'] for each in pieces)}"
        )
