"""The MicroPython images that PixelChain is installed on."""

import hashlib
import http.client
import sys
import urllib.request
from pathlib import Path
from typing import NamedTuple

from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import cache_folder

# The one release that the command and the web installer flash, and the date in its files' names.
VERSION, _DATE = "1.26.1", "20250911"
# The file system begins at 2 MB, and takes the rest of the flash.
LEAST_FLASH_MB = 4
_TABLE_ADDRESS, _APPLICATION_ADDRESS = 0x8000, 0x10000


class Target(NamedTuple):
    board: str  # MicroPython's name for it.
    address: int  # Where its image goes.
    chip_id: int  # As in the image's header.


TARGETS = {
    "ESP32": Target("ESP32_GENERIC", 0x1000, 0),
    "ESP32-S3": Target("ESP32_GENERIC_S3", 0, 9),
    "ESP32-C3": Target("ESP32_GENERIC_C3", 0, 5),
    "ESP32-C6": Target("ESP32_GENERIC_C6", 0, 13),
}


# MicroPython's builds for one chip. Each has these words in the machine's name, and so in its image.
STANDARD, SPIRAM, SPIRAM_OCT, UNICORE = "", "SPIRAM", "SPIRAM_OCT", "UNICORE"
VARIANT_MARKS = {
    SPIRAM: "module with SPIRAM",
    SPIRAM_OCT: "module with Octal-SPIRAM",
    UNICORE: "with ESP32-UNICORE",
}


class DownloadError(ToolError):
    """The image is not to be had."""


def file_name(chip: str, variant: str = STANDARD) -> str:
    return f"{build_name(chip, variant)}-{_DATE}-v{VERSION}.bin"


def build_name(chip: str, variant: str) -> str:
    return TARGETS[chip].board + (variant and f"-{variant}")


def variant_of(content: bytes) -> str:
    """Of an image, or of a running MicroPython's name for its machine."""
    marked = (variant for variant, mark in VARIANT_MARKS.items() if mark.encode() in content)
    return next(marked, STANDARD)


def chip_id_of(content: bytes) -> int:
    return int.from_bytes(content[12:14], "little")


def _is_intact(program: bytes) -> bool:
    """A program is a header of 24 bytes, its segments, padding to 16, and the SHA-256 of those."""
    if len(program) < 24 or program[0] != 0xE9:
        return False
    end = 24
    for _ in range(program[1]):
        end += 8 + int.from_bytes(program[end + 4 : end + 8], "little")
    end += 16 - end % 16
    if not program[23]:  # It was built with no digest.
        return end <= len(program)
    return hashlib.sha256(program[:end]).digest() == program[end : end + 32]


def check(content: bytes, chip: str, name: object) -> None:
    """Raise unless this is a whole image for the chip: bootloader, partition table, application."""
    target = TARGETS[chip]
    table = content[_TABLE_ADDRESS - target.address :]
    if content[:1] != b"\xe9" or table[:2] != b"\xaa\x50" or chip_id_of(content) != target.chip_id:
        raise ToolError(f"{name} is not a MicroPython .bin image for the {chip} ({target.board}).")
    if not _is_intact(content[_APPLICATION_ADDRESS - target.address :]):
        raise ToolError(f"{name} is damaged or cut short. Download it again.")


def download(chip: str, site: str, variant: str = STANDARD) -> Path:
    """The pinned image, from the cache if it is there."""
    image = cache_folder() / file_name(chip, variant)
    if image.exists():
        return image
    print(f"Downloading {image.name}", file=sys.stderr)
    url = f"{site}/resources/firmware/{image.name}"
    try:
        with urllib.request.urlopen(url, timeout=30) as reply:
            content = reply.read()
    except (OSError, http.client.HTTPException) as error:
        raise DownloadError(
            f"MicroPython could not be downloaded ({error}). Get {url} some other way, and pass "
            "it with --image."
        ) from error
    try:
        check(content, chip, url)
    except ToolError as error:
        raise DownloadError(str(error)) from error
    if variant_of(content) != variant:
        raise DownloadError(f"{url} is another build than its name says.")
    image.parent.mkdir(parents=True, exist_ok=True)
    image.with_suffix(".part").write_bytes(content)
    return image.with_suffix(".part").replace(image)
