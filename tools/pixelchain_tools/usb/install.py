"""From a bare board to one that Home Assistant can find."""

import argparse
import sys
import time
from pathlib import Path

from pixelchain_tools import build
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import OLDEST_VERSION
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.usb import flashing, provisioning
from pixelchain_tools.usb.port import MovingPort, find_port
from pixelchain_tools.usb.repl import Repl, connect, finally_doing

BOOT_S = 3


def show_progress(share: float) -> None:
    bar = f"[{'#' * round(30 * share):.<30}] {share:4.0%}"
    if sys.stdout.isatty():
        print(f"\r{bar}", end="\n" if share == 1 else "", flush=True)
    elif share == 1:
        print(bar)


def _identify_chip(port: MovingPort) -> str:
    try:
        return flashing.identify_chip(port.name, stay=True)
    except flashing.NoLoaderError:
        if not port.is_native:
            raise
    # That reset sent the board to its loader, which is another USB device.
    return flashing.identify_chip(port.find(), stay=True)


def _agreed_image(port: MovingPort, options: argparse.Namespace, erase: bool) -> tuple[str, Path]:
    chip = _identify_chip(port)
    print(f"Found an {chip}. If you are holding BOOT, let go.")
    image = options.image or flashing.download_image(chip)
    flashing.check_image(image, chip)
    question = f"Erase everything on this {chip}, and install MicroPython? [y/N] "
    if erase and not options.yes and provisioning.ask(question).strip().lower() not in ("y", "yes"):
        raise ToolError("Nothing was changed. PixelChain needs MicroPython 1.26 or newer.")
    return chip, image


def _flash_micropython(port: MovingPort, options: argparse.Namespace, erase: bool) -> None:
    try:
        chip, image = _agreed_image(port, options, erase)
    except flashing.NoLoaderError:
        raise
    except BaseException:
        flashing.leave_loader(port.name)
        raise
    flashing.flash(port.find(), chip, image, erase)
    time.sleep(BOOT_S)


def _copy_firmware(board: Repl) -> None:
    slot = board.call("spare_slot")
    print(f"Copying PixelChain {build.firmware_version()} for {board.architecture}")
    board.fill_folder(slot, build.compile_firmware(board.architecture), show_progress)
    board.call("start_from", slot)
    board.replace("main.py", (FIRMWARE / "main.py").read_bytes())
    print("Every file was read back and verified.")


def _install_on(board: Repl, options: argparse.Namespace) -> None:
    print(
        f"Found an {flashing.chip_in(board.machine)} with MicroPython {'.'.join(map(str, board.version))}"
    )
    if board.value("sys.implementation._mpy & 0x3FF") != build.MPY_VERSION:
        raise ToolError("This MicroPython is too new. Pass one from 1.26 to 1.29 with --image.")
    with finally_doing(board.restart):
        _copy_firmware(board)
        key, paired = provisioning.key_of(board)
        address = provisioning.set_up_wifi(board, options.ssid)
        name, has_network = board.call("name"), board.call("stored_network")
    print(f"\nAddress  {address or 'none yet'} (pixelchain-{name}.local)\nKey      {key}\n")
    if not has_network:
        print(f"Join the Wi-Fi network PixelChain-{name} with a phone to finish.")
    elif paired:
        print("All settings were kept.")
    else:
        print("Home Assistant offers the board under Settings > Devices & services.")


def install(options: argparse.Namespace) -> None:
    port = MovingPort(find_port(options.port))
    if options.image and not options.image.is_file():
        raise ToolError(f"There is no file {options.image}.")
    print(f"Looking at the board on {port.name}")
    with connect(port.name) as board:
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
    print(why)
    _flash_micropython(port, options, erase=not usable)
    with connect(port.find()) as board:
        if board is None:
            raise ToolError(
                "MicroPython is flashed, but does not answer. Press RESET and run this again."
            )
        if board.version < OLDEST_VERSION:
            raise ToolError("That image is too old. PixelChain needs MicroPython 1.26 or newer.")
        _install_on(board, options)
