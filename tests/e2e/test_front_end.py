"""The card, in Home Assistant's real front end."""

import asyncio

import pytest
from playwright.async_api import expect

from tests.e2e.demo import running_demo
from tests.rig import until

DESKTOP = {"viewport": {"width": 1400, "height": 1000}}
PHONE = {"viewport": {"width": 375, "height": 740}, "has_touch": True, "is_mobile": True}
# The colour in the middle of one of the first row's cells.
CELL = """(canvas, cell) => {
    const size = canvas.width / Math.floor(canvas.clientWidth / 28);
    const pixel = canvas.getContext("2d").getImageData((cell + 0.5) * size, size / 2, 1, 1);
    return [...pixel.data.slice(0, 3)];
}"""


async def middle_of(canvas, cell):
    # At the top of the window it would lie under the toolbar.
    await canvas.evaluate("canvas => canvas.scrollIntoView({block: 'center'})")
    box = await canvas.bounding_box()
    size = box["width"] / (box["width"] // 28)
    return box["x"] + (cell + 0.5) * size, box["y"] + size / 2


async def until_near(read, wanted, slack):
    deadline = asyncio.get_running_loop().time() + 15
    while (seen := await read()) != pytest.approx(wanted, abs=slack):
        assert asyncio.get_running_loop().time() < deadline, f"{seen} never came near {wanted}"
        await asyncio.sleep(0.05)


async def until_cell(canvas, cell, color):
    await until_near(lambda: canvas.evaluate(CELL, cell), color, 0)


def desk_colors(demo):
    wire = demo.wire("Desk")
    return [tuple(wire[at + 1 : at + 4][::-1]) for at in range(4, 4 + 4 * 6, 4)]


async def test_the_card(tmp_path, browser, screenshot):
    async with running_demo(tmp_path) as demo:
        await demo.remote.act("scene.turn_on", entity_id="scene.evening")
        page = await demo.log_in(browser, "/pixelchain-demo", color_scheme="dark", **DESKTOP)
        card = page.locator("pixelchain-card").first
        canvas = card.locator("canvas")
        await expect(card.locator("h2")).to_have_text("Desk")
        await asyncio.sleep(1.5)
        await screenshot(page, "dashboard-dark")

        await demo.remote.act(
            "light.turn_on", entity_id="light.desk", rgb_color=[0, 255, 0], brightness=255
        )
        await card.get_by_role("button", name="Paint").click()
        await until_cell(canvas, 0, [0, 255, 0])
        await page.mouse.move(*await middle_of(canvas, 1))
        await page.mouse.down()
        await page.mouse.move(*await middle_of(canvas, 4))
        await page.mouse.up()
        await until(lambda: desk_colors(demo) == [(0, 255, 0), *[(255, 0, 0)] * 4, (0, 255, 0)])
        await until_cell(canvas, 4, [255, 0, 0])

        for name, answer in (
            ("Rainbow", "already taken"),
            ("<b>Mine</b>", "Saved. <b>Mine</b> is now"),
        ):
            await card.get_by_label("Pattern name").fill(name)
            await card.get_by_role("button", name="Save").click()
            await expect(card.get_by_role("status")).to_contain_text(answer)
        assert (
            "<b>Mine</b>" in (await demo.remote.states())["light.desk"]["attributes"]["effect_list"]
        )

        await page.get_by_role("button", name="Edit dashboard").click()
        await (
            page.locator("hui-card-edit-mode")
            .filter(has=page.locator("pixelchain-card"))
            .first.click()
        )
        await page.locator("hui-dialog-edit-card").locator("ha-selector-text input").fill("Edited")
        await expect(page.locator("hui-dialog-edit-card pixelchain-card h2")).to_have_text("Edited")
        await screenshot(page, "card-editor")
        await page.context.close()

        phone = await demo.log_in(browser, "/pixelchain-demo", color_scheme="light", **PHONE)
        traffic = []
        phone.on("websocket", lambda socket: socket.on("framereceived", traffic.append))
        await phone.reload()
        card = phone.locator("pixelchain-card").first
        # The dashboard still moves while it loads, and a tap would miss.
        await until_cell(card.locator("canvas"), 0, [0, 255, 0])
        async with asyncio.timeout(30):
            while not await card.get_by_title("Blue").is_visible():
                await card.get_by_role("button", name="Paint").tap()
                await asyncio.sleep(0.5)
        await card.get_by_title("Blue").tap()
        await phone.touchscreen.tap(*await middle_of(card.locator("canvas"), 0))
        await until(lambda: desk_colors(demo)[0] == (0, 0, 255))
        await until_cell(card.locator("canvas"), 0, [0, 0, 255])
        assert (await card.bounding_box())["width"] <= 375
        await screenshot(phone, "card-phone-light")

        # Only Desk moves, so frames flow exactly while its card is on the screen.
        await demo.remote.act("light.turn_off", entity_id="all")
        await demo.remote.act("light.turn_on", entity_id="light.desk", effect="Rainbow")
        for shown, flowing in ((phone.locator("pixelchain-card").last, False), (card, True)):
            await shown.scroll_into_view_if_needed()
            await asyncio.sleep(1)
            traffic.clear()
            await asyncio.sleep(1)
            assert any('"emitters"' in message for message in traffic) == flowing
