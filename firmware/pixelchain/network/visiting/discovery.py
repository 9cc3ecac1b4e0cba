"""What the board tells anyone, over SSDP and plain HTTP: its identity, and no more."""

import socket

from micropython import const

from pixelchain.network import sockets, ssdp
from pixelchain.network.visiting import http
from pixelchain.system.scheduler import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.network.connection import Connection
    from pixelchain.system.identity import Identity
    from pixelchain.system.wifi import Wifi

_ENFILE = const(23)
_GROUP = "239.255.255.250"
_TYPE = "urn:pixelchain:device:controller:1"


def _udn(identity: Identity) -> str:
    return "uuid:70697865-6c63-4861-896e-" + identity.id


def announce(identity: Identity, wifi: Wifi, address: str) -> None:
    headers = (
        "CACHE-CONTROL: max-age=1800\r\nSERVER: MicroPython/1 UPnP/1.0 PixelChain/1\r\n"
        + f"LOCATION: http://{address}:{sockets.SERVER_PORT}/description.xml\r\n"
        + f"USN: {_udn(identity)}::{_TYPE}\r\n\r\n"
    )
    membership = bytes(map(int, f"{_GROUP}.{address}".split(".")))
    reply = f"HTTP/1.1 200 OK\r\nEXT:\r\nST: {_TYPE}\r\n{headers}"
    task = wifi.discovery = Task(ssdp.answer_searches(reply.encode()), True)
    if not task.stream:  # No socket is free.
        raise OSError(_ENFILE)
    # The port joins for the interface, so this holds for a socket that is opened again too.
    task.stream.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
    alive = f"NOTIFY * HTTP/1.1\r\nHOST: {_GROUP}:{ssdp.PORT}\r\nNT: {_TYPE}\r\nNTS: ssdp:alive\r\n"
    for _ in range(2):  # Nothing repeats a lost multicast.
        task.stream.sendto((alive + headers).encode(), socket.getaddrinfo(_GROUP, ssdp.PORT)[0][-1])


def _description(identity: Identity) -> str:
    return (
        '<?xml version="1.0"?><root xmlns="urn:schemas-upnp-org:device-1-0"><device>'
        + f"<deviceType>{_TYPE}</deviceType><friendlyName>{identity.host_name}</friendlyName>"
        + "<manufacturer>PixelChain</manufacturer><modelName>PixelChain</modelName>"
        + f"<serialNumber>{identity.id}</serialNumber><UDN>{_udn(identity)}</UDN></device></root>"
    )


def run(identity: Identity, connection: Connection, request: bytes) -> None:
    """Answer a request that is not for a WebSocket."""
    if request == b"GET /description.xml":
        http.respond(connection, "200 OK", _description(identity), "text/xml")
    elif request == b"GET /":
        http.respond(connection, "426 Upgrade Required", "This is a PixelChain controller.\n")
    else:
        http.respond(connection, "404 Not Found")
