"""The pages that need no Home Assistant, in Chromium."""

import json

from playwright.async_api import expect

from pixelchain_tools.models import make_strip
from pixelchain_tools.simulator.world import HTTP_PORT
from pixelchain_tools.viewer import serve_viewer
from tests.rig import BLUE, RED, until
from tests.wire import Keys

MARKUP = '<img src=x onerror="document.title=1"> ☕'
COLOR_AT = "(canvas, x) => [...canvas.getContext('2d').getImageData(x, 18, 1, 1).data.slice(0, 3)]"


async def test_the_viewer_draws_each_chain_and_inspects_a_pixel(make_rig, browser, screenshot):
    rig = await make_rig()
    chain, _ = await rig.add("sk9822", 20, name=MARKUP)
    whites, _ = await rig.add("lc8812wwa", 144, name="Kitchen")
    await rig.show(chain, RED)
    await rig.show(whites, 2700)
    await rig.paint(whites, [1800, 6500], gradient=True)
    async with serve_viewer(rig.world) as address:
        page = await browser.new_page()
        await page.goto(address)
        await expect(page.locator("h2")).to_have_text([MARKUP, "Kitchen"])
        canvas = page.locator("canvas").first
        assert await canvas.evaluate(COLOR_AT, 54) == [255, 0, 0]

        await canvas.click(position={"x": 54, "y": 18})
        await rig.paint(chain, [BLUE], start=1)
        await rig.set(chain, brightness=128)
        facts = "pixel 1 · current 6/31 · PWM red 0, green 0, blue 246 · bytes e6 f6 00 00"
        await expect(page.locator(".pixel").first).to_have_text(facts)
        red, green, blue = await canvas.evaluate(COLOR_AT, 54)
        assert (red, green, 100 < blue < 200) == (0, 0, True)
        await screenshot(page, "viewer")

        rig.expect_violations = True
        rig.world.wiring.attach(
            rig.client.snapshot.chains[whites].pins[0], make_strip("rgb3228", 144)
        )
        await rig.show(whites, 3000)
        await expect(page.locator(".violations").last).to_contain_text("Outside the datasheet")


async def set_up_page(make_rig, browser, networks):
    """On a phone, with ten networks in sight."""
    rig = await make_rig("32-bit", start=False)
    (rig.world.flash / "wifi.json").unlink()
    rig.world.networks |= {f"Neighbour {n}": "secret" for n in range(9 - len(networks))} | networks
    await rig.start(connect=False)
    await until(lambda: rig.board.chip.radio.settings[1].get("ssid"))
    page = await browser.new_page(viewport={"width": 375, "height": 667})
    await page.goto(f"http://127.0.0.1:{rig.world.ports[HTTP_PORT]}/")
    await expect(page.locator("#networks button")).to_have_count(10)
    return rig, page


async def join(page, outcome):
    await page.get_by_role("button", name="Join").click()
    await expect(page.get_by_role("status")).to_contain_text(outcome)
    await expect(page.get_by_role("status")).to_be_in_viewport(ratio=1)


async def test_the_set_up_page_takes_the_right_password_after_a_wrong_one(
    make_rig, browser, screenshot
):
    ssid, password = ' <b>"Café"</b> \\ 🏠', "p&ss 'wörd' \"🔑\""
    rig, page = await set_up_page(make_rig, browser, {ssid: password})
    await screenshot(page, "set-up-networks")
    await page.locator("#networks button").last.click()
    await join(page, "needs a password")
    await page.get_by_label("Password").fill("a wrong one")
    await join(page, "Joining")
    await screenshot(page, "set-up-joining")
    await until(lambda: rig.board.chip.radio.wanted == (ssid, "a wrong one"))

    await page.reload()
    await expect(page.get_by_role("status")).to_contain_text("Joining")
    await page.locator("#networks button").nth(9).click()
    await page.get_by_label("Password").fill(password)
    await join(page, f"Joined {ssid}. The board is pixelchain-{rig.world.id[-6:]}, at 127.0.0.1.")
    await screenshot(page, "set-up-page")
    stored = json.loads((rig.world.flash / "wifi.json").read_text())
    assert (stored["ssid"], stored["password"], stored.get("low_power")) == (ssid, password, None)


async def test_the_set_up_page_speaks_plainly_and_gives_an_open_network_no_password(
    make_rig, browser
):
    rig, page = await set_up_page(make_rig, browser, {"Guests": ""})
    await page.get_by_role("button", name="Type a network's name").click()
    await page.get_by_label("Network name").fill("🏠" * 9)
    await join(page, "That name is too long")
    await page.get_by_label("Network name").fill("Hidden")
    await page.get_by_label("Password").fill("x" * 65)
    await join(page, "That password is too long")
    await page.get_by_role("button", name="Choose another network").click()
    await page.get_by_role("button", name="Guests (open)").click()
    await expect(page.get_by_label("Password")).to_be_hidden()
    await join(page, "Joined Guests")
    assert rig.board.chip.radio.wanted == ("Guests", "")


TALK = """async (address) => {
    const socket = (window.socket = new WebSocket(`ws://${address}/`));
    socket.binaryType = "arraybuffer";
    window.next = () => new Promise((resolve) => {
        socket.onmessage = ({ data }) => resolve(data.byteLength ? [...new Uint8Array(data)] : data);
        socket.onclose = ({ code }) => resolve(code);
    });
    return next();
}"""
SAY = "(data) => (socket.send(typeof data === 'string' ? data : new Uint8Array(data)), next())"


async def test_a_web_page_cannot_pair_but_can_talk_if_it_has_the_key(make_rig, browser):
    rig = await make_rig("32-bit", connect=False)
    async with serve_viewer(rig.world) as address:
        page = await browser.new_page()
        await page.goto(address)
        await page.evaluate(TALK, rig.board.address)
        assert await page.evaluate(SAY, '{"type": "pair"}') == 4004

        keys = Keys(rig.board.key, json.loads(await page.evaluate(TALK, rig.board.address)))
        assert json.loads(await page.evaluate(SAY, keys.auth()))["proof"] == keys.device.hex()
        reply = await page.evaluate(SAY, list(keys.tagged(b'{"type": "describe", "id": 1}')))
        assert keys.opened(bytes(reply))["type"] in ("result", "heartbeat")
