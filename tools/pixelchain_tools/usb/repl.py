"""A board's MicroPython, through mpremote."""

import ast
import hashlib
import io
import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from typing import Any

import serial
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from pixelchain_tools.build import BYTECODE
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import ARCHITECTURES
from pixelchain_tools.usb.port import BAUD_RATE, open_port

_ATTEMPTS = 3
_PROMPT_TIMEOUT_S = 3
_REPLY_TIMEOUT_S = 10


class Repl:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        self.run("import os, sys")
        self.version: tuple[int, ...] = self.value("sys.implementation.version[:3]")
        self.machine: str = self.value("os.uname().machine")
        native = self.value("getattr(sys.implementation, '_mpy', 0) >> 10 & 15")
        self.architecture = ARCHITECTURES.get(native, BYTECODE)

    def run(self, code: str, timeout_s: float = _REPLY_TIMEOUT_S) -> str:
        output, errors = self._transport.exec_raw(code, timeout=timeout_s)
        if errors:
            raise ToolError(f"The board raised an error:\n{errors.decode(errors='replace')}")
        return str(output.decode(errors="replace"))

    def value(self, expression: str) -> Any:
        return ast.literal_eval(self.run(f"print(repr({expression}))").strip())

    def read_json(self, name: str) -> dict[str, Any]:
        """A stored file, its fallback, or nothing."""
        for path in (name, name + ".bak"):
            try:
                return dict(json.loads(self._transport.fs_readfile(path)))
            except (OSError, ValueError, TypeError):
                continue
        return {}

    def write(self, name: str, content: bytes) -> None:
        """Copy a file, and check it as it reads back."""
        self._transport.fs_writefile(name, content)
        if self._transport.fs_hashfile(name, "sha256") != hashlib.sha256(content).digest():
            raise ToolError(
                f"{name} arrived damaged. Try another cable or USB port, then run this again."
            )

    def replace(self, name: str, content: bytes) -> None:
        self.write(name + ".tmp", content)
        self.run(f"os.rename({name + '.tmp'!r}, {name!r})")

    def empty_folder(self, folder: str) -> None:
        if not self._transport.fs_exists(folder):
            self._transport.fs_mkdir(folder)
        # The manifest goes first, since it says that a slot is whole.
        for name in sorted(
            self.value(f"os.listdir({folder!r})"), key=lambda name: name != "manifest"
        ):
            self._transport.fs_rmfile(f"{folder}/{name}")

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


def _enter_raw_repl(transport: SerialTransport) -> bool:
    # Opening the port can restart the board, and Ctrl-C is lost while it boots.
    for _ in range(_ATTEMPTS):
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints what it read when it fails.
                transport.enter_raw_repl(timeout_overall=_PROMPT_TIMEOUT_S)
        except TransportError:
            time.sleep(0.2)
        else:
            return True
    return False


def _open_transport(port: str) -> SerialTransport:
    try:
        # The timeout is long, since mpremote gives up if a read in its paste handshake times out.
        return SerialTransport(port, baudrate=BAUD_RATE, timeout=_REPLY_TIMEOUT_S)
    except TransportError:
        open_port(port).close()  # mpremote hides the cause, and this raises it.
        raise


@contextmanager
def connect(port: str) -> Iterator[Repl | None]:
    """Yield the board's MicroPython, or None if none answers."""
    try:
        transport = _open_transport(port)
        try:
            yield Repl(transport) if _enter_raw_repl(transport) else None
        finally:
            transport.serial.close()
    except (TransportError, serial.SerialException) as error:
        raise ToolError(
            f"The board stopped answering ({error}). Check the cable and run this again."
        ) from error
