"""Follows a change of address, tries the stored network again, or opens the set-up network."""

import network

from pixelchain.network.visiting import discovery
from pixelchain.provisioning.visiting import joining
from pixelchain.system.wifi import RETRY_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job
    from pixelchain.system.identity import Identity
    from pixelchain.system.wifi import Wifi


def run(
    identity: Identity, wifi: Wifi, open_portal: Job, address: str | None, homeless: bool
) -> None:
    if address != wifi.address:
        print("Wi-Fi:", address or "lost")
        if wifi.discovery:
            wifi.discovery.cancel()
        wifi.address = None  # If this fails, the next tick comes here again.
        if address:
            discovery.announce(identity, wifi, address)
        wifi.address = address
    if homeless:
        open_portal()
    elif wifi.stored and wifi.offline_ms >= RETRY_MS:
        # The driver retries by itself, but stops for good if one attempt fails to start. Any
        # access point will do now, since a scan would stop the LEDs for seconds.
        in_sight = wifi.station.status() != network.STAT_NO_AP_FOUND
        usual = wifi.stored.get("low_power", False)
        joining.connect(wifi, wifi.stored, not wifi.low_power if in_sight else usual)
