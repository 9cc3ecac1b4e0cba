"""The stored key and Wi-Fi settings."""

import os
from binascii import hexlify

from pixelchain.system import checks, storage
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems
from pixelchain.system.visiting import texts

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json

_KEY_FILE = "device.json"
_WIFI_FILE = "wifi.json"


def _check_key(stored: Json) -> Json:
    return {
        "key": texts.hex_bytes("key", stored.get("key"), 16),
        "paired": checks.boolean("paired", stored.get("paired", False)),
    }


def load_key(device: Device) -> None:
    """Call once the radio is on. Only then is the ESP32's generator truly random."""
    stored = storage.load(_KEY_FILE, _check_key)
    if stored:
        device.key, device.paired = stored["key"], stored["paired"]
    else:
        device.key = os.urandom(16)
        # A board whose key was lost has had an owner, and must not hand out the new one.
        remember(device, _KEY_FILE in problems)


def store_key(device: Device, key: bytes, paired: bool = True) -> None:
    storage.save(_KEY_FILE, {"key": hexlify(key).decode(), "paired": paired}, None, True)
    device.key, device.paired = key, paired


def remember(device: Device, paired: bool) -> None:
    """Store the present key, and carry on if that fails."""
    device.paired = paired
    try:
        store_key(device, device.key, paired)
    except Refused:
        problems.setdefault(_KEY_FILE, "unwritable")


def check_network(given: Json) -> Json:
    ssid, password = given.get("ssid"), given.get("password", "")
    if type(ssid) is not str or not 0 < len(ssid.encode()) <= 32:
        raise checks.invalid("ssid", "1 to 32 bytes of text")
    if type(password) is not str or len(password.encode()) > 64:
        raise checks.invalid("password", "at most 64 bytes of text")
    return {"ssid": ssid, "password": password}


def load_network() -> Json | None:
    return storage.load(_WIFI_FILE, check_network)


def store_network(settings: Json) -> None:
    storage.save(_WIFI_FILE, settings, None, True)
