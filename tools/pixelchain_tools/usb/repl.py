"""A board's MicroPython, through mpremote."""

import ast
import errno
import hashlib
import io
import json
import re
import struct
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

import serial
from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from pixelchain_tools.build import BYTECODE
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import ARCHITECTURES
from pixelchain_tools.usb.port import (
    BAUD_RATE,
    UnpluggedError,
    is_native_usb,
    open_port,
    pulse_reset,
)

BOARD_SCRIPT = Path(__file__).parent / "board_side" / "installer.py"
_ATTEMPTS = 3
_BOOT_WINDOW_S = 3
_PROMPT_TIMEOUT_S = 3
_REPLY_TIMEOUT_S = 10


def _board_error(traceback: str) -> ToolError:
    cause = traceback.strip().rpartition("\n")[2]
    if re.search(r"ENOSPC|Error: 28$|Errno 28", cause):
        return ToolError(
            "The board's flash is full. Delete files from it, or run this again with --erase."
        )
    return ToolError(
        f"The board could not do a step ({cause}). Press RESET and run this again. If it fails "
        "twice, `pixelchain install --erase` starts afresh."
    )


class Repl:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        self.port: str = transport.device_name
        self._has_script = False
        self.run("import os, sys")
        self.version: tuple[int, ...] = self.value("sys.implementation.version[:3]")
        self.machine: str = self.value("os.uname().machine")
        native = self.value("getattr(sys.implementation, '_mpy', 0) >> 10 & 15")
        self.architecture = ARCHITECTURES.get(native, BYTECODE)

    def run(self, code: str, timeout_s: float = _REPLY_TIMEOUT_S) -> str:
        output, errors = self._transport.exec_raw(code, timeout=timeout_s)
        if errors:
            raise _board_error(errors.decode(errors="replace"))
        return str(output.decode(errors="replace"))

    def value(self, expression: str) -> Any:
        return ast.literal_eval(self.run(f"print(repr({expression}))").strip())

    def call(self, function: str, *arguments: object, timeout_s: float = _REPLY_TIMEOUT_S) -> Any:
        """Call a function of board_side/installer.py."""
        if not self._has_script:
            self.run(BOARD_SCRIPT.read_text(encoding="utf-8"))
            self._has_script = True
        given = json.dumps(arguments, ensure_ascii=False).encode().hex()
        output = self.run(f"answer({function!r}, {given!r})", timeout_s)
        return json.loads(output.strip().rpartition("\n")[2])

    def read_json(self, name: str) -> dict[str, Any]:
        """A stored file, its fallback, or nothing."""
        return dict(self.call("load", name))

    def write(self, name: str, content: bytes) -> None:
        """Copy a file, and check it as it reads back."""
        try:
            self._transport.fs_writefile(name, content)
            digest = self._transport.fs_hashfile(name, "sha256")
        except TransportExecError as error:
            raise _board_error(error.error_output) from error
        except OSError as error:  # mpremote raises the board's as if they were this computer's.
            if error.errno != errno.ENOSPC:
                raise
            raise _board_error("ENOSPC") from error
        if digest != hashlib.sha256(content).digest():
            raise ToolError(
                f"{name} arrived damaged. Try another cable or USB port, then run this again."
            )

    def replace(self, name: str, content: bytes) -> None:
        self.write(name + ".tmp", content)
        self.run(f"os.rename({name + '.tmp'!r}, {name!r})")

    def empty_folder(self, folder: str) -> None:
        self.call("empty_folder", folder, timeout_s=60)

    def fill_folder(
        self, folder: str, files: Mapping[str, bytes], on_progress: Callable[[float], None]
    ) -> None:
        self.empty_folder(folder)
        total, done = sum(map(len, files.values())), 0
        for name, content in files.items():
            self.write(f"{folder}/{name}", content)
            done += len(content)
            on_progress(done / total)

    def restart(self) -> None:
        self._transport.exec_raw_no_follow(
            "import machine, time; time.sleep_ms(100); machine.reset()"
        )


@contextmanager
def finally_doing(*steps: Callable[[], object]) -> Iterator[None]:
    """Like `finally`, but after a failure each step is tried, and none can hide that failure."""
    try:
        yield
    except BaseException:
        for step in steps:
            with suppress(Exception):
                step()
        raise
    for step in steps:
        step()


def _interrupt_at_boot(line: serial.Serial) -> None:
    """Reset the board, and stop its firmware before that gives the console's pins to LEDs."""
    try:
        pulse_reset(line)
    except OSError:  # The port has no such lines.
        return
    deadline = time.monotonic() + _BOOT_WINDOW_S
    while time.monotonic() < deadline:
        line.write(b"\x03")
        time.sleep(0.02)


def _enter_raw_repl(transport: SerialTransport, port: str) -> bool:
    # Opening the port can restart the board, and Ctrl-C is lost while it boots.
    for attempt in range(_ATTEMPTS):
        if attempt == _ATTEMPTS - 1 and not is_native_usb(port):
            _interrupt_at_boot(transport.serial)
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints what it read when it fails.
                transport.enter_raw_repl(timeout_overall=_PROMPT_TIMEOUT_S)
        except TransportError:
            time.sleep(0.2)
        else:
            return True
    return False


def _open_transport(port: str) -> SerialTransport:
    # The timeout is long, since mpremote gives up if a read in its paste handshake times out.
    with suppress(TransportError):
        return SerialTransport(port, baudrate=BAUD_RATE, timeout=_REPLY_TIMEOUT_S)
    open_port(port).close()  # mpremote hides the cause. This raises it, unless it has passed.
    return SerialTransport(port, baudrate=BAUD_RATE, timeout=_REPLY_TIMEOUT_S)


@contextmanager
def connect(port: str) -> Iterator[Repl | None]:
    """Yield the board's MicroPython, or None if none answers."""
    try:
        transport = _open_transport(port)
        with finally_doing(transport.serial.close):
            yield Repl(transport) if _enter_raw_repl(transport, port) else None
    except (TransportError, struct.error) as error:  # mpremote unpacks a reply that never came.
        raise UnpluggedError from error
    except OSError as error:
        unplugged = error.errno in (errno.EIO, errno.ENXIO, errno.ENODEV)
        if not unplugged and not isinstance(error, serial.SerialException):
            raise
        raise UnpluggedError from error
