"""Gives a pseudo-terminal what a USB serial port has: RTS, DTR, and a place in the list of ports.

Run as a script, it is the real esptool with those.
"""

import fcntl
import json
import os
import runpy
import struct
import termios
from pathlib import Path

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

# A change of the lines travels among the data, so that it keeps its place: this, DTR and RTS.
MARK = b"\xff\0lines\0"
LOW, HIGH, UNCHANGED = b"01-"
_real_ioctl = fcntl.ioctl


def ioctl(descriptor, request, *arguments):
    if request == termios.TIOCMGET:
        return bytes(4)
    if request not in (termios.TIOCMBIS, termios.TIOCMBIC, termios.TIOCMSET):
        return _real_ioctl(descriptor, request, *arguments)
    (bits,) = struct.unpack("I", arguments[0])
    named = LOW if request == termios.TIOCMBIC else HIGH
    others = LOW if request == termios.TIOCMSET else UNCHANGED
    lines = (named if bits & line else others for line in (termios.TIOCM_DTR, termios.TIOCM_RTS))
    os.write(descriptor, MARK + bytes(lines))
    return arguments[0]


def comports():
    link = Path(os.environ["DEV_BOARD_PORT"])
    if not link.exists():
        return []
    port = ListPortInfo(str(link.resolve()))
    port.vid, port.pid = json.loads(link.with_suffix(".usb").read_text())
    return [port]


if __name__ == "__main__":
    fcntl.ioctl, list_ports.comports = ioctl, comports
    runpy.run_module("esptool", run_name="__main__", alter_sys=True)
