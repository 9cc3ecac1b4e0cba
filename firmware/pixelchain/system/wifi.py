"""Watches the link. provisioning/visiting/staying_online.py acts on what it sees."""

from micropython import const

from pixelchain.system.health import problems

TYPE_CHECKING = False
if TYPE_CHECKING:
    import network

    from pixelchain.hints import Job, Network
    from pixelchain.system.scheduler import Task

RETRY_MS = const(20_000)


class Wifi:
    """provisioning/visiting/going_online.py fills this in."""

    station: network.WLAN
    stored: Network | None
    stay_online: Job
    discovery: Task | None
    portal: bool  # The set-up network is open.
    address: str | None
    trying: bool  # Another network than the stored one is being tried.
    low_power: bool
    offline_ms: int

    def tick(self, elapsed_ms: int) -> None:
        joined = self.station.isconnected()
        address = self.station.ifconfig()[0] if joined else None
        if address == "0.0.0.0":  # DHCP has been started again, and has no answer yet.
            address = None
        searching = self.stored and not (joined or self.trying)
        self.offline_ms = self.offline_ms + elapsed_ms if searching else 0
        homeless = not (self.stored or self.portal or "wifi.json" in problems)
        if address != self.address or homeless or self.offline_ms >= RETRY_MS:
            self.stay_online(address, homeless)
