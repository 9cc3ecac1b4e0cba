"""Tagged messages to and from a client that has proved the key."""

from time import ticks_ms

from micropython import const

from pixelchain.network import auth, websocket
from pixelchain.system.wire_json import parse_object

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Ticks
    from pixelchain.network.connection import Connection

CLOCK_MASK = const(0x3FFFFFFF)
_SILENCE_MS = const(20_000)
_MAX_JSON_BYTES = const(10_240)
_MAX_CONTAINERS = const(128)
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
    if size > _MAX_JSON_BYTES:
        raise websocket.Closing(websocket.TOO_BIG)
    text = bytearray().join(line)
    line.clear()
    # Brackets cost the parser the most memory for each byte. Those in names count too.
    if text.count(b"[") + text.count(b"{") > _MAX_CONTAINERS:
        raise websocket.Closing(websocket.TOO_BIG)
    try:
        return parse_object(text)
    except ValueError:
        raise websocket.Closing(websocket.PROTOCOL_ERROR)


class Session:
    def __init__(self, connection: Connection, seal: auth.Seal) -> None:
        self.connection = connection
        self.seal = seal
        connection.patience_ms = _SILENCE_MS

    def open(self, pieces: list[bytearray]) -> Json:
        """A message, with the pieces that follow its JSON under "attachment"."""
        first = pieces.pop(0) if pieces else bytearray()
        pieces.insert(0, first[auth.TAG_BYTES :])
        if not self.seal.accepts(first[: auth.TAG_BYTES], pieces):
            raise websocket.Closing(_BAD_TAG)
        self.connection.patience_ms = _SILENCE_MS
        message = parse(pieces)
        message["attachment"] = pieces
        return message

    def send(self, parts: list[bytes]) -> None:
        websocket.send(self.connection, websocket.BINARY, [self.seal.tag(parts)] + parts)
        self.seal.sent()
