"""Finds the board's serial port, and says what to do if it cannot be used."""

import errno

import serial
from serial.tools import list_ports

from pixelchain_tools.errors import ToolError

BAUD_RATE = 115200
# Espressif's own USB, and the usual bridges: Silicon Labs, WCH, FTDI.
_VENDORS = (0x303A, 0x10C4, 0x1A86, 0x0403)


def find_port(wanted: str | None) -> str:
    if wanted:
        return wanted
    found = sorted(str(port.device) for port in list_ports.comports() if port.vid in _VENDORS)
    if not found:
        raise ToolError(
            "No board was found. Plug it in with a USB cable that carries data, since many only "
            "charge. If it has an unusual serial adapter, name its port with --port."
        )
    if len(found) > 1:
        raise ToolError(
            f"There are several serial devices: {', '.join(found)}. Pick one with --port."
        )
    return found[0]


def explain(name: str, error: OSError) -> ToolError:
    if error.errno in (errno.EACCES, errno.EPERM):
        return ToolError(
            f"You have no permission to use {name}. On Linux, run `sudo usermod -aG dialout $USER` "
            "(uucp on Arch), then log out and in again."
        )
    if error.errno in (errno.EBUSY, errno.EAGAIN):
        return ToolError(
            f"{name} is busy. Close what is using it, such as Thonny, a serial monitor, a browser's "
            "installer or `pixelchain logs`."
        )
    if error.errno == errno.ENOENT:
        return ToolError(
            f"There is no port {name}. Check the cable, or leave --port out to search."
        )
    return ToolError(f"{name} cannot be opened as a serial port: {error}")


def open_port(name: str) -> serial.Serial:
    try:
        return serial.Serial(name, BAUD_RATE, timeout=0.2, exclusive=True)
    except serial.SerialException as error:
        raise explain(name, error) from error
