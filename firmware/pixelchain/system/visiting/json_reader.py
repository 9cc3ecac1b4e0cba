"""Lets the JSON parser read pieces, since a busy heap has no gap to join them in."""

from io import IOBase

from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


class PieceReader(IOBase):
    def __init__(self, pieces: Iterator[bytearray]) -> None:
        self._pieces, self._piece, self._at = pieces, bytearray(), 0

    def readinto(self, buffer: bytearray) -> int:
        while self._at == len(self._piece):
            give_way()
            piece = next(self._pieces, None)
            if piece is None:
                return 0
            self._piece, self._at = piece, 0
        buffer[0] = self._piece[self._at]
        self._at += 1
        return 1


def brackets_in(pieces: list[bytearray]) -> int:
    return sum([piece.count(b"[") + piece.count(b"{") for piece in pieces])
