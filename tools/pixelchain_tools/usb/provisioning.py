"""Gives a board its Wi-Fi settings and its key."""

import getpass
import json
import secrets
import sys

from pixelchain_tools.errors import ToolError
from pixelchain_tools.usb.repl import Repl

PATIENCE_MS = 20_000
_JOIN = """
import binascii, machine, network, time
def join(ssid, password, patience_ms):
    network.hostname("pixelchain-" + binascii.hexlify(machine.unique_id()).decode()[-6:])
    station = network.WLAN(network.WLAN.IF_STA)
    station.active(True)
    station.disconnect()
    time.sleep_ms(250)
    station.connect(ssid.decode(), password.decode())
    for _ in range(patience_ms // 100):
        time.sleep_ms(100)
        if station.isconnected():
            return station.ifconfig()[0]
    return "not_found" if station.status() == network.STAT_NO_AP_FOUND else "rejected"
"""
_FAILURES = {
    "not_found": "The board cannot see the network {ssid!r}. Check its name, and that it offers 2.4 GHz.",
    "rejected": "The network {ssid!r} did not let the board in. Check the Wi-Fi password.",
}


def ask(question: str, *, secret: bool = False) -> str:
    try:
        return getpass.getpass(question) if secret and sys.stdin.isatty() else input(question)
    except EOFError:
        raise ToolError(f"Nobody answered: {question.strip()}") from None


def _store(board: Repl, name: str, document: dict[str, object]) -> None:
    content = json.dumps({"version": 1, **document}, ensure_ascii=False).encode()
    for path in (name, name + ".bak"):
        board.replace(path, content)


def _join(board: Repl, ssid: str, password: str) -> str:
    """Return the board's address, or raise."""
    if not 0 < len(ssid.encode()) <= 32 or len(password.encode()) > 64:
        raise ToolError("A network's name has 1 to 32 bytes, and its password at most 64.")
    print(f"Joining {ssid!r}")
    call = f"print(join({ssid.encode()!r}, {password.encode()!r}, {PATIENCE_MS}))"
    outcome = board.run(_JOIN + call, PATIENCE_MS / 1000 + 15).split()[-1]
    if outcome in _FAILURES:
        raise ToolError(_FAILURES[outcome].format(ssid=ssid))
    return outcome


def set_up_wifi(board: Repl, ssid: str | None) -> str | None:
    """Return the board's address, if it is on a network. Only settings that work are stored."""
    stored = board.read_json("wifi.json")
    if ssid is None and "ssid" in stored:
        try:
            return _join(board, stored["ssid"], stored.get("password", ""))
        except ToolError as error:
            print(f"{error}\nThe stored network stays. To change it, run this again with --ssid.")
            return None
    while True:
        name = ssid or ask("Wi-Fi network (empty to set it up later from a phone): ")
        if not name:
            return None
        password = ask("Wi-Fi password: ", secret=True)
        try:
            address = _join(board, name, password)
        except ToolError as error:
            if ssid or not sys.stdin.isatty():
                raise ToolError(f"{error} The firmware is installed, so run this again.") from error
            print(error)
        else:
            _store(board, "wifi.json", {"ssid": name, "password": password})
            return address


def key_of(board: Repl) -> tuple[str, bool]:
    """The key, made here if the board has none, and whether the board has been paired."""
    stored = board.read_json("device.json")
    if "key" not in stored:
        stored = {"key": secrets.token_hex(16), "paired": False}
        _store(board, "device.json", stored)
    return str(stored["key"]), bool(stored.get("paired"))
