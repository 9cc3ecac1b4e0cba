"""Starts the radio, loads the key, and makes the first attempt to join."""

import network

from pixelchain.provisioning.visiting import joining
from pixelchain.system import storage
from pixelchain.system.visiting import credentials

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.system.identity import Identity
    from pixelchain.system.wifi import Wifi


def run(identity: Identity, wifi: Wifi) -> None:
    wifi.discovery = wifi.address = None
    wifi.portal = wifi.trying = wifi.low_power = False
    wifi.offline_ms = 0
    stored = wifi.stored = credentials.load_network()
    storage.let_frames_leave()  # The radio may store its calibration.
    station = wifi.station = network.WLAN(network.WLAN.IF_STA)
    station.active(True)
    # Modem sleep holds each command back until the next beacon.
    station.config(pm=network.WLAN.PM_NONE)
    credentials.load_identity(identity, station.config("mac"))
    network.hostname(identity.host_name)
    if stored:
        joining.connect(wifi, None, stored.get("low_power", False))
        joining.connect(wifi, stored, wifi.low_power, joining.strongest(wifi, stored["ssid"]))
