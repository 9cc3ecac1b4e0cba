"""The unix port's `socket`, kept on loopback, with the constants that the ESP32 port adds."""

import usocket
from _world import call
from usocket import AF_INET, SO_REUSEADDR, SOCK_DGRAM, SOCK_STREAM, SOL_SOCKET  # noqa: F401

IPPROTO_IP, IPPROTO_TCP, TCP_NODELAY, IP_ADD_MEMBERSHIP, _SNDBUF = call("socket_constants")


def socket(family: int, kind: int) -> object:
    sock = usocket.socket(family, kind)
    sock.setsockopt(SOL_SOCKET, _SNDBUF, 5744)  # lwIP's, and not this computer's megabytes.
    return sock


def getaddrinfo(host: str, port: int) -> list[tuple[object, ...]]:
    host, port = call("on_loopback", host, port)
    return list(usocket.getaddrinfo(host, port, AF_INET))
