"""The web installer, opened from disk in Chromium, with the real esptool-js."""

import json
import shutil
from contextlib import AsyncExitStack
from pathlib import Path

import pytest
from playwright.async_api import expect

from custom_components.pixelchain import api
from pixelchain_tools import build, cli, installer
from pixelchain_tools.interpreter import find_interpreter
from pixelchain_tools.usb import images, provisioning
from tests.e2e.cable import Cable
from tests.rig import RED, only_in_the_soak, pwm, rounds, until
from tests.tools import rom_loader
from tests.tools.dev_board import DevBoard
from tests.tools.images import IMAGES, make_image
from tests.tools.short_firmware import (
    FILES,
    STRANGERS,
    files_in,
    put_files,
    put_release,
    shorten_firmware,
)

SSID, PASSWORD = 'Café <b>"5"</b> 🏠', "it's a \\ secret ü"
PINNED = {
    f"{chip} {variant}": image
    for chip, variants in IMAGES.items()
    for variant, image in variants.items()
    if variant != "UNICORE"
}
VERSION = build.firmware_version()
CHECK_THE_CABLE = "The board stopped answering. Check the cable"


class Visit:
    def __init__(self, page, screenshot):
        self.page, self._screenshot = page, screenshot

    async def sees(self, words, name=None):
        await expect(self.page.locator("form:visible")).to_contain_text(
            words, timeout=90_000, use_inner_text=True
        )
        if name:
            await self._screenshot(self.page, f"installer-{name}")

    async def does_not_see(self, words):
        assert words not in await self.page.locator("form:visible").inner_text()

    async def clicks(self, label):
        await self.page.get_by_role("button", name=label, exact=True).click(timeout=90_000)

    async def races(self, times):
        """Waiting for a MicroPython that is not there takes long, so the page's clock can race."""
        await self.page.evaluate(
            "times => { const [now, later] = (window.clock ??= [performance.now, setTimeout]);"
            "performance.now = () => times * now.call(performance);"
            "window.setTimeout = (then, ms) => later(then, ms / times); }",
            times,
        )

    async def connects_to_other_firmware(self, button="Connect", then="Erase this"):
        await self.races(20)
        await self.clicks(button)
        await self.sees(then)
        await self.races(1)

    async def joins(self, ssid, password):
        await self.page.locator("[name=ssid]").fill(ssid)
        await self.page.get_by_label("Password").fill(password)
        await self.clicks("Join")


def write_page(folder, *, whole_firmware):
    file, architectures = folder / "installer.html", [find_interpreter().architecture]
    with pytest.MonkeyPatch.context() as patch:
        if not whole_firmware:
            shorten_firmware(patch)
        file.write_text(installer.build_page(PINNED, "someone/lights", architectures))
    return file.as_uri()


@pytest.fixture
async def make_desk(make_rig, browser, screenshot, tmp_path, monkeypatch):
    """Makes a board that runs something else, and the page."""
    monkeypatch.setattr(provisioning, "PATIENCE_MS", 300)
    monkeypatch.setattr(images, "VERSION", "1.99.0")  # No older than the simulator's.
    complaints = []

    async def make(chip="ESP32", *, native=False, fuses=None):
        rig = await make_rig(start=False, model=chip)
        shutil.rmtree(rig.world.flash)
        rig.world.flash.mkdir()
        board = DevBoard(rig.board, native=native)
        board.loader.fuses |= fuses or {}
        page = await browser.new_page(viewport={"width": 720, "height": 640})
        page.on("pageerror", complaints.append)
        page.on(
            "request", lambda r: r.url.startswith(("file:", "data:")) or complaints.append(r.url)
        )
        board.cable = await stack.enter_async_context(Cable(board).plugged_in())
        stack.push_async_callback(page.close)
        script = Path(__file__).with_name("web_serial.js").read_text()
        await page.add_init_script(f"{{ const serialBridge = {board.cable.url!r};\n{script} }}")
        await page.goto(write_page(tmp_path, whole_firmware=False))
        return rig, board, Visit(page, screenshot)

    async with AsyncExitStack() as stack:
        yield make
    assert complaints == []


def flash_with(chip, variant=""):
    before = b"\xff" * rom_loader.CHIPS[chip][2]
    return (before + IMAGES[chip][variant]).ljust(4 << 20, b"\xff")


async def test_from_other_firmware_to_a_light_and_then_an_upgrade(make_desk, tmp_path):
    rig, board, user = await make_desk()
    rig.world.networks[SSID] = PASSWORD
    before = bytes(board.loader.flash)
    await user.sees("Coming from WLED?", "start")
    await user.connects_to_other_firmware()
    await user.sees("Erase this ESP32?", "erase")
    assert board.loader.flash == before
    await user.clicks("Erase and install")
    await user.sees("Join Wi-Fi", "wifi")
    assert board.loader.flash == flash_with("ESP32")
    offered = user.page.locator("#networks option")
    assert await offered.evaluate_all("all => all.map(each => each.value)") == ["Simulated", SSID]
    await user.joins(SSID, "wrong")
    await user.sees(f"“{SSID}” did not let the board in", "wifi-refused")
    assert not (rig.world.flash / "wifi.json").exists()
    await user.joins(SSID, PASSWORD)
    await user.sees("is installed", "done")
    await user.sees(f"pixelchain-{rig.world.id[-6:]}.local")
    await user.sees(rig.board.key)
    for name, end in (
        ("Add to Home", "domain=pixelchain"),
        ("HACS", "lights&category=integration"),
    ):
        assert (await user.page.get_by_role("link", name=name).get_attribute("href")).endswith(end)

    # Copying the whole firmware takes long, so only the upgrade does. The settings are the page's.
    assert files_in(rig.world.flash / "a").keys() == FILES.keys()
    rig.board.install(wifi=False)
    await board.power_on()
    await rig.board.until_listening()
    key = await api.pair(rig.session, rig.address, rig.world.id)
    rig.client = await rig.new_client()
    chain, strip = await rig.add()
    await rig.show(chain, RED)

    await user.page.goto(write_page(tmp_path, whole_firmware=True))
    await user.clicks("Connect")
    await user.sees(f"another Wi-Fi network than {SSID}", "upgrade")
    await user.does_not_see("Another program")
    await user.clicks("Reinstall")
    await user.sees("Copying PixelChain", "copying")
    await user.sees("is installed", "upgraded")
    await expect(user.page.get_by_text("All settings were kept")).to_be_visible()
    await rig.board.until_listening()
    assert json.loads((rig.world.flash / "boot.json").read_text())["slot"] == "b"
    assert (rig.board.key, (await rig.new_client()).snapshot.lights[chain].color) == (key, RED)
    assert set(pwm(strip)) == {RED}

    # A cable that is pulled during an upgrade leaves the version that ran.
    await user.clicks("Install on another board")
    await user.clicks("Reinstall")
    await until(lambda: "manifest" not in [path.name for path in rig.world.flash.glob("a/*")], 60)
    await board.pull()
    await user.sees(CHECK_THE_CABLE, "unplugged")
    assert json.loads((rig.world.flash / "boot.json").read_text())["slot"] == "b"


async def test_a_chip_that_was_started_with_boot_held_gets_its_own_image_and_starts(make_desk):
    chips = [("ESP32-S3", rom_loader.S3R8, "SPIRAM_OCT"), ("ESP32-C6", {}, "")]
    for chip in chips + rounds([], [("ESP32-C3", {}, ""), ("ESP32-S3", rom_loader.S3R2, "")]):
        await flash_with_boot_held(make_desk, *chip)


async def flash_with_boot_held(make_desk, chip, fuses, variant):
    _, board, user = await make_desk(chip, native=True, fuses=fuses)
    await board.power_on(boot_held=True)
    await user.connects_to_other_firmware()
    await user.sees(f"Erase this {chip}?", f"erase-{chip}")
    await user.does_not_see("The chip cannot tell")
    await user.races(20)
    await user.clicks("Erase and install")
    await user.sees("Choose the board again", "reconnect")
    await user.races(1)
    assert board.loader.flash == flash_with(chip, variant)
    if chip == "ESP32-C6":  # It has no safe way out of its loader.
        await user.sees("press its RESET button")
        await board.power_on()
    await until(lambda: board.running == "MicroPython")
    if rounds(False, True):
        await user.clicks("Connect")
        await user.sees("Join Wi-Fi")


async def test_another_programs_files_are_set_aside_and_wifi_is_no_dead_end(make_desk):
    rig, board, user = await make_desk()
    board.put_micropython()
    before = bytes(board.loader.flash)
    put_files(rig.world.flash, STRANGERS)
    # It is deaf until it is reset, as a board is whose console pins drive LEDs.
    await user.clicks("Connect")
    await user.sees("no longer starts: a, b, boot.json, boot.py", "install")
    await user.does_not_see("Theirs")
    board.failing_scans = 2
    await user.clicks("Install")
    await user.sees("found no networks", "no-networks")
    assert files_in(rig.world.flash / "before-pixelchain") == STRANGERS
    await user.page.locator("[name=ssid]").fill("Half a na")
    await user.clicks("Look again")
    await expect(user.page.locator("#networks option")).to_have_count(1)
    await user.does_not_see("found no networks")

    await board.pull()
    await user.sees(CHECK_THE_CABLE)
    await board.power_on()
    await user.clicks("Try again")
    await user.clicks("Change only Wi-Fi")
    await user.sees("Join Wi-Fi")
    await expect(user.page.locator("[name=ssid]")).to_have_value("Half a na")
    await user.clicks("Later, from a phone")
    await user.sees(f"join the network PixelChain-{rig.world.id[-6:]}", "phone")

    (rig.world.flash / "b").symlink_to("nowhere")  # Listed, and yet it cannot be looked at.
    rig.expect_traceback = True
    await board.power_on()
    await user.clicks("Install on another board")
    await user.sees("its files cannot be read")
    assert board.loader.flash == before


@only_in_the_soak
async def test_a_newer_release_is_not_called_an_upgrade_and_the_kept_network_is_tried(make_desk):
    rig, board, user = await make_desk(fuses=rom_loader.PICO_V3_02)
    board.put_micropython()
    put_release(rig.board, "0.100.0")
    before = files_in(rig.world.flash)
    await board.power_on()
    await user.clicks("Connect")
    await user.clicks("Start afresh…")
    await user.sees("Its chip has quad PSRAM", "afresh")
    await user.clicks("Cancel")
    await user.sees("Plug in your board")
    await until(lambda: board.running == "MicroPython")
    await user.clicks("Connect")
    await user.sees("and PixelChain 0.100.0", "newer")
    await user.sees(f"This page has PixelChain {VERSION}, which is older")
    await user.does_not_see("Upgrade")
    await user.clicks("Change only Wi-Fi")
    await user.clicks("Keep “Simulated”")
    await user.sees("PixelChain 0.100.0 is installed")
    await user.sees("127.0.0.1")
    await user.sees("reconnects by itself")
    assert files_in(rig.world.flash) == before

    rig.world.networks = {"New": "secret"}
    await board.power_on()
    await user.clicks("Install on another board")
    await user.clicks(f"Downgrade to {VERSION}")
    await user.clicks("Keep “Simulated”")
    await user.sees("cannot reach it. The board cannot see “Simulated”", "offline")
    await user.does_not_see("reconnects by itself")
    await board.power_on()
    await user.clicks("Connect again")
    await user.sees(f"Reinstall PixelChain {VERSION}?")
    await user.clicks("Change only Wi-Fi")
    await user.joins("New", "secret")
    await user.sees("reconnects by itself")


@only_in_the_soak
async def test_an_upgrade_brings_the_build_for_psram_and_keeps_the_settings(make_desk):
    rig, board, user = await make_desk("ESP32-S3", native=True, fuses=rom_loader.S3R8)
    board.put_micropython()
    put_release(rig.board, "0.1.0")
    await board.power_on()
    board.pull_at = rom_loader.DEFLATE_DATA
    await user.clicks("Connect")
    await user.sees("Use its octal PSRAM", "psram")
    await user.clicks("Upgrade")
    await user.sees("made ready for flashing")
    await user.clicks("Connect")
    await user.sees(CHECK_THE_CABLE)

    await board.power_on()
    await user.connects_to_other_firmware("Try again")
    await user.sees("Its settings are still there", "unfinished")
    await user.clicks("Finish, and keep the settings")
    await user.sees("Choose the board again")
    await user.clicks("Connect")
    await user.sees("All settings were kept")
    assert (board.variant, rig.board.key) == ("SPIRAM_OCT", "5a" * 16)


async def test_what_can_go_wrong_says_what_to_do(make_desk):
    _, board, user = await make_desk()
    before = bytes(board.loader.flash)
    await user.clicks("Connect")
    await user.sees("Looking at the board", "looking")
    await board.pull()
    await user.sees(CHECK_THE_CABLE)
    await user.races(20)
    await user.clicks("Try again")
    await user.sees("many only charge", "no-port")

    await board.power_on()
    board.cable.is_busy = True
    await user.clicks("Try again")
    await user.sees("The port cannot be opened", "busy-port")

    board.cable.is_busy, board.boot_line_works = False, False
    # esptool-js has its own clock. Nothing answers here, so that one can race too.
    await user.page.evaluate("window.date = Date.now, Date.now = () => 20 * date(), null")
    await user.clicks("Try again")
    await user.sees("Keep BOOT down", "boot")
    await user.page.evaluate("Date.now = date, null")

    board.boot_line_works, board.loader.flash = True, bytearray(2 << 20)
    await user.clicks("Try again")
    await user.sees("has 2MB of flash", "small-flash")

    board.loader.flash, board.loader.fuses = bytearray(before), rom_loader.SINGLE_CORE_U4WDH
    await user.clicks("Try again")
    await user.sees("has a single core", "single-core")

    board.loader.fuses = {}
    await user.clicks("Try again")
    await user.clicks("Cancel")
    await user.sees("Plug in your board")
    await until(lambda: board.running == "other firmware")
    assert board.loader.flash == before

    board.pull_at = rom_loader.ERASE
    await user.clicks("Connect")
    await user.page.get_by_role("checkbox", name="as a WROVER").check()
    await user.clicks("Erase and install")
    await user.sees(CHECK_THE_CABLE)  # esptool-js would wait for longer than this test does.

    await board.power_on()
    board.loader.spoils_a_bit = True
    await user.clicks("Try again")
    await user.clicks("Erase and install")
    await user.sees("Flashing failed", "damaged")
    await user.does_not_see("MD5")
    await expect(user.page.locator("#failed details")).to_contain_text("MD5 of file does not match")
    assert b"with SPIRAM" in board.loader.flash  # The answer outlasted the pulled cable.


async def test_the_command_builds_a_page_that_explains_a_browser_without_web_serial(
    browser, screenshot, tmp_path, capsys
):
    image, file = tmp_path / "c3.bin", tmp_path / "site" / "index.html"
    arguments = ["installer", "--image", str(image), "--output", str(file)]
    image.write_bytes(make_image("ESP32-C3")[:-1])
    assert (cli.main(arguments), "cut short" in capsys.readouterr().err) == (1, True)
    image.write_bytes(make_image("ESP32-C3"))
    assert (cli.main(arguments), "for the ESP32-C3." in capsys.readouterr().out) == (0, True)
    page = await browser.new_page(viewport={"width": 390, "height": 500}, color_scheme="dark")
    await page.goto(file.as_uri())
    # Chromium's own Web Serial is open to a page from disk.
    assert await page.evaluate("navigator.serial.getPorts()") == []
    await page.add_init_script("delete Navigator.prototype.serial")
    await page.reload()
    await Visit(page, screenshot).sees("Open this page in Chrome or Edge", "unsupported")
