"""Puts MicroPython on a board, with esptool."""

import re
import subprocess
import sys
from pathlib import Path

from pixelchain_tools.errors import ToolError
from pixelchain_tools.usb import images

DOWNLOADS = "https://micropython.org"
ESPTOOL = (sys.executable, "-m", "esptool")
# esptool resets the chip each time that it connects, so BOOT must still be down at that moment.
_BOOT_HINT = (
    "Hold the BOOT button down, press and release RESET, and run this again. Keep BOOT down until "
    "the chip is found."
)


def chip_in(text: str) -> str:
    """The supported chip that a name such as ESP32-D0WD-V3 or ESP32C3 stands for."""
    text = text.replace("ESP8685", "ESP32-C3")  # The same chip, with flash inside.
    found = re.search(r"ESP32-?([CHPS]\d+)", text)
    chip = f"ESP32-{found[1]}" if found else "ESP32" if "ESP32" in text else text
    if chip not in images.TARGETS:
        raise ToolError(
            f"PixelChain runs on the {', '.join(images.TARGETS)}. This board is: {chip}."
        )
    return chip


def _ask_loader(port: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    command = [*ESPTOOL, "--port", port, *arguments]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)


class NoLoaderError(ToolError):
    """The chip's own loader does not answer."""


def identify_chip(port: str, *, stay: bool = False) -> str:
    """With `stay`, the chip is left in its loader, so that flashing needs no second reset."""
    told = _ask_loader(port, *(["--after", "no-reset"] if stay else []), "flash-id")
    found = re.search(r"Chip type:\s*(\S+)", told.stdout)
    if not found:
        raise NoLoaderError(f"No ESP32 answers on {port}. {_BOOT_HINT}")
    chip = chip_in(found[1])
    if told.returncode:
        raise ToolError(
            f"The {chip} answered, and then failed. Try another cable or USB port.\n"
            + told.stderr.strip()
        )
    size = re.search(r"Detected flash size: (\d+)(K|M)B", told.stdout)
    if size and (size[2] == "K" or int(size[1]) < images.LEAST_FLASH_MB):
        raise ToolError(
            f"This {chip} has {size[1]} {size[2]}B of flash. "
            f"MicroPython needs {images.LEAST_FLASH_MB} MB."
        )
    return chip


def leave_loader(port: str) -> None:
    """Start whatever the board has."""
    _ask_loader(port, "--before", "no-reset", "--connect-attempts", "1", "read-mac")


def download_image(chip: str) -> Path:
    """The release that PixelChain is pinned to."""
    return images.download(chip, DOWNLOADS)


def check_image(image: Path, chip: str) -> None:
    """Before anything is erased."""
    images.check(image.read_bytes(), chip, image)


def flash(port: str, chip: str, image: Path, erase: bool) -> None:
    command = ["--port", port, "--baud", "460800", "write-flash"]
    command += [*(["--erase-all"] if erase else []), hex(images.TARGETS[chip].address)]
    # A reset could throw out a chip that was put in its loader by hand, so that comes second.
    for before in (["--before", "no-reset", "--connect-attempts", "2"], []):
        whole = [*ESPTOOL, *before, *command, str(image.resolve())]
        if subprocess.run(whole, check=False).returncode == 0:
            return
    raise ToolError(f"Flashing failed. {_BOOT_HINT}")
