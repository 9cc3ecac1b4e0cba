"""Puts MicroPython on a board, with esptool."""

import re
import subprocess
import sys
import urllib.request
from pathlib import Path

from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import cache_folder

DOWNLOADS = "https://micropython.org"
ESPTOOL = (sys.executable, "-m", "esptool")
# Chip: MicroPython's name for the board, where its image goes, and the chip id in its header.
_TARGETS = {
    "ESP32": ("ESP32_GENERIC", 0x1000, 0),
    "ESP32-S3": ("ESP32_GENERIC_S3", 0, 9),
    "ESP32-C3": ("ESP32_GENERIC_C3", 0, 5),
    "ESP32-C6": ("ESP32_GENERIC_C6", 0, 13),
}
_BOOT_HINT = "Hold the BOOT button, press and release RESET, let go of BOOT, and run this again."


def chip_in(text: str) -> str:
    """The supported chip that a name such as ESP32-D0WD-V3 or ESP32C3 stands for."""
    text = text.replace("ESP8685", "ESP32-C3")  # The same chip, with flash inside.
    found = re.search(r"ESP32-?([CHPS]\d+)", text)
    chip = f"ESP32-{found[1]}" if found else "ESP32" if "ESP32" in text else text
    if chip not in _TARGETS:
        raise ToolError(f"PixelChain runs on the {', '.join(_TARGETS)}. This board is: {chip}.")
    return chip


def identify_chip(port: str) -> str:
    result = subprocess.run(
        [*ESPTOOL, "--port", port, "read-mac"], capture_output=True, text=True, check=False
    )
    found = re.search(r"Chip type:\s*(\S+)", result.stdout)
    if result.returncode or not found:
        raise ToolError(f"No ESP32 answers on {port}. {_BOOT_HINT}")
    return chip_in(found[1])


def download_image(chip: str) -> Path:
    """The newest release that PixelChain supports."""
    board = _TARGETS[chip][0]
    page = f"{DOWNLOADS}/download/{board}/"
    try:
        with urllib.request.urlopen(page, timeout=30) as reply:
            listing = reply.read().decode(errors="replace")
        names = re.findall(rf"/resources/firmware/({board}-\d{{8}}-v1\.2[6-9]\.\d+\.bin)", listing)
        if not names:
            raise OSError("it lists no release from 1.26 to 1.29")
        image = cache_folder() / str(max(names, key=lambda name: name.rpartition("-v")[2]))
        if not image.exists():
            print(f"Downloading {image.name}")
            with urllib.request.urlopen(
                f"{DOWNLOADS}/resources/firmware/{image.name}", timeout=30
            ) as reply:
                content = reply.read()
            image.parent.mkdir(parents=True, exist_ok=True)
            image.with_suffix(".part").write_bytes(content)
            image.with_suffix(".part").replace(image)
    except OSError as error:
        raise ToolError(
            f"MicroPython could not be downloaded ({error}). Get a .bin file of version 1.26 to 1.29 "
            f"from {page} and pass it with --image."
        ) from error
    return image


def check_image(image: Path, chip: str) -> None:
    """Before anything is erased."""
    content = image.read_bytes()
    # An image starts with 0xE9, and a whole one has its partition table at 0x8000.
    table = 0x8000 - _TARGETS[chip][1]
    whole = content[:1] == b"\xe9" and content[table : table + 2] == b"\xaa\x50"
    if not whole or int.from_bytes(content[12:14], "little") != _TARGETS[chip][2]:
        raise ToolError(
            f"{image} is not a MicroPython .bin image for the {chip} ({_TARGETS[chip][0]})."
        )


def flash(port: str, chip: str, image: Path, erase: bool) -> None:
    command = [*ESPTOOL, "--port", port, "--baud", "460800", "write-flash"]
    command += [*(["--erase-all"] if erase else []), hex(_TARGETS[chip][1]), str(image.resolve())]
    if subprocess.run(command, check=False).returncode:
        raise ToolError(f"Flashing failed. {_BOOT_HINT}")
