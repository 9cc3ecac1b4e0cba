"""Builds the web installer: one HTML file that holds its scripts, the firmware and MicroPython."""

import hashlib
import html
import json
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from pixelchain_tools import build
from pixelchain_tools.errors import ToolError
from pixelchain_tools.installer.esptool_js import fetch_esptool_js
from pixelchain_tools.interpreter import ARCHITECTURES, OLDEST_VERSION
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.release import PLACEHOLDER, check_repository
from pixelchain_tools.usb import flashing, images, provisioning, psram
from pixelchain_tools.usb.repl import BOARD_SCRIPT

_HERE = Path(__file__).parent
_CHIPS_BY_ID = {target.chip_id: chip for chip, target in images.TARGETS.items()}


def _text(content: bytes) -> str:
    return b64encode(content).decode()


def _image_entry(content: bytes) -> dict[str, object]:
    chip = _CHIPS_BY_ID[images.chip_id_of(content)]
    content += b"\xff" * (-len(content) % 4)  # As it is written, so that the digests compare.
    return {
        "chip": chip,
        "variant": images.variant_of(content),
        "address": images.TARGETS[chip].address,
        "md5": hashlib.md5(content, usedforsecurity=False).hexdigest(),
        "content": _text(content),
    }


def read_images(paths: Sequence[Path]) -> dict[str, bytes]:
    """These files by their chips and variants. With none, all builds of the pinned release."""
    builds = [(chip, images.STANDARD) for chip in images.TARGETS]
    builds += [(chip, each.variant) for chip, each in psram.BUILDS.items()]
    found = {}
    for path in paths or [flashing.download_image(*each) for each in builds]:
        content = path.read_bytes()
        chip = _CHIPS_BY_ID.get(images.chip_id_of(content))
        if chip is None:
            raise ToolError(f"{path} is not an image for the {', '.join(images.TARGETS)}.")
        images.check(content, chip, path)
        found[f"{chip} {images.variant_of(content)}".strip()] = content
    return found


def build_page(
    micropython: Mapping[str, bytes],
    repository: str = PLACEHOLDER,
    architectures: Iterable[str] = build.BOARD_ARCHITECTURES,
) -> str:
    """It loads nothing, so it also works when it is opened from disk."""
    check_repository(repository)
    esptool, esptool_licence = fetch_esptool_js()
    scripts = {path.stem: path.read_bytes() for path in _HERE.glob("*.js")} | {
        "esptool-js": esptool
    }
    imports = {
        name: f"data:text/javascript;base64,{_text(scripts[name])}" for name in sorted(scripts)
    }
    payload = {
        "version": build.firmware_version(),
        "repository": None if repository == PLACEHOLDER else repository,
        "chips": list(images.TARGETS),
        "leastFlashMb": images.LEAST_FLASH_MB,
        "oldestMicroPython": OLDEST_VERSION,
        "mpyVersion": build.MPY_VERSION,
        "architectures": ARCHITECTURES,
        "patienceMs": provisioning.PATIENCE_MS,
        "boardScript": _text(BOARD_SCRIPT.read_bytes()),
        "loader": _text((FIRMWARE / "main.py").read_bytes()),
        "firmware": {
            each: [(name, _text(content)) for name, content in build.compile_firmware(each).items()]
            for each in architectures
        },
        "images": [_image_entry(content) for content in micropython.values()],
        "imageVersion": images.VERSION,
        "psram": {chip: each._asdict() for chip, each in psram.BUILDS.items()},
    }
    page = (_HERE / "page.html").read_text(encoding="utf-8")
    for mark, text in (
        ("@LICENCE@", html.escape(esptool_licence)),
        ("@IMPORTS@", json.dumps({"imports": imports})),
        ("@PAYLOAD@", json.dumps(payload).replace("<", "\\u003c")),
    ):
        page = page.replace(mark, text)
    return page


def write_page(path: Path, image_paths: Sequence[Path], repository: str) -> None:
    micropython = read_images(image_paths)
    page = build_page(micropython, repository)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(page, encoding="utf-8")
    print(f"Built {path}, with MicroPython for the {', '.join(micropython)}.")
    print("Open it in Chrome or Edge.")
