"""The server's side of RFC 6455."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Steps, ptr8
    from pixelchain.network.connection import Connection

TEXT = const(1)
BINARY = const(2)
_CLOSE = const(8)
_PING = const(9)
_PONG = const(10)
NORMAL = const(1000)
PROTOCOL_ERROR = const(1002)
TOO_BIG = const(1009)
_FINAL = const(0x80)
_RESERVED = const(0x70)
_MASKED = const(0x80)
# A busy heap has no large gaps. A multiple of four, so that each piece starts the mask afresh.
_PIECE_BYTES = const(600)


class Closing(Exception):
    """Its argument is the status code to close with."""


@micropython.viper
def unmask(i: int, data: ptr8, mask: ptr8, end: int) -> object:
    while i < end:
        data[i] = data[i] ^ mask[i & 3]
        i += 1


def send(connection: Connection, opcode: int, parts: list[bytes]) -> None:
    size = sum([len(part) for part in parts])
    head = (_FINAL | opcode, size) if size < 126 else (_FINAL | opcode, 126, size >> 8, size & 255)
    connection.write([bytes(head)] + parts)


def send_close(connection: Connection, code: int) -> None:
    send(connection, _CLOSE, [code.to_bytes(2, "big")])


def receive(
    connection: Connection,
    has_room: Callable[[int], bool],
    spill: Callable[[list[bytearray]], None] | None = None,
) -> Steps[list[bytearray]]:
    """The next whole message, in pieces. `has_room` is asked about its size before it is read.

    If there is none, `spill` gets the pieces so far after each, and takes away what it can.
    """
    message: list[bytearray] = []
    total, fits = -1, True  # The total is -1 until its first frame has come.
    while connection.open:
        yield from connection.drain()
        yield 0 if connection.early else connection.sock
        first, size = yield from connection.read(2)
        opcode, control = first & 0x0F, first & _CLOSE
        known = (_CLOSE, _PING, _PONG) if control else (TEXT, BINARY) if total < 0 else (0,)
        size -= _MASKED
        if first & _RESERVED or size < 0 or opcode not in known:
            raise Closing(PROTOCOL_ERROR)
        if control and (size > 125 or not first & _FINAL):
            raise Closing(PROTOCOL_ERROR)
        if size >= 126:
            size = int.from_bytes((yield from connection.read(2 if size == 126 else 8)), "big")
        if not control:
            total = max(total, 0) + size
            fits = fits and has_room(total)
            if not (fits or spill):
                raise Closing(TOO_BIG)
        mask = yield from connection.read(4)
        pieces = [] if control else message
        while size:
            piece = yield from connection.read(min(size, _PIECE_BYTES))
            unmask(0, piece, mask, len(piece))
            size -= len(piece)
            if pieces and len(pieces[-1]) < _PIECE_BYTES:
                pieces[-1] += piece
            else:
                pieces.append(piece)
            if spill and not fits:
                spill(message)
        if opcode == _CLOSE:
            raise Closing(NORMAL)
        if opcode == _PING:
            send(connection, _PONG, pieces)  # type: ignore[arg-type]
        elif first & _FINAL and not control:
            return message
    raise EOFError
