"""Ports on loopback."""

import socket
from contextlib import suppress

LOOPBACK = "127.0.0.1"


def free_port(wanted: int = 0, kind: socket.SocketKind = socket.SOCK_STREAM) -> int:
    """The wanted port if it is free, or else any free one."""
    with socket.socket(socket.AF_INET, kind) as probe:
        if kind == socket.SOCK_STREAM:  # A connection that is winding down does not count.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        with suppress(OSError):
            probe.bind((LOOPBACK, wanted))
        if not probe.getsockname()[1]:
            probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])
