"""What the board says over SSDP: its identity, and no more."""

import socket

from micropython import const

from pixelchain.network import sockets

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device

_PORT = const(1900)
_GROUP = "239.255.255.250"
_TYPE = "urn:pixelchain:device:controller:1"


def _udn(device: Device) -> str:
    return "uuid:70697865-6c63-4861-896e-" + device.id


def _headers(device: Device) -> str:
    return (
        "CACHE-CONTROL: max-age=1800\r\nSERVER: MicroPython/1 UPnP/1.0 PixelChain/1\r\n"
        + f"LOCATION: http://{device.wifi.address}:{sockets.SERVER_PORT}/description.xml\r\n"
        + f"USN: {_udn(device)}::{_TYPE}\r\n\r\n"
    )


def reply(device: Device) -> bytes:
    return f"HTTP/1.1 200 OK\r\nEXT:\r\nST: {_TYPE}\r\n{_headers(device)}".encode()


def join(device: Device) -> socket.socket:
    sock = sockets.bound(socket.SOCK_DGRAM, _PORT)
    try:
        addresses = bytes(map(int, f"{_GROUP}.{device.wifi.address}".split(".")))
        sock.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, addresses)
        alive = f"NOTIFY * HTTP/1.1\r\nHOST: {_GROUP}:{_PORT}\r\nNT: {_TYPE}\r\nNTS: ssdp:alive\r\n"
        for _ in range(2):  # Nothing repeats a lost multicast.
            sock.sendto(
                (alive + _headers(device)).encode(), socket.getaddrinfo(_GROUP, _PORT)[0][-1]
            )
    except OSError:
        sock.close()
        raise
    return sock


def description(device: Device) -> str:
    return (
        '<?xml version="1.0"?><root xmlns="urn:schemas-upnp-org:device-1-0"><device>'
        + f"<deviceType>{_TYPE}</deviceType><friendlyName>{device.host_name}</friendlyName>"
        + "<manufacturer>PixelChain</manufacturer><modelName>PixelChain</modelName>"
        + f"<serialNumber>{device.id}</serialNumber><UDN>{_udn(device)}</UDN></device></root>"
    )
