"""HMAC, and the tag on each message of a session. docs/developers/protocol.md specifies it."""

from hashlib import sha256

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Buffer

TAG_BYTES = const(16)


class Hmac:
    """HMAC-SHA256 for keys of up to 64 bytes. Stock MicroPython has no hmac module."""

    def __init__(self, key: bytes) -> None:
        block = key + bytes(64 - len(key))
        self._inner = bytes([byte ^ 0x36 for byte in block])
        self._outer = bytes([byte ^ 0x5C for byte in block])

    def begin(self, *parts: Buffer) -> Any:
        """A hash that can take further parts."""
        inner = sha256(self._inner)
        for part in parts:
            inner.update(part)
        return inner

    def digest(self, *parts: Buffer, begun: Any = None) -> bytes:
        return bytes(sha256(self._outer + (begun or self.begin(*parts)).digest()).digest())


def equal(expected: bytes, given: Buffer) -> bool:
    """Compare in a time that does not depend on where they differ."""
    difference = len(expected) ^ len(given)
    for a, b in zip(expected, given):
        difference |= a ^ b
    return difference == 0


class Seal:
    """Tags messages. The count in each direction stops a replay, a swap or an omission."""

    def __init__(self, session_key: bytes) -> None:
        self.hmac = Hmac(session_key)
        self._sent = self._received = 0

    def tag(self, parts: list[bytes]) -> bytes:
        """The tag of the next message. Call `sent` once that is on its way."""
        return self.hmac.digest(b"D", self._sent.to_bytes(8, "big"), *parts)[:TAG_BYTES]

    def sent(self) -> None:
        self._sent += 1

    def begin_check(self, pieces: list[bytearray]) -> Any:
        """Of the next message from the client."""
        self._received += 1
        return self.hmac.begin(b"C", (self._received - 1).to_bytes(8, "big"), *pieces)

    def accepts(self, tag: Buffer, begun: Any) -> bool:
        return equal(self.hmac.digest(begun=begun)[:TAG_BYTES], tag)
