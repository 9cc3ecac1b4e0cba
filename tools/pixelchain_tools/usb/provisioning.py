"""Gives a board its Wi-Fi settings and its key."""

import getpass
import secrets
import sys

from pixelchain_tools.errors import ToolError
from pixelchain_tools.usb.port import watching
from pixelchain_tools.usb.repl import Repl

PATIENCE_MS = 15_000  # For each of two transmit powers.
_FAILURES = {
    "not_found": "The board cannot see the network {ssid!r}. Check its name, and that it offers 2.4 GHz.",
    "rejected": "The network {ssid!r} did not let the board in. Check the Wi-Fi password.",
    "radio_failed": "The board's radio failed to start. Try again, or on a stronger USB port.",
    "newer_format": "A newer PixelChain stored the Wi-Fi settings. Change them with its installer.",
}


class _NotJoinedError(ToolError):
    """The board works, and the network does not."""

    def __init__(self, message: str, outcome: str = "") -> None:
        super().__init__(message)
        self.outcome = outcome


def ask(question: str, *, secret: bool = False) -> str:
    try:
        return getpass.getpass(question) if secret and sys.stdin.isatty() else input(question)
    except EOFError:
        raise ToolError(f"Nobody answered: {question.strip()}") from None


def agrees(question: str) -> bool:
    return ask(f"{question} [y/N] ").strip().lower() in ("y", "yes")


def _ask_at(board: Repl, question: str, *, secret: bool = False) -> str:
    with watching(board.port):
        return ask(question, secret=secret)


def _join(board: Repl, ssid: str, password: str | None) -> str:
    """Return the board's address, or raise. With no password, this is the stored network."""
    if not 0 < len(ssid.encode()) <= 32 or len((password or "").encode()) > 64:
        raise _NotJoinedError("A network's name has 1 to 32 bytes, and its password at most 64.")
    print(f"Joining {ssid!r}")
    network = (None, "") if password is None else (ssid, password)
    outcome = str(board.call("join", *network, PATIENCE_MS, timeout_s=PATIENCE_MS / 500 + 30))
    if outcome in _FAILURES:
        raise _NotJoinedError(_FAILURES[outcome].format(ssid=ssid), outcome)
    return outcome


def _join_with_password(board: Repl, ssid: str) -> str:
    """At a terminal, a mistyped password costs only itself."""
    password = _ask_at(board, "Wi-Fi password: ", secret=True)
    while True:
        try:
            return _join(board, ssid, password)
        except _NotJoinedError as error:
            if error.outcome != "rejected" or not sys.stdin.isatty():
                raise
            print(error)
            password = _ask_at(
                board, "Wi-Fi password (empty to give up on this network): ", secret=True
            )
            if not password:
                raise _NotJoinedError(f"The board has not joined {ssid!r}.") from error


def _ask_for_network(board: Repl, ssid: str | None, stored: str | None) -> str | None:
    otherwise = f"keep {stored!r}" if stored else "set it up later from a phone"
    while name := ssid or _ask_at(board, f"Wi-Fi network (empty to {otherwise}): "):
        try:
            return _join_with_password(board, name)
        except _NotJoinedError as error:
            if ssid or not sys.stdin.isatty():
                raise ToolError(
                    f"{error} PixelChain is installed, so run this again with --wifi-only."
                ) from error
            print(error)
    return None


def set_up_wifi(board: Repl, ssid: str | None, *, wants_another: bool = False) -> str | None:
    """Return the board's address, if it is on a network. Only settings that work are stored."""
    stored = board.call("stored_network")
    asks_first = ssid is not None or wants_another or not stored
    if asks_first and ((address := _ask_for_network(board, ssid, stored)) or not stored):
        return address
    try:
        return _join(board, stored, None)
    except _NotJoinedError as error:
        print(error)
    return None if asks_first or not sys.stdin.isatty() else _ask_for_network(board, None, stored)


def key_of(board: Repl) -> tuple[str, bool]:
    """The key, made here if the board has none, and whether the board has been paired."""
    key, paired = board.call("key", secrets.token_hex(16))
    return str(key), bool(paired)
