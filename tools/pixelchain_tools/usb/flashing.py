"""Puts MicroPython on a board, with esptool."""

import os
import re
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pixelchain_tools.errors import ToolError
from pixelchain_tools.usb import images
from pixelchain_tools.usb.port import (
    UnpluggedError,
    is_native_usb,
    is_present,
    open_port,
    pulse_reset,
)

DOWNLOADS = "https://micropython.org"
ESPTOOL = (sys.executable, "-m", "esptool")
# esptool resets the chip each time that it connects, so BOOT must still be down at that moment.
_BOOT_HINT = (
    "Hold the BOOT button down, press and release RESET, and run this again. Keep BOOT down until "
    "the chip is found."
)
KEEPING_HINT = "Add --no-erase then, which keeps the settings."
_CABLE_HINT = "Run this again, with another cable or USB port if it fails twice."
# The C6 is left out, since a watchdog's reset can take its USB port away until the power is cut.
_LEAVE_BY_WATCHDOG = ("ESP32-S3", "ESP32-C3")
# MicroPython sets this register's first bit to enter an S3's loader, and it outlasts a reset.
_S3_OPTION_REGISTER = "0x6000812c"
_WITHOUT_RESET = ("--before", "no-reset", "--connect-attempts", "2")


class Chip(NamedTuple):
    name: str
    psram: str | None  # "quad" or "octal", if its eFuses tell.
    lacks_a_core: bool


class NoLoaderError(ToolError):
    """The chip's own loader does not answer."""


class UnfitChipError(ToolError):
    def __init__(self, message: str, chip: str) -> None:
        super().__init__(message)
        self.chip = chip


def chip_in(text: str) -> str:
    """The supported chip that a name such as ESP32-D0WD-V3 or ESP32C3 stands for."""
    text = text.replace("ESP8685", "ESP32-C3")  # The same chip, with flash inside.
    found = re.search(r"ESP32-?([CHPS][1-9]\d*)", text)  # An S0WD is a classic ESP32.
    chip = f"ESP32-{found[1]}" if found else "ESP32" if "ESP32" in text else text
    if chip not in images.TARGETS:
        raise ToolError(
            f"PixelChain runs on the {', '.join(images.TARGETS)}. This board is: {chip}."
        )
    return chip


def _ask_loader(port: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    command = [*ESPTOOL, "--port", port, *arguments]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)


def _psram_in(told: str) -> str | None:
    if re.search(r"Embedded\s+PSRAM\s+(8|16)MB", told):
        return "octal"
    return "quad" if re.search(r"Embedded\s+PSRAM\s+2MB|PICO-V3-02|D0WDR2", told) else None


def examine_chip(port: str, *, stay: bool = False) -> Chip:
    """With `stay`, the chip is left in its loader, so that flashing needs no second reset."""
    told = _ask_loader(port, *(["--after", "no-reset"] if stay else []), "flash-id")
    if told.returncode and not is_present(port):
        raise UnpluggedError
    found = re.search(r"Chip type:\s*(?:Unknown )?(\S+)", told.stdout)
    if not found:
        raise NoLoaderError(f"No ESP32 answers on {port}. {_BOOT_HINT}")
    chip = chip_in(found[1])
    if told.returncode:
        raise UnfitChipError(f"The {chip} answered, and then failed. {_CABLE_HINT}", chip)
    size = re.search(r"Detected flash size: (\d+)(K|M)B", told.stdout)
    if size and (size[2] == "K" or int(size[1]) < images.LEAST_FLASH_MB):
        raise UnfitChipError(
            f"This {chip} has {size[1]} {size[2]}B of flash. "
            f"MicroPython needs {images.LEAST_FLASH_MB} MB.",
            chip,
        )
    return Chip(chip, _psram_in(told.stdout), chip == "ESP32" and "Single Core" in told.stdout)


def identify_chip(port: str, *, stay: bool = False) -> str:
    return examine_chip(port, stay=stay).name


def leave_loader(port: str, chip: str = "") -> None:
    """Start whatever the board has. esptool's own reset works only if it also reset the chip first."""
    if chip == "ESP32-S3" and is_native_usb(port):
        clearing = ("write-mem", _S3_OPTION_REGISTER, "0", "1")
        _ask_loader(port, *_WITHOUT_RESET, "--after", "no-reset-stub", *clearing)
    # The port may have no such lines, or leave at the reset.
    with suppress(ToolError, OSError), open_port(port) as line:
        pulse_reset(line)


def free_from_loader(port: str, chip: str) -> bool:
    """Return whether the chip was still in its loader, after `leave_loader`.

    A reset through a chip's own USB does not sample BOOT again. The watchdog's does.
    """
    if chip not in _LEAVE_BY_WATCHDOG:
        return False
    told = _ask_loader(port, *_WITHOUT_RESET, "--after", "watchdog-reset", "--no-stub", "read-mac")
    return "Chip type:" in told.stdout


def download_image(chip: str, variant: str = images.STANDARD) -> Path:
    """The release that PixelChain is pinned to."""
    return images.download(chip, DOWNLOADS, variant)


def check_image(image: Path, chip: str) -> None:
    """Before anything is erased."""
    images.check(image.read_bytes(), chip, image)


def _write(port: str, arguments: list[str], on_progress: Callable[[float], None]) -> str:
    """Return "written", "broke off" or "no answer"."""
    outcome = "no answer"
    with subprocess.Popen(
        [*ESPTOOL, "--port", port, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"PYTHONUNBUFFERED": "1"},
        text=True,
        errors="replace",
    ) as esptool:
        assert esptool.stdout
        for line in esptool.stdout:
            if "Chip type:" in line:
                outcome = "broke off"
            elif percent := re.search(r"(\d+(?:\.\d+)?) ?%", line):
                on_progress(float(percent[1]) / 100)
            elif not is_present(port):
                esptool.kill()  # It would wait for the port to come back.
    return outcome if esptool.returncode else "written"


def flash(
    port: str,
    chip: str,
    image: Path,
    erase: bool,
    on_progress: Callable[[float], None] = lambda _: None,
) -> None:
    command = ["--baud", "460800", "--after", "no-reset-stub", "write-flash"]
    command += ["--erase-all"] if erase else []
    command += [hex(images.TARGETS[chip].address), str(image.resolve())]
    keeping = "" if erase else KEEPING_HINT
    # A reset could throw out a chip that was put in its loader by hand, so that comes second.
    for before in (_WITHOUT_RESET, ()):
        outcome = _write(port, [*before, *command], on_progress)
        if outcome == "written":
            leave_loader(port, chip)
            return
        if not is_present(port):
            raise UnpluggedError(keeping)
    hint = _BOOT_HINT if outcome == "no answer" else _CABLE_HINT
    raise ToolError(f"Flashing failed. {hint} {keeping}".strip())
