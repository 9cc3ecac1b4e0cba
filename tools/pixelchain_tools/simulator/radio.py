"""The ESP32's Wi-Fi, as the port's network_wlan.c and network_common.c offer it.

Whatever address the board believes that it has, it stays on loopback.
"""

import re
from typing import Any, NamedTuple

from pixelchain_tools.simulator.world import AccessPoint, World

_STATION, _ACCESS_POINT = 0, 1
_IDLE, _CONNECTING, _GOT_IP, _NO_AP_FOUND = 1000, 1001, 1010, 201
_SETTINGS = ({"pm", "txpower"}, {"ssid", "security", "txpower"})
# The driver rounds the transmit power down to one of these, in quarters of a dBm.
_POWER_STEPS = (8, 20, 28, 34, 44, 52, 56, 60, 66, 72, 80)
_LOW_POWER_DBM = 8.5
_NONE = "0.0.0.0"


class Lease(NamedTuple):
    address: str
    mask: str
    gateway: str


def _dotted(text: object) -> str:
    """As netutils.c reads an address: it ends at any other character, and each number wraps."""
    if not isinstance(text, str):
        raise ValueError("an address is a string")
    numbers = re.split("[^0-9.]", text or _NONE)[0].split(".")
    if len(numbers) != 4:
        raise ValueError("invalid arguments")
    return ".".join(str(int(number or 0) % 256) for number in numbers)


class Radio:
    def __init__(self, world: World) -> None:
        self.host_name = "mpy-esp32"
        self.dhcp_name: str | None = None  # What the router was told.
        self.is_active = [False, False]
        self.settings: tuple[dict[str, Any], dict[str, Any]] = ({}, {})
        self.wanted: tuple[str, str] | None = None
        self.wanted_bssid: bytes | None = None
        self.txpower_dbm = 20.0
        self.fixed: Lease | None = None  # While it is set, DHCP is stopped.
        self.addresses: list[str] = []  # Each that the station has had, in order.
        self._offered: Lease | None = Lease(world.host, "255.0.0.0", "127.0.0.254")
        self._has_had_address = (
            False  # On this link. The port's `isconnected` is no more than that.
        )
        self._world = world
        self.refresh()

    @property
    def joined(self) -> bool:
        return self.status(_STATION) == _GOT_IP

    @property
    def access_point(self) -> AccessPoint | None:
        """The one that the station has joined, or is trying to."""
        for point in self._in_range():
            if (
                self.wanted
                and point.ssid == self.wanted[0]
                and self.wanted_bssid in (None, point.bssid)
            ):
                return point
        return None

    def offer(self, lease: Lease | None) -> None:
        """Set what the router's DHCP server answers, or with None, that there is none."""
        self._offered = lease
        self.refresh()

    def refresh(self) -> None:
        linked = self._link() == _GOT_IP
        lease = self.fixed or (self._offered if linked else None) or Lease(_NONE, _NONE, _NONE)
        self._has_had_address = linked and (self._has_had_address or _NONE not in lease[:2])
        if linked and self.addresses[-1:] != [lease.address]:
            self.addresses.append(lease.address)
        self._world.publish("sta", self._has_had_address)
        self._world.publish("address-0", " ".join(lease))
        host = self._world.host
        self._world.publish(
            "ap", host if self.is_active[_ACCESS_POINT] else None
        )  # For the viewer.
        self._world.publish("address-1", f"{host} 255.255.255.0 {host}")

    def ifconfig(self, interface: int, wanted: str | list[object]) -> None:
        if interface != _STATION or (isinstance(wanted, str) and wanted != "dhcp"):
            raise ValueError("invalid arguments")
        if isinstance(wanted, str):
            if not self.fixed and self._link() == _GOT_IP:
                raise RuntimeError("Wifi Unknown Error 0x5004")  # DHCP runs already.
            self.fixed = None
            self.refresh()
            return
        address, mask, gateway, name_server = map(_dotted, wanted)
        self.fixed = Lease(address, mask, gateway)
        self.refresh()
        if name_server == _NONE:  # By then, the address has been set.
            raise RuntimeError("Wifi Unknown Error 0x5001")

    def hostname(self, name: str) -> None:
        if len(name.encode()) > 32:
            raise ValueError
        self.host_name = name

    def active(self, interface: int, state: bool | None = None) -> bool:
        if state is not None:
            self.is_active[interface] = bool(state)
            if not self.is_active[_STATION]:
                self.wanted = None
            if not any(self.is_active):
                self.txpower_dbm = 20.0
            self.refresh()
        return self.is_active[interface]

    def config(self, interface: int, settings: dict[str, Any]) -> None:
        if not set(settings) <= _SETTINGS[interface]:
            raise ValueError("unknown config param")
        if "txpower" in settings:
            self._require_started()
            quarters = int(settings["txpower"] * 4)
            if not 8 <= quarters <= 84:
                raise RuntimeError("Wifi Unknown Error 0x0102")
            self.txpower_dbm = max(step for step in _POWER_STEPS if step <= quarters) / 4
            self.refresh()
        if not self.is_active[interface]:
            raise OSError("Wifi Invalid Mode")
        self.settings[interface].update(settings)

    def setting(self, interface: int, name: str) -> object:
        if name == "mac":  # The access point's is the next one.
            return list((int(self._world.id, 16) + interface).to_bytes(6))
        if name != "txpower":
            raise ValueError("unknown config param")
        self._require_started()
        return self.txpower_dbm

    def connect(
        self, interface: int, ssid: str, password: str, bssid: list[int] | None = None
    ) -> None:
        if bssid is not None and len(bssid) != 6:
            raise ValueError
        self._require_station(interface)
        if self.wanted:
            raise OSError("Wifi Internal State Error")
        self.wanted, self.dhcp_name = (ssid, password), self.host_name
        self.wanted_bssid = bytes(bssid) if bssid else None
        self.refresh()

    def disconnect(self, interface: int) -> None:
        self._require_station(interface)
        self.wanted = None
        self.refresh()

    def status(self, interface: int, what: str | None = None) -> int:
        point = self.access_point
        if what is not None:
            if what != "rssi":
                raise ValueError("unknown status param")
            if not (point and self.joined):
                raise OSError("Wifi Not Connected")
            return point.rssi_dbm
        state = self._link()
        has_address = self._has_had_address or self.fixed or self._offered
        return _CONNECTING if state == _GOT_IP and not has_address else state

    def _link(self) -> int:
        """The status, if an address came at once."""
        point = self.access_point
        if not self.wanted:
            return _IDLE
        ssid, password = self.wanted
        if not point:
            return _NO_AP_FOUND
        if self._world.joins_only_at_low_power and self.txpower_dbm > _LOW_POWER_DBM:
            return _CONNECTING
        # The driver retries a failed WPA2 handshake, and calls that connecting.
        return _GOT_IP if self._world.networks[ssid] == password else _CONNECTING

    def scan(self, interface: int) -> list[tuple[object, ...]]:
        self._require_station(interface)
        if self.wanted and not self.joined:
            return []  # The driver does not scan while it is connecting.
        keys = self._world.networks
        return [
            (
                list(p.ssid.encode()),
                list(p.bssid),
                p.channel,
                p.rssi_dbm,
                3 * bool(keys[p.ssid]),
                False,
            )
            for p in sorted(self._in_range(), key=lambda point: -point.rssi_dbm)
        ]

    def _in_range(self) -> list[AccessPoint]:
        points = []
        for n, ssid in enumerate(self._world.networks):
            placed = [point for point in self._world.access_points if point.ssid == ssid]
            points += placed or [AccessPoint(ssid, b"\2\0\0\0" + n.to_bytes(2), -55 - n)]
        return points

    def _require_started(self) -> None:
        if not any(self.is_active):
            raise OSError("Wifi Not Started")

    def _require_station(self, interface: int) -> None:
        if interface != _STATION or not self.is_active[_STATION]:
            raise OSError("Wifi Not Started")
