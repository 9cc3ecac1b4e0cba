"""Lays a text out for a picture of some size."""

from collections.abc import Sequence
from dataclasses import dataclass

from .font import ACCENTS_ABOVE, ACCENTS_BELOW, FLAT_ACCENTS, GLYPHS, LOW_GLYPHS, Glyph
from .spelling import spell

FEATURE = "text"
LEAST_ROWS = 5
MOST_CHARACTERS = 255  # As many as a state can have.

_CAPITAL_ROWS, _TAIL_ROWS = 7, 8
_ROOMY_ROWS, _ACCENT_ROWS = 13, 4  # There, accents stand clear above whole capitals.
_LEAST_COLUMNS_IN_SIGHT = 16  # With fewer than about three letters, a moving word is hard to read.
_DOTLESS = {"i": "\N{LATIN SMALL LETTER DOTLESS I}", "j": "ȷ"}
_LOW_CAPITALS = {"ð": "Đ", "ď": "D", "ť": "T", "ľ": "L", "Ľ": "L"}
_SPACE = ("..",)

_Dots = set[tuple[int, int]]  # x, and y from a capital's top.


@dataclass(frozen=True)
class Banner:
    """A drawn text. Each of its bits covers `scale` by `scale` pixels."""

    columns: tuple[int, ...]  # From the left. The lowest bit is the top row.
    rows: int
    scale: int
    top: int  # The picture's row at which it starts.

    @property
    def width(self) -> int:
        return len(self.columns) * self.scale

    def to_bytes(self) -> bytes:
        return b"".join(bits.to_bytes((self.rows + 7) // 8, "little") for bits in self.columns)


def _dots(glyph: Glyph, left: int = 0, top: int = 0) -> _Dots:
    return {
        (left + x, top + y)
        for y, row in enumerate(glyph)
        for x, pixel in enumerate(row)
        if pixel == "#"
    }


def _lowered(glyph: Glyph) -> Glyph:
    """In five rows."""
    return glyph[:1] + glyph[2:5] + glyph[6:7]


def _low_letter(character: str) -> tuple[_Dots, int]:
    """Five rows have room for capitals only, and for no accent."""
    capital = _LOW_CAPITALS.get(character, character.upper())
    capital = capital if capital in GLYPHS else character
    glyph = LOW_GLYPHS.get(capital) or _lowered(GLYPHS.get(capital, _SPACE))
    return _dots(glyph), len(glyph[0])


def _letter(letter: str, rows: int) -> tuple[_Dots, int]:
    """Its dots, and how wide it is without its accents."""
    character, accents = letter[0], letter[1:]
    if rows < _CAPITAL_ROWS:
        return _low_letter(character)
    roomy = rows >= _ROOMY_ROWS
    above = next((each for each in accents if each in ACCENTS_ABOVE), None)
    glyph = GLYPHS.get(_DOTLESS.get(character, character) if above else character, _SPACE)
    width, dots = len(glyph[0]), _dots(glyph)
    if rows < len(glyph):  # No room for the tail, so the letter moves up or shrinks.
        dots = _dots(glyph[:4] + glyph[5:] if "#" in glyph[0] or above else glyph[1:])
    if above and dots:
        accent, top = ACCENTS_ABOVE[above], min(y for _, y in dots)
        if roomy:
            top -= len(accent) + ("#" in accent[-1])
        else:
            dots = dots if top >= 2 else _dots(_lowered(glyph), top=2)
            accent, top = FLAT_ACCENTS.get(above, accent), 0
        dots |= _dots(accent, (width - len(accent[0]) + 1) // 2, top)
    for accent in (ACCENTS_BELOW[each] for each in accents if each in ACCENTS_BELOW):
        if rows >= _TAIL_ROWS:
            left = (width - len(accent[0])) // 2
            flat = tuple(row for row in accent if "#" in row)[:1]
            dots |= _dots(accent if roomy else flat, left, _CAPITAL_ROWS)
    return dots, width


def _drawn(letters: Sequence[str], height: int, scale: int) -> Banner:
    room = height // scale
    rows = next(each for each in (_ROOMY_ROWS, _TAIL_ROWS, _CAPITAL_ROWS, 0) if each <= room)
    rows, columns = rows or LEAST_ROWS, list[int]()
    capital_top = _ACCENT_ROWS if rows == _ROOMY_ROWS else 0
    for letter in letters:
        dots, width = _letter(letter, rows)
        xs = [0, width - 1, *(x for x, _ in dots)]
        for x in range(min(xs), max(xs) + 2):
            columns.append(sum(1 << y + capital_top for at, y in dots if at == x))
    # The capitals are in the middle, as far as accents and tails allow, whatever the text is.
    middle = (height - min(rows, _CAPITAL_ROWS) * scale) // 2 - capital_top * scale
    top = max(0, min(middle, height - rows * scale))
    # Empty rows are not sent, so most texts take one byte for a column.
    used = [y for y in range(rows) if any(bits >> y & 1 for bits in columns)] or [0]
    trimmed = tuple(bits >> used[0] for bits in columns[:-1])
    return Banner(trimmed, used[-1] - used[0] + 1, scale, top + used[0] * scale)


def draw_text(text: str, width: int, height: int) -> Banner:
    """As large as it fits whole, or else in a size that reads well as it scrolls.

    The picture must have at least LEAST_ROWS.
    """
    letters, largest = spell(text), max(1, height // _TAIL_ROWS)
    if 2 * len(letters) - 1 <= width:
        for scale in range(largest, 0, -1):
            if (banner := _drawn(letters, height, scale)).width <= width:
                return banner
    return _drawn(letters, height, max(1, min(largest, width // _LEAST_COLUMNS_IN_SIGHT)))
