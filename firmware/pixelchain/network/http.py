"""As much HTTP as a WebSocket upgrade and one small page need."""

from micropython import const

from pixelchain.system import memory

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.network.connection import Connection

_LINE_BYTES = const(256)
_MAX_HEAD_BYTES = const(8192)
_KEPT = (b"upgrade", b"sec-websocket-key", b"sec-websocket-version", b"content-length", b"origin")


async def read_request(connection: Connection) -> tuple[bytes, dict[bytes, bytes]]:
    """A request like b"GET /", and the headers of interest. A bad one is answered here."""
    memory.in_use.append(__name__)
    try:
        words = (await connection.read_line(_LINE_BYTES)).split()
        headers: dict[bytes, bytes] = {}
        size, whole = 0, True
        while len(words) == 3 and words[2].startswith(b"HTTP/1.") and size < _MAX_HEAD_BYTES:
            line = await connection.read_line(_LINE_BYTES)
            size += len(line)
            if whole and not line.strip():
                return words[0] + b" " + words[1].split(b"?")[0], headers
            field = line.split(b":", 1)
            if whole and len(field) == 2 and field[0].lower() in _KEPT:
                headers[field[0].lower()] = field[1].strip()
            whole = line[-1:] == b"\n"  # A long line, such as a cookie, is skipped in pieces.
    finally:
        memory.in_use.remove(__name__)
    respond(connection, "400 Bad Request")
    raise EOFError


def respond(connection: Connection, status: str, body: str = "", kind: str = "text/plain") -> None:
    """Closing the connection ends the body, so more of it may follow."""
    head = f"HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\n"
    connection.write(
        [head.encode(), b"Cache-Control: no-store\r\nConnection: close\r\n\r\n", body.encode()]
    )
