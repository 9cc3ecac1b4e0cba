"""From a bare board to one that Home Assistant can find."""

import argparse
import re
import sys
import time
from pathlib import Path
from typing import Any

from pixelchain_tools import build
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import OLDEST_VERSION
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.usb import flashing, images, provisioning, psram
from pixelchain_tools.usb.port import MovingPort, UnpluggedError, find_port
from pixelchain_tools.usb.repl import Repl, connect, finally_doing

BOOT_S = 3
_NO_MICROPYTHON = (
    "No MicroPython answers. If the board has PixelChain, do not erase it: press RESET without "
    "BOOT, and run this again."
)


def show_progress(share: float) -> None:
    bar = f"[{'#' * round(30 * share):.<30}] {share:4.0%}"
    if sys.stdout.isatty():
        print(f"\r{bar}", end="\n" if share == 1 else "", flush=True)
    elif share == 1:
        print(bar)


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:3]))


def _is_newer(release: str | None) -> bool:
    return _numbers(release or "") > _numbers(build.firmware_version())


def _examine_chip(port: MovingPort) -> flashing.Chip:
    try:
        return flashing.examine_chip(port.name, stay=True)
    except (flashing.NoLoaderError, UnpluggedError):
        if not port.is_native:
            raise
    # That reset sent the board to its loader, which is another USB device.
    return flashing.examine_chip(port.find(), stay=True)


def _pinned_image(chip: flashing.Chip, kind: str | None, may_ask: bool) -> Path:
    kind, special = kind or chip.psram, psram.BUILDS.get(chip.name)
    if special and kind is None:
        if not may_ask:
            print(f"If the board has {special.boards}, run this again with --psram {special.kind}.")
        elif provisioning.agrees(f"Does the board have {special.boards}? If unsure, answer no."):
            kind = special.kind
    return flashing.download_image(chip.name, psram.variant_for(chip.name, kind))


def _agreed_image(
    chip: flashing.Chip, options: argparse.Namespace, kind: str | None, erase: bool
) -> Path:
    print(f"Found an {chip.name}. If you are holding BOOT, let go.")
    if chip.lacks_a_core and not (
        options.image and images.variant_of(options.image.read_bytes()) == images.UNICORE
    ):
        raise ToolError(
            "This ESP32 has a single core, and the MicroPython that PixelChain uses needs two. "
            "Nothing was changed. Take another board."
        )
    image = options.image or _pinned_image(chip, kind, sys.stdin.isatty() and not options.yes)
    flashing.check_image(image, chip.name)
    question = f"Erase everything on this {chip.name}, and install {image.name}?"
    if erase and not options.yes and not provisioning.agrees(question):
        raise ToolError("Nothing was changed. PixelChain needs MicroPython 1.26 or newer.")
    return image


def _flash_micropython(
    port: MovingPort, options: argparse.Namespace, kind: str | None, erase: bool
) -> None:
    name = ""
    try:
        chip = _examine_chip(port)
        name = chip.name
        image = _agreed_image(chip, options, kind, erase)
    except (flashing.NoLoaderError, UnpluggedError):
        raise
    except BaseException as error:
        name = error.chip if isinstance(error, flashing.UnfitChipError) else name
        flashing.leave_loader(port.name, name)
        if port.is_native:
            flashing.free_from_loader(port.name, name)
        raise
    print("Erasing the flash, and writing MicroPython" if erase else "Writing MicroPython")
    flashing.flash(port.find(), name, image, erase, show_progress)
    time.sleep(BOOT_S)
    if port.is_native and flashing.free_from_loader(port.find(), name):
        time.sleep(BOOT_S)


def _psram_to_flash_for(board: Repl, given: str | None) -> str | None:
    """The kind of PSRAM for which a working MicroPython is to be replaced, if any."""
    chip = flashing.chip_in(board.machine)
    special, running = psram.BUILDS.get(chip), images.variant_of(board.machine.encode())
    kind = given
    if special and not given and running == images.STANDARD and psram.keeps_files(board.machine):
        fuses = board.call("register", special.fuse_address)
        kind = special.fused_kinds.get(fuses & special.fuse_mask)
    wanted = psram.variant_for(chip, kind)
    if not (special and kind) or wanted == running:
        return None
    found = board.call("survey")
    if taken := sorted(set(found["pins"]) & set(special.pins) if wanted else ()):
        objection = f"The build for its PSRAM needs GPIO {taken[0]}, which the set-up uses."
        if given:
            raise ToolError(f"{objection} Move that wire first. Nothing was changed.")
        print(f"{objection} So the PSRAM stays unused.")
        return None
    if not given and (board.version > _numbers(images.VERSION) or _is_newer(found["release"])):
        print(f"Its PSRAM is unused. --psram {kind} flashes MicroPython {images.VERSION} for it.")
        return None
    return kind


def _wants_firmware(release: str | None, options: argparse.Namespace) -> bool:
    if options.wifi_only and not release:
        raise ToolError("This board has no PixelChain yet. Run this again without --wifi-only.")
    if options.wifi_only or options.downgrade or not _is_newer(release):
        return not options.wifi_only
    print(
        f"The board has PixelChain {release}, which is newer than this command's "
        f"{build.firmware_version()}. An older release may not read the settings of a newer one."
    )
    if sys.stdin.isatty() and provisioning.agrees("Downgrade it?"):
        return True
    print(f"{release} stays. --downgrade replaces it, and --wifi-only changes only the network.")
    return False


def _copy_firmware(board: Repl, found: dict[str, Any]) -> None:
    if board.value("sys.implementation._mpy & 0x3FF") != build.MPY_VERSION:
        raise ToolError("This MicroPython is too new. Pass one from 1.26 to 1.29 with --image.")
    if found["strangers"]:
        names = ", ".join(map(repr, found["strangers"]))
        print(f"Moving another program's files to the folder {found['aside']}: {names}")
        board.call("set_strangers_aside", timeout_s=60)
    slot = board.call("spare_slot")
    replacing = f", in place of {found['release']}" if found["release"] else ""
    print(f"Copying PixelChain {build.firmware_version()} for {board.architecture}{replacing}")
    board.fill_folder(slot, build.compile_firmware(board.architecture), show_progress)
    board.call("start_from", slot)
    board.replace("main.py", (FIRMWARE / "main.py").read_bytes())
    print("Every file was read back and verified.")


def _next_step(name: str, network: str | None, address: str | None, paired: bool) -> str:
    if not network:
        return f"Join the Wi-Fi network PixelChain-{name} with a phone to finish."
    if not address:
        return (
            f"The board is offline, and Home Assistant cannot reach it. It keeps trying {network!r}.\n"
            "To give it another network or password, run this again with --wifi-only. Or hold BOOT "
            f"for 3 s, and join PixelChain-{name} with a phone."
        )
    if paired:
        return "All settings were kept, and Home Assistant reconnects by itself."
    return "Home Assistant offers the board under Settings > Devices & services."


def _install_on(board: Repl, options: argparse.Namespace) -> None:
    micropython = ".".join(map(str, board.version))
    print(f"Found an {flashing.chip_in(board.machine)} with MicroPython {micropython}")
    with finally_doing(board.restart):
        found = board.call("survey")
        if _wants_firmware(found["release"], options):
            _copy_firmware(board, found)
        key, paired = provisioning.key_of(board)
        address = provisioning.set_up_wifi(board, options.ssid, wants_another=options.wifi_only)
        name, network = board.call("name"), board.call("stored_network")
    print(f"\nAddress  {address or 'none'} (pixelchain-{name}.local)\nKey      {key}\n")
    print(_next_step(name, network, address, paired))


def _check(options: argparse.Namespace) -> None:
    if options.image and not options.image.is_file():
        raise ToolError(f"There is no file {options.image}.")
    if options.image and options.psram:
        raise ToolError("--psram chooses an image, so it does not go with --image.")
    if options.wifi_only and (options.image or options.psram or options.erase or options.downgrade):
        raise ToolError("--wifi-only changes nothing else, so it takes only --ssid and --port.")


def install(options: argparse.Namespace) -> None:
    _check(options)
    port = MovingPort(find_port(options.port))
    print(f"Looking at the board on {port.name}")
    kind, erase = options.psram, options.erase is not False
    is_optional = False
    with connect(port.name) as board:
        if board is None:
            why = _NO_MICROPYTHON if erase else "No MicroPython answers."
        elif board.version < OLDEST_VERSION:
            why = f"MicroPython {'.'.join(map(str, board.version))} is too old."
        elif options.erase:
            why = "Starting afresh."
        elif options.image:
            why, erase = "Replacing MicroPython. The settings stay.", False
        elif not options.wifi_only and (kind := _psram_to_flash_for(board, options.psram)):
            erase = erase and not psram.keeps_files(board.machine)
            why = f"Replacing MicroPython with the build for its PSRAM ({kind})."
            why += "" if erase else " The settings stay."
            is_optional = not options.psram
        else:
            _install_on(board, options)
            return
    if options.wifi_only:
        raise ToolError("No PixelChain answers. Press RESET without BOOT, and run this again.")
    print(why)
    try:
        _flash_micropython(port, options, kind, erase)
    except (flashing.NoLoaderError, images.DownloadError) as error:
        # With BOOT held, the next run finds no MicroPython, and would offer to erase.
        needs_hint = not erase and isinstance(error, flashing.NoLoaderError)
        advice = f"{error} {flashing.KEEPING_HINT}" if needs_hint else str(error)
        if not is_optional:
            raise ToolError(advice) from error
        print(
            f"{advice}\nGoing on with the MicroPython that it has, which leaves the PSRAM unused."
        )
        time.sleep(BOOT_S)
    with connect(port.find()) as board:
        if board is None:
            raise ToolError(
                "MicroPython is flashed, but has not started. Press RESET without BOOT, and run "
                "this again."
            )
        if board.version < OLDEST_VERSION:
            raise ToolError("That image is too old. PixelChain needs MicroPython 1.26 or newer.")
        _install_on(board, options)
