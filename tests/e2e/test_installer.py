"""The web installer, opened from disk in Chromium, with the real esptool-js."""

import json
import shutil
from pathlib import Path

import pytest
from playwright.async_api import expect

from custom_components.pixelchain import api
from pixelchain_tools import cli, installer
from pixelchain_tools.interpreter import find_interpreter
from pixelchain_tools.usb import provisioning
from tests.e2e.cable import Cable
from tests.rig import RED, pwm, rounds, until
from tests.tools.images import make_image
from tests.tools.rom_loader import CHIPS

SSID, PASSWORD = 'Café <b>"5"</b> 🏠', "it's a \\ secret ü"
IMAGES = {chip: make_image(chip) for chip in CHIPS}
IMAGE = IMAGES["ESP32"]


class Visit:
    def __init__(self, page, screenshot):
        self.page, self._screenshot = page, screenshot

    async def sees(self, words, name=None):
        await expect(self.page.locator("form:visible")).to_contain_text(words, timeout=90_000)
        if name:
            await self._screenshot(self.page, f"installer-{name}")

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

    async def joins(self, ssid, password):
        await self.page.locator("[name=ssid]").fill(ssid)
        await self.page.get_by_label("Password").fill(password)
        await self.clicks("Join")


@pytest.fixture
async def desk(request, make_rig, browser, screenshot, tmp_path, monkeypatch):
    """A board that runs something else, and the page."""
    chip = getattr(request, "param", "ESP32")
    rig = await make_rig(start=False, model=chip)
    shutil.rmtree(rig.world.flash)
    rig.world.flash.mkdir()
    monkeypatch.setattr(provisioning, "PATIENCE_MS", 300)
    file = tmp_path / "installer.html"
    architectures = [find_interpreter().architecture]
    file.write_text(installer.build_page(IMAGES, "someone/lights", architectures))
    page, complaints = await browser.new_page(viewport={"width": 720, "height": 640}), []
    page.on("pageerror", complaints.append)
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or complaints.append(r.url))
    async with Cable(rig.board, IMAGES[chip]).plugged_in() as cable:
        script = Path(__file__).with_name("web_serial.js").read_text()
        await page.add_init_script(f"{{ const serialBridge = {cable.url!r};\n{script} }}")
        await page.goto(file.as_uri())
        yield rig, cable, Visit(page, screenshot)
        await page.close()
    assert complaints == []


async def test_from_other_firmware_to_a_light_and_then_an_upgrade(desk):
    rig, cable, user = desk
    rig.world.networks[SSID] = PASSWORD
    cable.comes_back_as_another_port = True
    before = bytes(cable.loader.flash)
    await user.sees("Coming from WLED?", "start")
    await user.clicks("Connect")
    await user.sees("Looking at the board", "looking")
    await user.sees("Erase this ESP32?", "erase")
    assert cable.loader.flash == before
    await user.clicks("Erase and install")
    await user.sees("Choose the board again", "reconnect")
    assert cable.loader.flash == (b"\xff" * 0x1000 + IMAGE).ljust(len(before), b"\xff")
    cable.is_gone = False
    await user.clicks("Connect")
    await user.sees("Copying PixelChain", "copying")
    await user.sees("Join Wi-Fi", "wifi")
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

    await rig.board.until_listening()
    key = await api.pair(rig.session, rig.address, rig.world.id)
    rig.client = await rig.new_client()
    chain, strip = await rig.add()
    await rig.show(chain, RED)

    await user.clicks("Install on another board")
    await user.sees(f"another Wi-Fi network than {SSID}", "upgrade")
    await user.clicks("Upgrade")
    await user.sees("is installed", "upgraded")
    await expect(user.page.get_by_text("All settings were kept")).to_be_visible()
    await rig.board.until_listening()
    assert json.loads((rig.world.flash / "boot.json").read_text())["slot"] == "b"
    assert (rig.board.key, (await rig.new_client()).snapshot.lights[chain].color) == (key, RED)
    assert set(pwm(strip)) == {RED}

    # A cable that is pulled during an upgrade leaves the version that ran.
    await user.clicks("Install on another board")
    await user.clicks("Upgrade")
    await until(lambda: "manifest" not in [path.name for path in rig.world.flash.glob("a/*")], 60)
    await cable.socket.close()
    await user.sees("The board stopped answering", "unplugged")
    assert json.loads((rig.world.flash / "boot.json").read_text())["slot"] == "b"


@pytest.mark.parametrize("desk", ["ESP32-S3", "ESP32-C3", "ESP32-C6"], indirect=True)
async def test_the_other_chips_get_their_own_image_at_their_own_address(desk):
    rig, cable, user = desk
    await user.races(5)
    await user.clicks("Connect")
    await user.sees(f"Erase this {rig.world.model}?")
    await user.races(1)
    await user.clicks("Erase and install")
    await user.sees("Copying PixelChain")
    assert cable.loader.flash == IMAGES[rig.world.model].ljust(4 << 20, b"\xff")
    if rounds(False, True):
        await user.clicks("Later, from a phone")
        await until(lambda: rig.board.chip.radio.is_active[1])


async def test_a_board_that_has_micropython_is_not_erased_unless_asked(desk):
    rig, cable, user = desk
    cable.loader.flash[0x1000 : 0x1000 + len(IMAGE)] = IMAGE
    before = bytes(cable.loader.flash)
    (rig.world.flash / "main.py").write_text("")
    # It is deaf until it is reset, as a board is whose console pins drive LEDs.
    await user.clicks("Connect")
    await user.sees("Its main.py will be replaced", "install")
    await user.clicks("Start afresh…")
    await user.sees("Everything on the board will be erased", "afresh")
    await user.clicks("Cancel")
    await user.clicks("Connect")
    await user.clicks("Install")
    await user.clicks("Later, from a phone")
    await user.sees(f"join the network PixelChain-{rig.world.id[-6:]}", "phone")
    await until(lambda: rig.board.chip.radio.is_active[1])
    assert cable.loader.flash == before


async def test_what_can_go_wrong_says_what_to_do(desk):
    _, cable, user = desk
    before = bytes(cable.loader.flash)
    await user.races(20)
    await user.page.evaluate("window.choosesNoPort = true")
    await user.clicks("Connect")
    await user.sees("many only charge", "no-port")
    await user.page.evaluate("window.choosesNoPort = false")

    cable.is_gone = True
    await user.clicks("Try again")
    await user.sees("The port cannot be opened", "busy-port")

    cable.is_gone, cable.boot_line_works = False, False
    await user.clicks("Try again")
    await user.sees("Keep BOOT down", "boot")

    cable.boot_line_works, cable.loader.flash = True, bytearray(2 << 20)
    await user.clicks("Try again")
    await user.sees("has 2MB of flash", "small-flash")

    cable.loader.flash = bytearray(before)
    await user.clicks("Try again")
    await user.clicks("Cancel")
    await user.sees("Plug in your board")
    await until(lambda: cable.running == "other firmware")
    assert cable.loader.flash == before

    cable.loader.spoils_a_bit = True
    await user.clicks("Connect")
    await user.clicks("Erase and install")
    await user.sees("MD5 of file does not match", "damaged")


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
