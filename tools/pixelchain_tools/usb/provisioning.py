"""Gives a board its Wi-Fi settings and its key."""

import getpass
import secrets
import sys

from pixelchain_tools.errors import ToolError
from pixelchain_tools.usb.repl import Repl

PATIENCE_MS = 15_000  # For each of two transmit powers.
_FAILURES = {
    "not_found": "The board cannot see the network {ssid!r}. Check its name, and that it offers 2.4 GHz.",
    "rejected": "The network {ssid!r} did not let the board in. Check the Wi-Fi password.",
}


class _NotJoinedError(ToolError):
    """The board works, and the network does not."""


def ask(question: str, *, secret: bool = False) -> str:
    try:
        return getpass.getpass(question) if secret and sys.stdin.isatty() else input(question)
    except EOFError:
        raise ToolError(f"Nobody answered: {question.strip()}") from None


def _join(board: Repl, ssid: str, password: str | None) -> str:
    """Return the board's address, or raise. With no password, this is the stored network."""
    if not 0 < len(ssid.encode()) <= 32 or len((password or "").encode()) > 64:
        raise _NotJoinedError("A network's name has 1 to 32 bytes, and its password at most 64.")
    print(f"Joining {ssid!r}")
    network = (None, "") if password is None else (ssid, password)
    outcome = str(board.call("join", *network, PATIENCE_MS, timeout_s=PATIENCE_MS / 500 + 30))
    if outcome in _FAILURES:
        raise _NotJoinedError(_FAILURES[outcome].format(ssid=ssid))
    return outcome


def set_up_wifi(board: Repl, ssid: str | None) -> str | None:
    """Return the board's address, if it is on a network. Only settings that work are stored."""
    stored = board.call("stored_network")
    if ssid is None and stored:
        try:
            return _join(board, stored, None)
        except _NotJoinedError as error:
            print(f"{error}\nThe stored network stays. To change it, run this again with --ssid.")
            return None
    while True:
        name = ssid or ask("Wi-Fi network (empty to set it up later from a phone): ")
        if not name:
            return None
        password = ask("Wi-Fi password: ", secret=True)
        try:
            return _join(board, name, password)
        except _NotJoinedError as error:
            if ssid or not sys.stdin.isatty():
                raise ToolError(f"{error} The firmware is installed, so run this again.") from error
            print(error)


def key_of(board: Repl) -> tuple[str, bool]:
    """The key, made here if the board has none, and whether the board has been paired."""
    key, paired = board.call("key", secrets.token_hex(16))
    return str(key), bool(paired)
