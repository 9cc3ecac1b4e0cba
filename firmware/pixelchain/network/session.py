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
_MAX_MESSAGE_BYTES = const(33_280)  # A pattern of 4,096 RGBW pixels, and its command.
_MAX_CONTAINERS = const(128)
_BAD_TAG = const(4003)


def clock_ms() -> int:
    now: Ticks = ticks_ms()
    return int(now & CLOCK_MASK)


def parse(text: bytes) -> Json:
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

    async def receive(self) -> Json:
        """The next message, with the bytes that follow its JSON under "attachment"."""
        _, data = await websocket.receive(self.connection, _MAX_MESSAGE_BYTES)
        view = memoryview(data)
        if not self.seal.accepts(view):
            raise websocket.Closing(_BAD_TAG)
        self.connection.patience_ms = _SILENCE_MS
        end = data.find(b"\n", auth.TAG_BYTES)
        if end < 0:
            end = len(data)
        if end - auth.TAG_BYTES > _MAX_JSON_BYTES:
            raise websocket.Closing(websocket.TOO_BIG)
        message = parse(bytes(view[auth.TAG_BYTES : end]))
        message["attachment"] = view[end + 1 :]
        return message

    def send(self, parts: list[bytes]) -> None:
        websocket.send(self.connection, websocket.BINARY, [self.seal.tag(parts)] + parts)
        self.seal.sent()
