"""Tagged messages to and from a client that has proved the key."""

from time import ticks_ms

from micropython import const

from pixelchain.network import auth, websocket
from pixelchain.system import jobs
from pixelchain.system.budgets import SMALL_MESSAGE_BYTES
from pixelchain.system.paging import visit
from pixelchain.system.wire_json import parse_object

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json, Ticks
    from pixelchain.network.connection import Connection

CLOCK_MASK = const(0x3FFFFFFF)
_SILENCE_MS = const(20_000)
MAX_CONTAINERS = const(128)
_BAD_TAG = const(4003)


def clock_ms() -> int:
    now: Ticks = ticks_ms()
    return int(now & CLOCK_MASK)


def parse(pieces: list[bytearray]) -> Json:
    """Take a message's first line from its pieces. What follows it stays in them."""
    line, size = [], 0
    while pieces:
        end = pieces[0].find(b"\n")
        line.append(pieces.pop(0))
        if end >= 0:
            pieces.insert(0, line[-1][end + 1 :])
            line[-1] = line[-1][:end]
        size += len(line[-1])
        if end >= 0:
            break
    if size > SMALL_MESSAGE_BYTES:
        return visit(jobs.LONG_JSON, line, True)
    text = bytearray().join(line)
    line.clear()
    # Brackets cost the parser the most memory for each byte. Those in names count too.
    if text.count(b"[") + text.count(b"{") > MAX_CONTAINERS:
        raise websocket.Closing(websocket.TOO_BIG)
    try:
        return parse_object(text)
    except ValueError:
        raise websocket.Closing(websocket.PROTOCOL_ERROR)


class Session:
    _spilt: Any = None  # The hash of a message that is not kept.

    def __init__(self, connection: Connection, seal: auth.Seal) -> None:
        self.connection = connection
        self.seal = seal
        connection.patience_ms = _SILENCE_MS

    def spill(self, pieces: list[bytearray]) -> None:
        """Of a message that has no room, keep the first piece, and enough to check its tag."""
        while len(pieces) > 1:
            self._spilt = self._spilt or self.seal.begin_check([pieces[0][auth.TAG_BYTES :]])
            self._spilt.update(pieces.pop(1))

    def open(self, pieces: list[bytearray]) -> Json:
        """A message, with the pieces that follow its JSON under "attachment".

        One that the board has no memory for has only its `id`, and MemoryError as its type.
        """
        first, spilt = pieces.pop(0) if pieces else bytearray(), self._spilt
        pieces.insert(0, first[auth.TAG_BYTES :])
        if not self.seal.accepts(first[: auth.TAG_BYTES], spilt or self.seal.begin_check(pieces)):
            raise websocket.Closing(_BAD_TAG)
        self.connection.patience_ms, self._spilt = _SILENCE_MS, None
        message = visit(jobs.LONG_JSON, pieces, False) if spilt else parse(pieces)
        message["attachment"] = pieces
        return message

    def send(self, parts: list[bytes]) -> None:
        websocket.send(self.connection, websocket.BINARY, [self.seal.tag(parts)] + parts)
        self.seal.sent()
