"""Finds the board's serial port, and says what to do if it cannot be used."""

import errno
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import serial
from serial.tools import list_ports

from pixelchain_tools.errors import ToolError

BAUD_RATE = 115200
_RETURN_S = 8
_ESPRESSIF = 0x303A
# Espressif's own USB, and the usual bridges: Silicon Labs, WCH, FTDI.
_VENDORS = (_ESPRESSIF, 0x10C4, 0x1A86, 0x0403)


class UnpluggedError(ToolError):
    def __init__(self, advice: str = "") -> None:
        super().__init__(
            f"The board stopped answering. Check the cable, and run this again. {advice}".strip()
        )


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


def _native_ports() -> dict[str, Any]:
    return {port.device: port for port in list_ports.comports() if port.vid == _ESPRESSIF}


def _device(name: str) -> str:
    """The name that a link such as /dev/serial/by-id/... stands for."""
    return os.path.realpath(name) if os.path.islink(name) else name


def is_native_usb(name: str) -> bool:
    return _device(name) in _native_ports()


def is_present(name: str) -> bool:
    if "://" in name or os.path.exists(name):  # A port on the network cannot be looked for.
        return True
    return any(port.device.lower() == name.lower() for port in list_ports.comports())


@contextmanager
def watching(name: str) -> Iterator[None]:
    """For a question, which cannot be broken off: say at once if the board leaves meanwhile."""
    answered, lost = threading.Event(), threading.Event()

    def watch() -> None:
        while not answered.wait(0.2):
            if not is_present(name):
                print("\nThe board is gone. Check the cable, and press Enter.", flush=True)
                lost.set()
                return

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        answered.set()
        watcher.join()
    if lost.is_set():
        raise UnpluggedError


def _socket_of(port: Any) -> str:
    """Where on the computer's hubs it is plugged in, if the system tells."""
    return str(port.location or "").partition(":")[0]


class MovingPort:
    """Follows a board whose port may change its name.

    An S3 on its own USB is one device while it is flashed, and another while it runs MicroPython.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self._others = _native_ports()
        self._own = self._others.pop(_device(name), None)
        self.is_native = self._own is not None

    def _candidates(self) -> list[str]:
        sockets = ("", _socket_of(self._own))
        return [
            name
            for name, port in _native_ports().items()
            if name not in self._others and (not sockets[1] or _socket_of(port) in sockets)
        ]

    def find(self) -> str:
        """Its name now. This waits for a board that is on its way back."""
        deadline = time.monotonic() + _RETURN_S
        while self.is_native and _device(self.name) not in (found := self._candidates()):
            if len(found) == 1:
                self.name = found[0]
                print(f"The board is now on {self.name}")
            elif time.monotonic() > deadline:
                raise UnpluggedError("If the cable is in, press RESET first.")
            else:
                time.sleep(0.2)
        return self.name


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


def pulse_reset(line: serial.Serial) -> None:
    """RTS resets a board only while DTR is off, and opening a port turns both on."""
    for in_reset in (True, False):
        line.rts = in_reset
        line.dtr = False  # Second, since Windows' USB driver sends RTS only along with DTR.
        time.sleep(0.1 * in_reset)


def open_port(name: str) -> serial.Serial:
    try:
        return serial.Serial(name, BAUD_RATE, timeout=0.2, exclusive=True)
    except serial.SerialException as error:
        raise explain(name, error) from error
