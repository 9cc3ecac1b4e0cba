"""One of WLED's segments: the pixels of the canvas that it has, and how it arranges them."""

from dataclasses import dataclass
from math import ceil

from .canvas import Canvas
from .files import BadWledFileError, Node

_MOST = 255  # WLED numbers them in a byte.


@dataclass(frozen=True)
class Segment:
    name: str
    is_named: bool
    span: range  # Its pixels, or on a matrix its columns.
    rows: range | None  # Only on a matrix.
    reverse: bool
    options: tuple[str, ...]  # Those in use that rearrange it, as a note names them.
    offset: int
    mirror: bool
    group: int
    spacing: int

    def holds(self, pixel: int, canvas: Canvas) -> bool:
        if self.rows is None:
            return pixel in self.span
        y, x = divmod(pixel, canvas.width)
        return pixel < canvas.area and x in self.span and y in self.rows

    def arrangement(self) -> dict[int, int]:
        """For each lit pixel of a line, the pixel of an effect that it shows."""
        length, period = len(self.span), self.group + self.spacing
        count = ceil(length / period)
        count, last = (ceil(count / 2), (length - 1) // 2) if self.mirror else (count, length - 1)
        shown = {}
        for step in range(count * period):
            own, in_period = divmod(step, period)
            at = last - step if self.reverse else step
            if in_period < self.group and 0 <= at < length:
                for each in (at, length - 1 - at) if self.mirror else (at,):
                    shown[self.span[(each + self.offset) % length]] = own
        return shown


def _read(given: Node, index: int, span: range, canvas: Canvas) -> Segment:
    group, spacing = given["grp"].number(1) or 1, given["spc"].number()
    offset, mirror = given["of"].number(low=-65535) % len(span), given["mi"].flag()
    reverse, rows = given["rev"].flag(), None
    used = {"grouping": group > 1, "spacing": spacing, "offset": offset, "mirroring": mirror}
    if span.start < canvas.area:
        top = given["startY"].number()
        rows = range(top, max(given["stopY"].number(), top + 1))
        # Turning a picture round reverses it both ways, and a single row or column has only one.
        ways = {flip for flip, side in ((reverse, span), (given["rY"].flag(), rows)) if side[1:]}
        reverse = ways == {True}
        used["mirroring"] = mirror or given["mY"].flag()
        used |= {"reversal": len(ways) > 1, "transposing": given["tp"].flag()}
    own = given["n"].text()
    name = own or f"Segment {given['id'].number(index)}"
    options = tuple(option for option, is_used in used.items() if is_used)
    return Segment(name, bool(own), span, rows, reverse, options, offset, mirror, group, spacing)


def read_segments(preset: Node, canvas: Canvas) -> list[Segment]:
    if len(listed := preset["seg"].items()) > _MOST:
        raise BadWledFileError(f"the boot preset has over {_MOST} segments, which WLED cannot have")
    return [
        _read(given, index, span, canvas)
        for index, given in enumerate(listed)
        if (span := range(given["start"].number(), given["stop"].number()))  # Else it is unused.
    ]
