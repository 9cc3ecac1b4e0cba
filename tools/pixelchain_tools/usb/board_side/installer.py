"""Runs at the board's REPL. The command and the web installer both send it, and call `answer`."""

import binascii
import hashlib
import json
import os
import time

import machine
import network

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Many small C3 boards cannot join at full power, and can at 8.5 dBm.
FULL_DBM, LOW_DBM = 20, 8.5


def answer(name: str, arguments_hex: str) -> None:
    """Call a function here with a JSON list, and print its result as the last line."""
    print("\n" + json.dumps(globals()[name](*json.loads(binascii.unhexlify(arguments_hex)))))


def load(name: str) -> dict[str, Any]:
    for path in (name, name + ".bak"):
        try:
            with open(path, "rb") as file:
                return dict(json.loads(file.read()))
        except (OSError, ValueError, TypeError):
            pass
    return {}


def replace(path: str, document: dict[str, Any]) -> None:
    with open(path + ".tmp", "wb") as file:
        file.write(json.dumps(dict(document, version=1)).encode())
    os.rename(path + ".tmp", path)


def store(name: str, document: dict[str, Any]) -> None:
    replace(name, document)
    replace(name + ".bak", document)


def digest_of(path: str) -> str:
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while piece := file.read(512):
            digest.update(piece)
    return binascii.hexlify(digest.digest()).decode()


def empty_folder(folder: str) -> None:
    if folder not in os.listdir():
        os.mkdir(folder)
    # The manifest goes first, since it says that a slot is whole.
    for entry in sorted(os.listdir(folder), key=lambda entry: entry != "manifest"):
        os.remove(folder + "/" + entry)


def spare_slot() -> str:
    """The slot to fill, so that a pulled cable leaves the old version whole."""
    record = load("boot.json")
    if not record:
        return "a"
    running, other = ("a", "b") if record.get("slot") == "a" else ("b", "a")
    if not record.get("trial"):
        return other
    # While an update is on trial, the other slot is the one that is known to work.
    start_from(other)
    return running


def start_from(slot: str) -> None:
    replace("boot.json", {"slot": slot})


def station() -> Any:
    return network.WLAN(network.WLAN.IF_STA)


def mac() -> str:
    return binascii.hexlify(station().config("mac")).decode()


def name() -> str:
    """The end of the board's id, by the firmware's rule."""
    device = load("device.json")
    # A board that 0.1 paired keeps its id. New ones take the MAC, as C6s share their unique_id().
    paired_id = device.get("paired") and binascii.hexlify(machine.unique_id()).decode()
    return (device.get("id") or paired_id or mac())[-6:]


def key(new_key: str) -> tuple[str, bool]:
    """The key, which is `new_key` if there is none, and whether the board has been paired."""
    device = load("device.json")
    if "key" not in device:
        device = {"key": new_key, "paired": False, "id": mac()}
        store("device.json", device)
    return device["key"], bool(device.get("paired"))


def stored_network() -> str | None:
    return load("wifi.json").get("ssid")


def idle_station() -> Any:
    network.hostname("pixelchain-" + name())
    radio = station()
    radio.active(True)
    radio.disconnect()
    time.sleep_ms(250)  # The driver reports the old link's end in its own time.
    return radio


def scan() -> list[Any]:
    """Access points, strongest first."""
    return sorted(idle_station().scan(), key=lambda point: -point[3])


def networks() -> list[str]:
    """In hex, since a network's name need not be text."""
    return [binascii.hexlify(point[0]).decode() for point in scan() if point[0]]


def join(ssid: str | None, password: str, patience_ms: int) -> str:
    """Try a network, or the stored one. Return the address, "not_found" or "rejected"."""
    stored = load("wifi.json")
    wanted = stored if ssid is None else {"ssid": ssid, "password": password}
    # Left alone, the driver takes the first access point that it finds. A hidden one is not listed.
    bssids = [point[1] for point in scan() if point[0] == wanted["ssid"].encode()]
    strongest = {"bssid": bssids[0]} if bssids else {}
    was_low = bool(stored.get("low_power"))
    for low in (was_low, not was_low):
        radio = idle_station()
        radio.config(txpower=LOW_DBM if low else FULL_DBM)
        radio.connect(wanted["ssid"], wanted.get("password", ""), **strongest)
        for _ in range(patience_ms // 100):
            time.sleep_ms(100)
            if radio.isconnected():
                if ssid is not None or low != was_low:
                    wanted.pop("low_power", None)
                    store("wifi.json", dict(wanted, low_power=True) if low else wanted)
                return radio.ifconfig()[0]
    # A wrong WPA2 password mostly reads as "still connecting", so only this is certain.
    missing = not bssids and radio.status() == network.STAT_NO_AP_FOUND
    return "not_found" if missing else "rejected"
