"""The ESP32's Wi-Fi, as the port's network_wlan.c offers it."""

from typing import Any

from pixelchain_tools.simulator.world import World

_STATION, _ACCESS_POINT = 0, 1
_IDLE, _CONNECTING, _GOT_IP, _NO_AP_FOUND = 1000, 1001, 1010, 201
_SETTINGS = ({"pm"}, {"ssid", "security"})


class Radio:
    def __init__(self, world: World) -> None:
        self.host_name = "mpy-esp32"
        self.dhcp_name: str | None = None  # What the router was told.
        self.is_active = [False, False]
        self.settings: tuple[dict[str, Any], dict[str, Any]] = ({}, {})
        self.wanted: tuple[str, str] | None = None
        self._world = world
        self.refresh()

    @property
    def joined(self) -> bool:
        return self.status(_STATION) == _GOT_IP

    def refresh(self) -> None:
        self._world.publish("sta", self._world.host if self.joined else None)
        self._world.publish("ap", self._world.host if self.is_active[_ACCESS_POINT] else None)

    def hostname(self, name: str) -> None:
        if len(name.encode()) > 32:
            raise ValueError
        self.host_name = name

    def active(self, interface: int, state: bool) -> None:
        self.is_active[interface] = state
        self.refresh()

    def config(self, interface: int, settings: dict[str, Any]) -> None:
        if not set(settings) <= _SETTINGS[interface]:
            raise ValueError("unknown config param")
        if not self.is_active[interface]:
            raise OSError("Wifi Invalid Mode")
        self.settings[interface].update(settings)

    def connect(self, interface: int, ssid: str, password: str) -> None:
        self._require_station(interface)
        if self.wanted:
            raise OSError("Wifi Internal State Error")
        self.wanted, self.dhcp_name = (ssid, password), self.host_name
        self.refresh()

    def disconnect(self, interface: int) -> None:
        self._require_station(interface)
        self.wanted = None
        self.refresh()

    def status(self, interface: int, what: str | None = None) -> int:
        if what is not None:
            if what != "rssi":
                raise ValueError("unknown status param")
            if not self.joined:
                raise OSError("Wifi Unknown Error 0x300f")
            return -55
        if not self.wanted:
            return _IDLE
        ssid, password = self.wanted
        if ssid not in self._world.networks:
            return _NO_AP_FOUND
        # The driver retries a failed WPA2 handshake, and calls that connecting.
        return _GOT_IP if self._world.networks[ssid] == password else _CONNECTING

    def scan(self, interface: int) -> list[tuple[object, ...]]:
        self._require_station(interface)
        if self.wanted and not self.joined:
            return []  # The driver does not scan while it is connecting.
        networks = enumerate(self._world.networks.items())
        return [
            (list(ssid.encode()), "", 1, -55 - n, 3 if key else 0, False)
            for n, (ssid, key) in networks
        ]

    def _require_station(self, interface: int) -> None:
        if interface != _STATION or not self.is_active[_STATION]:
            raise OSError("Wifi Not Started")
