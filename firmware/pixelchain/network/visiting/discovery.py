"""What the board tells anyone, over SSDP and plain HTTP: its identity, and no more."""

import socket

from pixelchain.network import sockets, ssdp
from pixelchain.network.visiting import http
from pixelchain.system.scheduler import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.network.connection import Connection
    from pixelchain.system.identity import Identity
    from pixelchain.system.wifi import Wifi

_GROUP = "239.255.255.250"
_TYPE = "urn:pixelchain:device:controller:1"


def _udn(identity: Identity) -> str:
    return "uuid:70697865-6c63-4861-896e-" + identity.id


def _announce(identity: Identity, wifi: Wifi) -> None:
    headers = (
        "CACHE-CONTROL: max-age=1800\r\nSERVER: MicroPython/1 UPnP/1.0 PixelChain/1\r\n"
        + f"LOCATION: http://{wifi.address}:{sockets.SERVER_PORT}/description.xml\r\n"
        + f"USN: {_udn(identity)}::{_TYPE}\r\n\r\n"
    )
    membership = bytes(map(int, f"{_GROUP}.{wifi.address}".split(".")))
    reply = f"HTTP/1.1 200 OK\r\nEXT:\r\nST: {_TYPE}\r\n{headers}"
    task = wifi.discovery = Task(ssdp.answer_searches(membership, reply.encode()), True)
    alive = f"NOTIFY * HTTP/1.1\r\nHOST: {_GROUP}:{ssdp.PORT}\r\nNT: {_TYPE}\r\nNTS: ssdp:alive\r\n"
    for _ in range(2 if task.stream else 0):  # Nothing repeats a lost multicast.
        task.stream.sendto((alive + headers).encode(), socket.getaddrinfo(_GROUP, ssdp.PORT)[0][-1])


def _description(identity: Identity) -> str:
    return (
        '<?xml version="1.0"?><root xmlns="urn:schemas-upnp-org:device-1-0"><device>'
        + f"<deviceType>{_TYPE}</deviceType><friendlyName>{identity.host_name}</friendlyName>"
        + "<manufacturer>PixelChain</manufacturer><modelName>PixelChain</modelName>"
        + f"<serialNumber>{identity.id}</serialNumber><UDN>{_udn(identity)}</UDN></device></root>"
    )


def run(
    identity: Identity, wifi: Wifi, connection: Connection | None = None, request: bytes = b""
) -> None:
    """Answer a request that is not for a WebSocket or, with none, follow a change of address."""
    if not connection:
        if wifi.discovery:
            wifi.discovery.cancel()
        if wifi.address:
            _announce(identity, wifi)
    elif request == b"GET /description.xml":
        http.respond(connection, "200 OK", _description(identity), "text/xml")
    elif request == b"GET /":
        http.respond(connection, "426 Upgrade Required", "This is a PixelChain controller.\n")
    else:
        http.respond(connection, "404 Not Found")
