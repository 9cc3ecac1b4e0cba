"""The stored key and Wi-Fi settings."""

import os
from binascii import hexlify

import machine

from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems
from pixelchain.system.visiting import files, texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Network
    from pixelchain.system.identity import Identity

_KEY_FILE = "device.json"
_WIFI_FILE = "wifi.json"


def _check_identity(stored: Json, _: object) -> tuple[bytes, bool, bytes | None]:
    return (
        texts.hex_bytes("key", stored.get("key"), 16),
        checks.flag(stored, "paired"),
        texts.hex_bytes("id", stored["id"], 6) if "id" in stored else None,
    )


def load_identity(identity: Identity, mac: bytes) -> None:
    """Call once the radio is on. Only then is the ESP32's generator truly random."""
    stored = files.load(_KEY_FILE, _check_identity)
    # A board whose key was lost has had an owner, and must not hand out the new one.
    identity.key, identity.paired, own_id = stored or (os.urandom(16), _KEY_FILE in problems, None)
    # Release 0.1 stored no id, and took unique_id(). That is the MAC, except on the C6, where a
    # whole batch shares it. Home Assistant knows a paired board by it all the same.
    old_id = machine.unique_id() if stored and identity.paired else mac
    identity.id = hexlify(own_id or old_id).decode()
    identity.host_name = "pixelchain-" + identity.id[-6:]
    if not stored:
        remember(identity, identity.paired)


def store_key(identity: Identity, key: bytes, paired: bool = True) -> None:
    document = {"key": hexlify(key).decode(), "paired": paired, "id": identity.id}
    files.save_secret(_KEY_FILE, document)
    identity.key, identity.paired = key, paired


def remember(identity: Identity, paired: bool) -> None:
    """Store the present key, and carry on if that fails."""
    identity.paired = paired
    try:
        store_key(identity, identity.key, paired)
    except Refused:
        problems.setdefault(_KEY_FILE, "unwritable")


def check_network(given: Json, _: object = None) -> Network:
    ssid, password = given.get("ssid"), given.get("password", "")
    if type(ssid) is not str or not 0 < len(ssid.encode()) <= 32:
        raise checks.invalid("ssid", "1 to 32 bytes of text")
    if type(password) is not str or len(password.encode()) > 64:
        raise checks.invalid("password", "at most 64 bytes of text")
    network: Network = {"ssid": ssid, "password": password}
    if checks.flag(given, "low_power"):
        network["low_power"] = True
    return network


def load_network() -> Network | None:
    return files.load(_WIFI_FILE, check_network)


def store_network(network: Network) -> None:
    files.save_secret(_WIFI_FILE, network)
