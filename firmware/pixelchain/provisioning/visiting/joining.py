"""Finds networks and tries a new one, for Improv and the set-up page."""

import asyncio

import network
from micropython import const

from pixelchain.system.errors import Refused
from pixelchain.system.visiting import credentials

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.system.wifi import Wifi

_PATIENCE_MS = const(15_000)
_POLL_MS = const(250)
_MOST_NETWORKS = const(20)


def scan(wifi: Wifi) -> list[tuple[str, int, bool]]:
    """Name, signal and whether it needs a password, strongest first. It blocks for seconds."""
    searching = wifi.stored and not wifi.station.isconnected() and not wifi.trying
    if searching:  # The driver does not scan while it is connecting.
        wifi.connect(None)
    found: dict[str, tuple[str, int, bool]] = {}
    try:
        for name, _, _, signal_dbm, security, _ in sorted(wifi.station.scan(), key=lambda n: -n[3]):
            try:
                if name and len(found) < _MOST_NETWORKS:
                    found.setdefault(name.decode(), (name.decode(), signal_dbm, security != 0))
            except UnicodeError:
                continue
    finally:
        if searching:
            wifi.connect(wifi.stored)
    return sorted(found.values(), key=lambda each: -each[1])


async def join(wifi: Wifi, settings: Json) -> str:
    """Keep the network if it works: "joined", "not_found", "rejected", "not_stored" or "busy"."""
    if wifi.trying:
        return "busy"
    wifi.trying, outcome = True, "rejected"
    try:
        wifi.connect(None)
        await asyncio.sleep_ms(_POLL_MS)  # The driver reports the old link's end in its own time.
        wifi.connect(settings)
        for _ in range(_PATIENCE_MS // _POLL_MS):
            await asyncio.sleep_ms(_POLL_MS)
            if wifi.station.isconnected():
                credentials.store_network(settings)
                wifi.stored, outcome = settings, "joined"
                break
            # A wrong WPA2 password mostly reads as "still connecting", so only this is certain.
            missing = wifi.station.status() == network.STAT_NO_AP_FOUND
            outcome = "not_found" if missing else "rejected"
    except Refused:
        outcome = "not_stored"
    finally:
        wifi.trying = False
        if outcome != "joined":
            wifi.connect(wifi.stored)
    return outcome
