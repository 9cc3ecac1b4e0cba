"""Joins the stored network, and stays on it."""

import network
from micropython import const

from pixelchain.system.visiting import credentials

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json

_RETRY_MS = const(30_000)


class Wifi:
    address: str | None = None
    trying = False  # Another network than the stored one is being tried.
    _offline_ms = 0

    def __init__(self, host_name: str) -> None:
        self.stored = credentials.load_network()
        network.hostname(host_name)
        self.station = network.WLAN(network.WLAN.IF_STA)
        self.station.active(True)
        # Modem sleep holds each command back until the next beacon.
        self.station.config(pm=network.WLAN.PM_NONE)
        self.connect(self.stored)

    def tick(self, elapsed_ms: int) -> bool:
        """Return whether the address has changed."""
        address = self.station.ifconfig()[0] if self.station.isconnected() else None
        changed, self.address = address != self.address, address
        if changed:
            print("Wi-Fi:", address or "lost")
        # The driver retries by itself, but stops for good if one attempt fails to start.
        self._offline_ms = 0 if address or self.trying else self._offline_ms + elapsed_ms
        if self._offline_ms >= _RETRY_MS:
            self.connect(self.stored)
        return changed

    def signal_dbm(self) -> int | None:
        try:
            return int(self.station.status("rssi"))
        except OSError:  # Not connected.
            return None

    def connect(self, settings: Json | None) -> None:
        self._offline_ms = 0
        try:
            self.station.disconnect()  # connect() raises while an attempt is under way.
            if settings:
                self.station.connect(settings["ssid"], settings["password"])
        except OSError as error:
            print("Wi-Fi:", error)
            self._offline_ms = _RETRY_MS - 2000
