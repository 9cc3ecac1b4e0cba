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
FORMAT_VERSION = 1
SLOTS = ("a", "b")
ASIDE = "before-pixelchain"  # The folder for another program's files.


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


def settings(name: str) -> dict[str, Any]:
    """Like `load`, but the firmware takes no file that lacks a version."""
    for path in (name, name + ".bak"):
        document = load(path)
        if type(document.get("version")) is int:
            return document
    return {}


def is_newer(document: dict[str, Any]) -> bool:
    return bool(document.get("version", 0) > FORMAT_VERSION)


def replace(path: str, document: dict[str, Any]) -> None:
    with open(path + ".tmp", "wb") as file:
        file.write(json.dumps(dict(document, version=FORMAT_VERSION)).encode())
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
    # The manifest goes first, since it says that a slot is whole. What says that it is ours goes last.
    order = {"manifest": -1, "pixelchain.mpy": 1}
    for entry in sorted(os.listdir(folder), key=lambda entry: order.get(entry, 0)):
        os.remove(folder + "/" + entry)


def head_of(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(512)
    except OSError:
        return b""


def release_in(slot: str) -> str | None:
    """The version of PixelChain that is whole in a slot."""
    words = head_of(slot + "/manifest").split()
    return words[2].decode() if len(words) > 2 and words[0] == b"pixelchain-manifest" else None


def running_slot() -> str | None:
    for slot in (load("boot.json").get("slot"), "a", "b"):
        if slot in SLOTS and release_in(slot):
            return str(slot)
    return None


def spare_slot() -> str:
    """The slot to fill, so that a pulled cable leaves the old version whole."""
    running = running_slot()
    other = "b" if running == "a" else "a"
    if not (running and load("boot.json").get("trial") and release_in(other)):
        return other
    # While an update is on trial, the other slot is the one that is known to work.
    start_from(other)
    return running


def is_our_slot(folder: str, on_our_board: bool) -> bool:
    """Also one that a pulled cable or a broken update left half full."""
    if not os.stat(folder)[0] & 0x4000:
        return False
    names = os.listdir(folder)
    is_leftover = on_our_board and any(each.endswith(".mpy") for each in names)
    return not names or any(each.startswith("pixelchain") for each in names) or is_leftover


def is_stock_boot_script(path: str) -> bool:
    """MicroPython makes a boot.py that holds only comments."""
    head = head_of(path)
    is_blank = all(line.strip()[:1] in b"#" for line in head.split(b"\n"))
    return path == "boot.py" and len(head) < 512 and is_blank


def strangers() -> list[str]:
    """Another program's files, which PixelChain would misread, overwrite or erase in a reset."""
    has_loader = b"The loader. Updates never replace it" in head_of("main.py")
    device = settings("device.json")
    is_ours = bool(has_loader or running_slot() or ("key" in device and "paired" in device))
    found = []
    for entry in sorted(os.listdir()):
        if entry in SLOTS:
            is_strange = not is_our_slot(entry, is_ours)
        elif is_ours:
            is_strange = entry == "main.py" and not has_loader
        else:
            is_strange = not (entry.startswith(ASIDE) or is_stock_boot_script(entry))
        if is_strange:
            found.append(entry)
    return found


def folder_for_strangers() -> str:
    folder, number = ASIDE, 1
    while folder in os.listdir():
        number += 1
        folder = ASIDE + "-" + str(number)
    return folder


def set_strangers_aside() -> None:
    names, folder = strangers(), folder_for_strangers()
    if names:
        os.mkdir(folder)
    for entry in names:
        try:
            os.rename(entry, folder + "/" + entry)
        except OSError as error:
            if error.errno != 1:  # EPERM: another file system is mounted there, such as a card's.
                raise


def pins_in(value: Any) -> list[int]:
    if isinstance(value, dict):
        own = [pin for field, pin in value.items() if field.endswith("pin") and type(pin) is int]
        return own + pins_in(list(value.values()))
    return [pin for each in value for pin in pins_in(each)] if isinstance(value, list) else []


def survey() -> dict[str, Any]:
    """What the board holds. This changes nothing."""
    slot, names = running_slot(), strangers()
    return {
        "release": slot and release_in(slot),
        "strangers": names,
        "aside": folder_for_strangers(),
        "network": None if "wifi.json" in names else stored_network(),
        "pins": [] if "config.json" in names else pins_in(settings("config.json")),
    }


def register(address: int) -> int:
    return machine.mem32[address]


def start_from(slot: str) -> None:
    replace("boot.json", {"slot": slot})


def station() -> Any:
    return network.WLAN(network.WLAN.IF_STA)


def mac() -> str:
    return binascii.hexlify(station().config("mac")).decode()


def name() -> str:
    """The end of the board's id, by the firmware's rule."""
    device = settings("device.json")
    # A board that 0.1 paired keeps its id. New ones take the MAC, as C6s share their unique_id().
    paired_id = device.get("paired") and binascii.hexlify(machine.unique_id()).decode()
    return (device.get("id") or paired_id or mac())[-6:]


def key(new_key: str) -> tuple[str, bool]:
    """The key, which is `new_key` if there is none, and whether the board has been paired."""
    device = settings("device.json")
    if "key" not in device and not is_newer(device):
        device = {"key": new_key, "paired": False, "id": mac()}
        store("device.json", device)
    return device.get("key", "unknown"), bool(device.get("paired"))


def stored_network() -> str | None:
    ssid = settings("wifi.json").get("ssid")
    return ssid if isinstance(ssid, str) else None


def idle_station() -> Any:
    network.hostname("pixelchain-" + name())
    radio = station()
    radio.active(True)
    radio.disconnect()
    time.sleep_ms(250)  # The driver reports the old link's end in its own time.
    return radio


def scan() -> list[Any]:
    """Access points, strongest first. The driver tells of a failed scan by raising, or with none."""
    for _ in range(2):
        try:
            points = idle_station().scan()
        except (OSError, RuntimeError):
            continue
        if points:
            return sorted(points, key=lambda point: -point[3])
    return []


def networks() -> list[str]:
    """In hex, since a network's name need not be text."""
    return [binascii.hexlify(point[0]).decode() for point in scan() if point[0]]


def attempt(wanted: dict[str, Any], bssids: list[bytes], low: bool, patience_ms: int) -> str:
    """Return "joined", or why not."""
    # Left alone, the driver takes the first access point that it finds. A hidden one is not listed.
    strongest = {"bssid": bssids[0]} if bssids else {}
    try:
        radio = idle_station()
        radio.config(txpower=LOW_DBM if low else FULL_DBM)
        radio.connect(wanted["ssid"], wanted.get("password", ""), **strongest)
    except (OSError, RuntimeError):
        return "radio_failed"
    for _ in range(patience_ms // 100):
        time.sleep_ms(100)
        if radio.isconnected():
            return "joined"
    # A wrong WPA2 password mostly reads as "still connecting", so only this is certain.
    missing = not bssids and radio.status() == network.STAT_NO_AP_FOUND
    return "not_found" if missing else "rejected"


def join(ssid: str | None, password: str, patience_ms: int) -> str:
    """Try a network, or the stored one. Return the address, or a word for what went wrong."""
    stored = settings("wifi.json")
    if ssid is not None and is_newer(stored):
        return "newer_format"
    wanted = dict(stored) if ssid in (None, stored.get("ssid")) else {"ssid": ssid}
    if ssid is not None:
        wanted["password"] = password
    bssids = [point[1] for point in scan() if point[0] == wanted["ssid"].encode()]
    was_low = bool(stored.get("low_power"))
    for low in (was_low, not was_low):
        outcome = attempt(wanted, bssids, low, patience_ms)
        if outcome == "joined":
            if (ssid is not None or low != was_low) and not is_newer(stored):
                wanted.pop("low_power", None)
                store("wifi.json", dict(wanted, low_power=True) if low else wanted)
            return station().ifconfig()[0]
    return outcome
