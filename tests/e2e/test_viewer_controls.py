"""The viewer's relay and buttons, and a simulated board that is to be paired."""

import asyncio
import json
import signal
import subprocess
import sys

import aiohttp
import pytest
from playwright.async_api import expect

from custom_components.pixelchain import api
from pixelchain_tools.simulator.world import NETWORK
from pixelchain_tools.viewer import serve_viewer
from tests.rig import until

MARKUP = "<b>Wall</b>"
CONFIG = {
    "chains": [{"name": "Desk", "chip": "lc8812b", "pixels": 20, "skip": 2, "data_pin": 4}],
    "relay": {"pin": 5},
    "buttons": [
        {"name": MARKUP, "pin": 13},
        {"name": "Door", "pin": 14, "kind": "switch", "active_high": True},
    ],
}
SCRIPT = """
import machine, time
from machine import Pin
data, relay = Pin(4, Pin.OUT, value=0), Pin(5, Pin.OUT, value=0)
button, switch = Pin(13, Pin.IN, Pin.PULL_UP), Pin(14, Pin.IN, Pin.PULL_DOWN)
machine.bitstream(data, 0, (300, 900, 600, 600), bytes(6) + b"\\x40\\xff\\0" * 20)
while True:
    relay.value(switch.value() or not button.value())
    time.sleep_ms(10)
"""


async def test_the_buttons_work_the_board_and_the_relay_is_shown(run_on_board, browser, screenshot):
    board = await run_on_board(SCRIPT, {"config.json": json.dumps(CONFIG)})
    await until(lambda: board.writes)
    async with serve_viewer(board.world) as address:
        page = await browser.new_page()
        await page.goto(address)
        relay, buttons = page.locator("#relay"), page.get_by_role("button")
        await expect(buttons).to_have_text(["BOOT", MARKUP, "Door"])
        await expect(page.locator(".facts")).to_contain_text("20 pixels after 2 skipped")
        await expect(relay).to_have_text("Relay on GPIO 5: off")

        await buttons.nth(1).hover()
        await page.mouse.down()
        await expect(relay).to_have_text("Relay on GPIO 5: on")
        await page.mouse.up()
        await expect(relay).to_have_text("Relay on GPIO 5: off")

        await buttons.nth(2).click()
        await expect(buttons.nth(2)).to_have_attribute("aria-pressed", "true")
        await expect(relay).to_have_text("Relay on GPIO 5: on")
        await screenshot(page, "viewer-controls")

        await buttons.first.focus()
        await page.keyboard.down("Space")
        await until(lambda: board.world.pins.is_pressed(0))
        await page.close()
        await until(lambda: not board.world.pins.is_pressed(0))
        assert board.world.pins.is_pressed(14)

        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{address}frames", origin="http://elsewhere.test") as socket,
        ):
            await socket.send_json({"pin": 14, "pressed": False})
        assert board.world.pins.is_pressed(14)


async def test_after_a_factory_reset_the_page_leads_back_to_the_network(
    make_rig, browser, screenshot
):
    rig = await make_rig()
    async with serve_viewer(rig.world) as address:
        page = await browser.new_page()
        await page.goto(address)
        link = page.get_by_role("link", name="Open the set-up page")
        await expect(page.get_by_role("button")).to_have_text(["BOOT"])
        await expect(link).to_be_hidden()
        await rig.power_off()
        (rig.world.flash / "resetting").mkdir()  # What ten seconds on BOOT leave.
        await rig.board.power_on(wait=False)
        await expect(link).to_be_visible(timeout=30_000)
        await expect(page.locator("#set-up")).to_contain_text(
            "“Simulated” with the password “simulated”"
        )
        await screenshot(page, "viewer-set-up")
        async with page.expect_popup() as opening:
            await link.click()
        set_up = await opening.value
        await set_up.locator("#networks button").first.click()
        await set_up.get_by_label("Password").fill(NETWORK["password"])
        await set_up.get_by_role("button", name="Join").click()
        await until(lambda: rig.board.chip.radio.joined)
        assert await api.pair(rig.session, rig.address, rig.world.id) == rig.board.key


async def test_simulate_pairs_once_with_no_key(tmp_path):
    code = "import sys; from pixelchain_tools.cli import main; sys.exit(main())"
    arguments = "simulate", "--chain", "Desk:lc8812b:2", "--data", tmp_path
    async with aiohttp.ClientSession() as session:
        for is_new in (True, False):
            process = await asyncio.create_subprocess_exec(
                sys.executable, "-c", code, *arguments, stdout=subprocess.PIPE
            )
            try:
                told = dict([(await process.stdout.readline()).decode().split() for _ in range(3)])
                address = api.Address.parse(told["Host"])
                device_id = (tmp_path / "device" / "id").read_text()
                if is_new:
                    key = await api.pair(session, address, device_id)
                with pytest.raises(api.NotPairingError):
                    await api.pair(session, address, device_id)
                client = api.Client(session, address, key)
                await client.connect()
                assert client.snapshot.chains[1].name == "Desk"
                await client.close()
            finally:
                process.send_signal(signal.SIGTERM)
                await process.communicate()
