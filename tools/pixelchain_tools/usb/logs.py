"""Follows the board's console."""

import sys
import time
from contextlib import suppress

import serial

from pixelchain_tools.build import explain_tracebacks
from pixelchain_tools.errors import ToolError
from pixelchain_tools.usb.port import find_port, open_port


def _follow(port: serial.Serial) -> None:
    with port, suppress(serial.SerialException, OSError):
        while True:
            if line := port.readline():
                text = line.decode(errors="replace").replace("\r", "")
                # A name or a stray byte must not steer the terminal.
                text = "".join(c if c.isprintable() or c in "\n\t" else "." for c in text)
                print(explain_tracebacks(text), end="", flush=True)


def logs(wanted: str | None) -> None:
    name = find_port(wanted)
    port = open_port(name)
    print(f"Following {name}. Ctrl-C stops, and leaves the board running.", file=sys.stderr)
    with suppress(KeyboardInterrupt):
        while True:
            _follow(port)
            # A board with its own USB leaves and comes back when it restarts.
            print(f"Waiting for {name}", file=sys.stderr)
            while not port.is_open:
                time.sleep(0.5)
                with suppress(ToolError):
                    port = open_port(name)
