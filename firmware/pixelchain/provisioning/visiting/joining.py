"""Finds networks and tries a new one."""

import network
from micropython import const

from pixelchain.system.errors import Refused
from pixelchain.system.visiting import credentials
from pixelchain.system.wifi import RETRY_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Network, Steps
    from pixelchain.system.wifi import Wifi

_PATIENCE_MS = const(10_000)
_POLL_MS = const(250)
_MOST_NETWORKS = const(20)
# The aerials of many small boards are so mismatched that they can join only at the lower one.
_LOW_DBM = 8.5
_FULL_DBM = const(20)


def connect(
    wifi: Wifi, wanted: Network | None, low_power: bool, bssid: bytes | None = None
) -> None:
    """Start an attempt, or with no network, only end the last."""
    station, wifi.offline_ms = wifi.station, 0
    try:
        station.disconnect()  # connect() raises while an attempt is under way.
        if low_power != wifi.low_power:
            station.config(txpower=_LOW_DBM if low_power else _FULL_DBM)
            wifi.low_power = low_power
        if wanted:
            station.connect(wanted["ssid"], wanted["password"], bssid=bssid)
    except (OSError, RuntimeError) as error:
        print("Wi-Fi:", error)
        wifi.offline_ms = RETRY_MS - 2000


def _access_points(wifi: Wifi) -> list[Any]:
    """Strongest first. It blocks for seconds."""
    try:
        return sorted(wifi.station.scan(), key=lambda found: -found[3])
    except (OSError, RuntimeError):
        return []


def strongest(wifi: Wifi, ssid: str) -> bytes | None:
    """Which of a network's access points to join. Left to itself, the driver takes the first."""
    own = [found[1] for found in _access_points(wifi) if found[0] == ssid.encode()]
    return own[0] if len(own) > 1 else None


def scan(wifi: Wifi) -> list[tuple[str, int, bool]]:
    """Name, signal and whether it needs a password, strongest first."""
    searching = wifi.stored and not wifi.station.isconnected() and not wifi.trying
    if searching:  # The driver does not scan while it is connecting.
        connect(wifi, None, wifi.low_power)
    found: dict[str, tuple[str, int, bool]] = {}
    for name, _, _, signal_dbm, security, _ in _access_points(wifi):
        try:
            if name and len(found) < _MOST_NETWORKS:
                found.setdefault(name.decode(), (name.decode(), signal_dbm, security != 0))
        except UnicodeError:
            continue
    if searching:
        connect(wifi, wifi.stored, wifi.low_power)
    return sorted(found.values(), key=lambda each: -each[1])


def _attempt(wifi: Wifi, wanted: Network, low_power: bool) -> Steps[str]:
    connect(wifi, None, low_power)
    yield _POLL_MS  # The driver reports the old link's end in its own time.
    connect(wifi, wanted, low_power, None if low_power else strongest(wifi, wanted["ssid"]))
    for _ in range(_PATIENCE_MS // _POLL_MS):
        yield _POLL_MS
        if wifi.station.isconnected():
            return "joined"
    # A wrong WPA2 password mostly reads as "still connecting", so only this is certain.
    return "not_found" if wifi.station.status() == network.STAT_NO_AP_FOUND else "rejected"


def join(wifi: Wifi, wanted: Network) -> Steps[str]:
    """Keep the network if it works: "joined", "not_found", "rejected", "not_stored" or "busy"."""
    if wifi.trying:
        return "busy"
    wifi.trying, outcome, low_power = True, "rejected", wifi.low_power
    try:
        outcome = yield from _attempt(wifi, wanted, wanted.get("low_power", False))
        if outcome == "rejected":
            wanted["low_power"] = True
            outcome = yield from _attempt(wifi, wanted, True)
        if outcome == "joined":
            credentials.store_network(wanted)
            wifi.stored = wanted
    except Refused:
        outcome = "not_stored"
    finally:
        wifi.trying = False
        if outcome != "joined":
            connect(wifi, wifi.stored, low_power)
    return outcome
