"""`pixelchain install` on boards that are not as it hopes, through the real esptool and mpremote."""

import asyncio
import fcntl
import json
import shutil
import sys
import threading
from contextlib import AsyncExitStack

import pytest
from serial.tools import list_ports

from pixelchain_tools import build
from pixelchain_tools.usb import flashing, images, install, port, provisioning, repl
from tests.rig import only_in_the_soak, rounds
from tests.tools import rom_loader, serial_lines
from tests.tools.command import run_fixture  # noqa: F401
from tests.tools.dev_board import DevBoard
from tests.tools.images import IMAGES
from tests.tools.short_firmware import (
    STRANGERS,
    files_in,
    put_files,
    put_release,
    shorten_firmware,
)
from tests.tools.usb_socket import in_socket


class Desk:
    def __init__(self, rig, board, socket, run):
        self.rig, self.board, self.socket, self._run = rig, board, socket, run
        self.flash = rig.world.flash

    async def install(self, *arguments, code=0, **keyboard):
        """Return what the command printed."""
        ended, output = await self._run(
            "install", "--port", self.socket.name, *arguments, **keyboard
        )
        assert (ended, "Traceback" in output, "Errno" in output) == (code, False, False), output
        await self.socket.until_heard()
        if self.board.running == "MicroPython":  # Or the next run would meet its restart.
            await self.board.power_on()
        return output

    async def start_micropython(self, release=None):
        self.board.put_micropython()
        if release:
            put_release(self.rig.board, release)
        await self.board.power_on()


@pytest.fixture
async def make_desk(make_rig, run, monkeypatch, tmp_path):
    """Makes a board that runs other firmware. Every image is in the cache."""
    monkeypatch.setenv("DEV_BOARD_PORT", str(tmp_path / "ttyUSB0"))
    monkeypatch.setattr(fcntl, "ioctl", serial_lines.ioctl)
    monkeypatch.setattr(list_ports, "comports", serial_lines.comports)
    monkeypatch.setattr(flashing, "ESPTOOL", (sys.executable, "-P", serial_lines.__file__))
    monkeypatch.setattr(flashing, "DOWNLOADS", tmp_path.as_uri())
    monkeypatch.setattr(images, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(images, "VERSION", "1.99.0")  # No older than the simulator's.
    monkeypatch.setattr(repl, "_BOOT_WINDOW_S", 0)
    for chip, variants in IMAGES.items():
        for variant, content in variants.items():
            (tmp_path / images.file_name(chip, variant)).write_bytes(content)
    shorten_firmware(monkeypatch)

    async def make(chip="ESP32", *, native=False, fuses=None):
        rig = await make_rig(start=False, model=chip)
        rig.expect_traceback = True  # mpremote finds that a file is missing by trying to open it
        shutil.rmtree(rig.world.flash)
        rig.world.flash.mkdir()
        board = DevBoard(rig.board, native=native)
        board.loader.fuses |= fuses or {}
        enter = repl.SerialTransport.enter_raw_repl

        def enter_or_give_up(transport, **settings):  # It would wait seconds for a deaf board.
            if board.running != "MicroPython":
                transport.serial.write(b"\r")
                raise repl.TransportError
            enter(transport, **settings)

        monkeypatch.setattr(repl.SerialTransport, "enter_raw_repl", enter_or_give_up)
        socket = await sockets.enter_async_context(in_socket(board, tmp_path / "ttyUSB0"))
        return Desk(rig, board, socket, run)

    async with AsyncExitStack() as sockets:
        yield make


async def test_a_wrover_is_erased_only_after_a_yes_and_gets_the_build_for_psram(make_desk):
    desk = await make_desk()
    before = bytes(desk.board.loader.flash)
    assert "with --psram quad" in await desk.install(typed=["n"], code=1)
    assert (desk.board.loader.flash, desk.board.running) == (before, "other firmware")

    assert "as a WROVER" in await desk.install(typed=["y", "y", ""], terminal=True)
    wanted = b"\xff" * 0x1000 + IMAGES["ESP32"]["SPIRAM"]
    assert desk.board.loader.flash == wanted.ljust(len(before), b"\xff")
    assert (desk.flash / "a" / "manifest").exists()


@pytest.mark.parametrize(
    ("chip", "fuses", "variant"),
    [
        ("ESP32-S3", rom_loader.S3R8, "SPIRAM_OCT"),
        *rounds([], [("ESP32-C3", {}, ""), ("ESP32-S3", rom_loader.S3R2, "")]),
    ],
)
async def test_a_chip_that_was_started_with_boot_held_leaves_its_loader(
    make_desk, chip, fuses, variant
):
    desk = await make_desk(chip, native=True, fuses=fuses)
    await desk.board.power_on(boot_held=True)
    assert "to finish" in await desk.install("--yes", typed=[""])
    assert (desk.board.running, desk.board.variant) == ("MicroPython", variant)


async def test_a_chip_that_will_not_do_is_not_erased(make_desk, tmp_path):
    desk = await make_desk(fuses=rom_loader.SINGLE_CORE_U4WDH)
    before = bytes(desk.board.loader.flash)
    assert "has a single core" in await desk.install("--yes", code=1)
    assert (desk.board.loader.flash, desk.board.running) == (before, "other firmware")
    if rounds(False, True):
        await desk.install(
            "--yes", "--image", str(tmp_path / images.file_name("ESP32", "UNICORE")), typed=[""]
        )
        desk.board.loader.fuses[rom_loader.ESP32_FUSES] = 0
        other_chip = str(tmp_path / images.file_name("ESP32-C3"))
        assert "image for the ESP32 " in await desk.install("--image", other_chip, code=1)
    desk.board.loader.flash = bytearray(2 << 20)
    assert "has 2 MB of flash" in await desk.install("--yes", "--erase", code=1)
    assert not any(desk.board.loader.flash)


@only_in_the_soak
async def test_an_upgrade_brings_the_build_for_psram_and_keeps_the_settings(make_desk):
    desk = await make_desk("ESP32-S3", native=True, fuses=rom_loader.S3R8)
    config = {"version": 1, "chains": [{"data_pin": 4, "clock_pin": 35}]}
    put_files(desk.flash, {"config.json": json.dumps(config)})
    await desk.start_micropython("0.1.0")
    assert "needs GPIO 35" in await desk.install("--psram", "octal", code=1)

    put_files(desk.flash, {"config.json": json.dumps(config).replace("35", "18")})
    desk.board.pull_at = rom_loader.DEFLATE_DATA
    output = await desk.install(code=1)
    assert ("Check the cable" in output, "Add --no-erase" in output) == (True, True), output
    await desk.board.power_on()
    assert "All settings were kept" in await desk.install("--no-erase")
    assert (desk.board.variant, desk.rig.board.key) == ("SPIRAM_OCT", "5a" * 16)


async def test_a_pulled_cable_is_named_at_every_step(make_desk, monkeypatch):
    desk, loop = await make_desk(), asyncio.get_running_loop()
    for command in (rom_loader.SYNC, rom_loader.ERASE):
        await desk.board.power_on()
        desk.board.pull_at = command
        output = await desk.install("--yes", code=1)
        assert output.endswith("Check the cable, and run this again.\n"), output

    def pull(*_):
        asyncio.run_coroutine_threadsafe(desk.board.pull(), loop).result()

    await desk.board.power_on()
    with monkeypatch.context() as patch:  # At the first look.
        patch.setattr(repl, "_interrupt_at_boot", pull)
        assert "Check the cable" in await desk.install(code=1)

    def pull_and_wait_to_be_told(question, secret):
        pull()
        assert told.wait(30)
        return ""

    told = threading.Event()
    monkeypatch.setattr(port, "print", lambda *_, **__: told.set(), raising=False)
    monkeypatch.setattr(provisioning, "ask", pull_and_wait_to_be_told)
    await desk.start_micropython()
    assert "Check the cable" in await desk.install(code=1)


async def test_another_programs_files_are_set_aside_and_a_failed_scan_is_passed_over(make_desk):
    desk = await make_desk()
    put_files(desk.flash, STRANGERS)
    await desk.start_micropython()
    assert "no PixelChain yet" in await desk.install("--wifi-only", code=1)
    desk.board.failing_scans = 99
    output = await desk.install(typed=["Simulated", "mistyped", "simulated"], terminal=True)
    assert "to the folder before-pixelchain: 'a', 'b', 'boot.json'" in output
    assert files_in(desk.flash / "before-pixelchain") == STRANGERS
    assert f"Address  127.0.0.1 (pixelchain-{desk.rig.world.id[-6:]}" in output
    assert ("Theirs" in output, len(desk.rig.board.key)) == (False, 32)

    # On a board that has PixelChain, only what it would overwrite is moved.
    later = {"b/notes.txt": "mine", "main.py": "pass"}
    put_files(desk.flash, later | {"boot.py": "import webrepl"})
    assert "Address  127.0.0.1" in await desk.install()
    assert files_in(desk.flash / "before-pixelchain-2") == later

    desk.rig.world.flash_full = True
    assert "flash is full" in await desk.install(code=1)


async def test_a_newer_release_stays_and_its_network_can_be_changed(make_desk):
    desk = await make_desk()
    await desk.start_micropython("0.100.0")
    before = files_in(desk.flash)
    desk.rig.world.networks = {"New": "secret"}
    output = await desk.install()
    assert f"0.100.0, which is newer than this command's {build.firmware_version()}" in output
    assert ("is offline" in output, "reconnects" in output) == (True, False)
    assert files_in(desk.flash) == before

    output = await desk.install("--wifi-only", typed=["New", "secret"])
    assert ("is offline" in output, "reconnects" in output) == (False, True)
    changed = {name for name, text in files_in(desk.flash).items() if before.get(name) != text}
    assert changed == {"wifi.json", "wifi.json.bak"}

    newer = {"wifi.json": '{"version": 2, "networks": []}'}
    put_files(desk.flash, newer)
    output = await desk.install("--wifi-only", typed=["New", "secret"], code=1)
    assert "A newer PixelChain stored" in output
    assert "in place of 0.100.0" in await desk.install(typed=["y", ""], terminal=True)
    assert newer.items() <= files_in(desk.flash).items()


async def test_an_old_micropython_is_erased_only_after_a_yes(make_desk, monkeypatch):
    desk = await make_desk()
    await desk.start_micropython("0.1.0")
    monkeypatch.setattr(install, "OLDEST_VERSION", (1, 99))
    output = await desk.install(typed=["n"], code=1)
    assert ("too old" in output, "Nothing was changed" in output) == (True, True)
    assert (desk.board.running, desk.rig.board.key) == ("MicroPython", "5a" * 16)
