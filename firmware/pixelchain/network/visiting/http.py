"""As much HTTP as a WebSocket upgrade and one small page need."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Steps
    from pixelchain.network.connection import Connection

_LINE_BYTES = const(256)
_MAX_HEAD_BYTES = const(8192)
_KEPT = (b"upgrade", b"sec-websocket-key", b"sec-websocket-version", b"content-length", b"origin")


def _read_line(connection: Connection) -> Steps[bytes]:
    """Up to and with the next newline, or as much as a line may have.

    The port's own `readline` asks lwIP for each byte, while ESP-IDF's memory holds the rest.
    """
    while b"\n" not in connection.early and len(connection.early) < _LINE_BYTES:
        piece = bytearray(_LINE_BYTES)
        count = yield from connection.read_some(memoryview(piece))
        connection.early += piece[:count]
    end = min(connection.early.find(b"\n") + 1 or _LINE_BYTES, _LINE_BYTES)
    line, connection.early = connection.early[:end], connection.early[end:]
    return line


def read_request(connection: Connection) -> Steps[tuple[bytes, dict[bytes, bytes]]]:
    """A request like b"GET /", and the headers of interest. A bad one is answered here."""
    words = (yield from _read_line(connection)).split()
    headers: dict[bytes, bytes] = {}
    size, whole = 0, True
    while len(words) == 3 and words[2].startswith(b"HTTP/1.") and size < _MAX_HEAD_BYTES:
        line = yield from _read_line(connection)
        size += len(line)
        if whole and not line.strip():
            return words[0] + b" " + words[1].split(b"?")[0], headers
        field = line.split(b":", 1)
        if whole and len(field) == 2 and field[0].lower() in _KEPT:
            headers[field[0].lower()] = field[1].strip()
        whole = line[-1:] == b"\n"  # A long line, such as a cookie, is skipped in pieces.
    respond(connection, "400 Bad Request")
    raise EOFError


def respond(connection: Connection, status: str, body: str = "", kind: str = "text/plain") -> None:
    """Closing the connection ends the body, so more of it may follow."""
    head = f"HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\n"
    connection.write(
        [head.encode(), b"Cache-Control: no-store\r\nConnection: close\r\n\r\n", body.encode()]
    )
