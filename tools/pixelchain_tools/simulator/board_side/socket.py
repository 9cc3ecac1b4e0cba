"""The unix port's `socket`, kept on loopback, with the constants that the ESP32 port adds."""

import usocket
from _world import call
from usocket import AF_INET, SO_REUSEADDR, SOCK_DGRAM, SOCK_STREAM, SOL_SOCKET, socket  # noqa: F401

IPPROTO_IP, IPPROTO_TCP, TCP_NODELAY, IP_ADD_MEMBERSHIP = call("socket_constants")


def getaddrinfo(host: str, port: int) -> list[tuple[object, ...]]:
    host, port = call("on_loopback", host, port)
    return list(usocket.getaddrinfo(host, port, AF_INET))
