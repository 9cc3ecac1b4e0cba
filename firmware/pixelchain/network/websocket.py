"""The server's side of RFC 6455."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8
    from pixelchain.network.connection import Connection

TEXT = const(1)
BINARY = const(2)
_CLOSE = const(8)
_PING = const(9)
_PONG = const(10)
PROTOCOL_ERROR = const(1002)
TOO_BIG = const(1009)


class Closing(Exception):
    """Its argument is the status code to close with."""


@micropython.viper
def unmask(i: int, data: ptr8, mask: ptr8, end: int) -> object:
    while i < end:
        data[i] = data[i] ^ mask[i & 3]
        i += 1


def send(connection: Connection, opcode: int, parts: list[bytes]) -> None:
    size = sum([len(part) for part in parts])
    head = (0x80 | opcode, size) if size < 126 else (0x80 | opcode, 126, size >> 8, size & 255)
    connection.write([bytes(head)] + parts)


def send_close(connection: Connection, code: int) -> None:
    send(connection, _CLOSE, [code.to_bytes(2, "big")])


async def _read_header(connection: Connection) -> tuple[bool, int, int]:
    await connection.turn()
    first, second = await connection.read(2)
    final, opcode, size = first & 0x80 != 0, first & 0x0F, second & 0x7F
    if first & 0x70 or not second & 0x80 or (opcode >= _CLOSE and (size > 125 or not final)):
        raise Closing(PROTOCOL_ERROR)
    if size >= 126:
        size = int.from_bytes(await connection.read(2 if size == 126 else 8), "big")
    return final, opcode, size


async def _read_payload(connection: Connection, size: int) -> bytearray:
    mask = await connection.read(4)
    payload = await connection.read(size)
    unmask(0, payload, mask, size)
    return payload


async def receive(connection: Connection, most: int) -> tuple[int, bytearray]:
    """The next whole message, of `most` bytes at most, and its opcode."""
    kind, message = 0, bytearray()
    while connection.open:
        final, opcode, size = await _read_header(connection)
        if opcode in (_CLOSE, _PING, _PONG):
            payload = await _read_payload(connection, size)
            if opcode == _CLOSE:
                raise Closing(1000)
            if opcode == _PING:
                send(connection, _PONG, [bytes(payload)])
            continue
        if opcode not in ((0,) if kind else (TEXT, BINARY)):
            raise Closing(PROTOCOL_ERROR)
        if len(message) + size > most:
            raise Closing(TOO_BIG)
        payload = await _read_payload(connection, size)
        if kind:
            message.extend(payload)
        else:
            kind, message = opcode, payload
        if final:
            return kind, message
    raise EOFError
