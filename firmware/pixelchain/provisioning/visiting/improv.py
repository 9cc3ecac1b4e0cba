"""Improv Wi-Fi over serial, version 1."""

import sys

from micropython import const

from pixelchain import VERSION
from pixelchain.config.visiting.board import model
from pixelchain.provisioning.visiting import joining
from pixelchain.system.errors import Refused
from pixelchain.system.paging import LINGERS
from pixelchain.system.scheduler import Task
from pixelchain.system.visiting import credentials

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Network, Steps
    from pixelchain.system.identity import Identity
    from pixelchain.system.wifi import Wifi

LIFE = LINGERS
_STATE = const(1)
_ERROR = const(2)
_COMMAND = const(3)
_RESULT = const(4)
_READY = const(2)
_PROVISIONING = const(3)
_PROVISIONED = const(4)
_INVALID = const(1)
_UNKNOWN = const(2)
_CANNOT_CONNECT = const(3)
_SET_NETWORK = const(1)
_GET_STATE = const(2)
_GET_INFO = const(3)
_GET_NETWORKS = const(4)
_NEXT_URL = "https://my.home-assistant.io/redirect/config_flow_start/?domain=pixelchain"


def _send(kind: int, data: bytes) -> None:
    packet = b"IMPROV" + bytes((1, kind, len(data))) + data
    # Through the buffer, which does not turn a 10 into a carriage return and a newline.
    sys.stdout.buffer.write(b"\n" + packet + bytes((sum(packet) & 0xFF, 10)))


def _send_code(kind: int, code: int) -> None:
    _send(kind, bytes((code,)))


def _send_result(command: int, *texts: str) -> None:
    data = b"".join([bytes((len(text.encode()),)) + text.encode() for text in texts])
    _send(_RESULT, bytes((command, len(data))) + data)


def _network_in(data: bytes) -> Network:
    at = 1 + data[0]
    if len(data) != at + 1 + data[at]:
        raise ValueError
    return credentials.check_network(
        {"ssid": data[1:at].decode(), "password": data[at + 1 :].decode()}
    )


def _provision(wifi: Wifi, settings: Network) -> Steps[None]:
    if (yield from joining.join(wifi, settings)) == "joined":
        _send_code(_STATE, _PROVISIONED)
        _send_result(_SET_NETWORK, _NEXT_URL)
    else:
        _send_code(_ERROR, _CANNOT_CONNECT)
        _send_code(_STATE, _READY)


def run(identity: Identity, wifi: Wifi, packet: bytes) -> None:
    data = packet[9:-1]
    if packet[7] != _COMMAND:
        return
    if (
        packet[6] != 1
        or sum(packet[:-1]) & 0xFF != packet[-1]
        or len(data) < 2
        or data[1] != len(data) - 2
    ):
        _send_code(_ERROR, _INVALID)
        return
    _send_code(_ERROR, 0)
    command = data[0]
    if command == _SET_NETWORK:
        try:
            settings = _network_in(data[2:])
        except (IndexError, ValueError, Refused):
            _send_code(_ERROR, _INVALID)
            return
        _send_code(_STATE, _PROVISIONING)
        Task(_provision(wifi, settings))
    elif command == _GET_STATE:
        _send_code(
            _STATE, _PROVISIONING if wifi.trying else _PROVISIONED if wifi.address else _READY
        )
        if wifi.address and not wifi.trying:
            _send_result(command, _NEXT_URL)
    elif command == _GET_INFO:
        _send_result(command, "PixelChain", VERSION, model(), identity.host_name)
    elif command == _GET_NETWORKS:
        for name, signal_dbm, locked in joining.scan(wifi):
            _send_result(command, name, str(signal_dbm), "YES" if locked else "NO")
        _send_result(command)
    else:
        _send_code(_ERROR, _UNKNOWN)
