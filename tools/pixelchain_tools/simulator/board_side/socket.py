"""The unix port's `socket`, kept on loopback, with the constants that the ESP32 port adds."""

import io

import usocket
from _world import call
from usocket import AF_INET, SO_REUSEADDR, SOCK_DGRAM, SOCK_STREAM, SOL_SOCKET  # noqa: F401

IPPROTO_IP, IPPROTO_TCP, TCP_NODELAY, IP_ADD_MEMBERSHIP, _SNDBUF = call("socket_constants")
_GET_FILENO = 10


class _Datagrams(io.IOBase):
    """It joins a group on loopback, whatever address the board believes that it has."""

    def __init__(self, sock: usocket.socket) -> None:
        self._sock, self.recvfrom = sock, sock.recvfrom

    def __getattr__(self, name: str) -> object:
        return getattr(self._sock, name)

    def ioctl(self, request: int, _: int) -> int:
        return int(self._sock.fileno()) if request == _GET_FILENO else -1

    def setsockopt(self, level: int, option: int, value: object) -> None:
        if (level, option) == (IPPROTO_IP, IP_ADD_MEMBERSHIP):
            if not isinstance(value, bytes) or len(value) != 8:
                raise ValueError
            value = value[:4] + bytes((127, 0, 0, 1))
        self._sock.setsockopt(level, option, value)


def socket(family: int, kind: int) -> object:
    sock = usocket.socket(family, kind)
    sock.setsockopt(SOL_SOCKET, _SNDBUF, 5744)  # lwIP's, and not this computer's megabytes.
    return _Datagrams(sock) if kind == SOCK_DGRAM else sock


def getaddrinfo(host: str, port: int) -> list[tuple[object, ...]]:
    host, port = call("on_loopback", host, port)
    return list(usocket.getaddrinfo(host, port, AF_INET))
