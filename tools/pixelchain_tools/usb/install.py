"""From a bare board to one that Home Assistant can find."""

import argparse
import json
import sys
import time

from pixelchain_tools import build
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import OLDEST_VERSION
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.usb import flashing, provisioning
from pixelchain_tools.usb.port import find_port
from pixelchain_tools.usb.repl import Repl, connect

BOOT_S = 3


def show_progress(share: float) -> None:
    bar = f"[{'#' * round(30 * share):.<30}] {share:4.0%}"
    if sys.stdout.isatty():
        print(f"\r{bar}", end="\n" if share == 1 else "", flush=True)
    elif share == 1:
        print(bar)


def _flash_micropython(port: str, options: argparse.Namespace, why: str, erase: bool) -> None:
    print(why)
    chip = flashing.identify_chip(port)
    image = options.image or flashing.download_image(chip)
    flashing.check_image(image, chip)
    question = f"Erase everything on this {chip}, and install MicroPython? [y/N] "
    if erase and not options.yes and provisioning.ask(question).strip().lower() not in ("y", "yes"):
        raise ToolError("Nothing was changed. PixelChain needs MicroPython 1.26 or newer.")
    flashing.flash(port, chip, image, erase)
    time.sleep(BOOT_S)


def _copy_firmware(board: Repl) -> None:
    """Into the spare slot, so that a pulled cable leaves the old version whole."""
    record = board.read_json("boot.json")
    # While an update is on trial, the other slot is the one that is known to work.
    slot = "b" if (record.get("slot") == "a") != bool(record.get("trial")) and record else "a"
    if record.get("trial"):
        known_good = {"version": 1, "slot": "b" if slot == "a" else "a"}
        board.replace("boot.json", json.dumps(known_good).encode())
    print(f"Copying PixelChain {build.firmware_version()} for {board.architecture}")
    board.fill_folder(slot, build.compile_firmware(board.architecture), show_progress)
    board.replace("boot.json", json.dumps({"version": 1, "slot": slot}).encode())
    board.replace("main.py", (FIRMWARE / "main.py").read_bytes())
    print("Every file was read back and verified.")


def _install_on(board: Repl, options: argparse.Namespace) -> None:
    print(
        f"Found an {flashing.chip_in(board.machine)} with MicroPython {'.'.join(map(str, board.version))}"
    )
    if board.value("sys.implementation._mpy & 0x3FF") != build.MPY_VERSION:
        raise ToolError("This MicroPython is too new. Pass one from 1.26 to 1.29 with --image.")
    name = board.value("__import__('machine').unique_id()").hex()[-6:]
    try:
        _copy_firmware(board)
        key, paired = provisioning.key_of(board)
        address = provisioning.set_up_wifi(board, options.ssid)
        has_network = "ssid" in board.read_json("wifi.json")
    finally:
        board.restart()
    print(f"\nAddress  {address or 'none yet'} (pixelchain-{name}.local)\nKey      {key}\n")
    if not has_network:
        print(f"Join the Wi-Fi network PixelChain-{name} with a phone to finish.")
    elif paired:
        print("All settings were kept.")
    else:
        print("Home Assistant offers the board under Settings > Devices & services.")


def install(options: argparse.Namespace) -> None:
    port = find_port(options.port)
    if options.image and not options.image.is_file():
        raise ToolError(f"There is no file {options.image}.")
    print(f"Looking at the board on {port}")
    with connect(port) as board:
        usable = bool(board and board.version >= OLDEST_VERSION)
        if board and usable and not options.image:
            _install_on(board, options)
            return
        if board is None:
            why = "No MicroPython answers."
        elif usable:
            why = "Replacing MicroPython. The settings stay."
        else:
            why = f"MicroPython {'.'.join(map(str, board.version))} is too old."
    _flash_micropython(port, options, why, erase=not usable)
    with connect(port) as board:
        if board is None:
            raise ToolError(
                "MicroPython is flashed, but does not answer. Press RESET and run this again."
            )
        if board.version < OLDEST_VERSION:
            raise ToolError("That image is too old. PixelChain needs MicroPython 1.26 or newer.")
        _install_on(board, options)
