"""Stays on the stored network. provisioning/visiting/going_online.py makes the first attempt."""

import network
from micropython import const

from pixelchain.system.health import problems

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job, Network
    from pixelchain.system.scheduler import Task

_RETRY_MS = const(20_000)
# The aerials of many small boards are so mismatched that they can join only at the lower one.
_LOW_DBM = 8.5
_FULL_DBM = const(20)


class Wifi:
    station: network.WLAN
    stored: Network | None
    on_address: Job
    on_homeless: Job  # No network is stored.
    discovery: Task | None = None
    portal = False  # The set-up network is open.
    address: str | None = None
    trying = False  # Another network than the stored one is being tried.
    low_power = False
    _offline_ms = 0

    def tick(self, elapsed_ms: int) -> None:
        station = self.station
        joined = station.isconnected()
        address = station.ifconfig()[0] if joined else None
        if address == "0.0.0.0":  # DHCP has been started again, and has no answer yet.
            address = None
        if address != self.address:
            self.address = address
            print("Wi-Fi:", address or "lost")
            self.on_address()
        if not (self.stored or self.portal or "wifi.json" in problems):
            self.on_homeless()
        # The driver retries by itself, but stops for good if one attempt fails to start. Any
        # access point will do now, since a scan would stop the LEDs for seconds.
        self._offline_ms = 0 if joined or self.trying else self._offline_ms + elapsed_ms
        if self.stored and self._offline_ms >= _RETRY_MS:
            in_sight = station.status() != network.STAT_NO_AP_FOUND
            usual = self.stored.get("low_power", False)
            self.connect(self.stored, not self.low_power if in_sight else usual)

    def connect(self, wanted: Network | None, low_power: bool, bssid: bytes | None = None) -> None:
        self._offline_ms = 0
        try:
            self.station.disconnect()  # connect() raises while an attempt is under way.
            if low_power != self.low_power:
                self.station.config(txpower=_LOW_DBM if low_power else _FULL_DBM)
                self.low_power = low_power
            if wanted:
                self.station.connect(wanted["ssid"], wanted["password"], bssid=bssid)
        except (OSError, RuntimeError) as error:
            print("Wi-Fi:", error)
            self._offline_ms = _RETRY_MS - 2000
