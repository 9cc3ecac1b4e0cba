"""The card, in Home Assistant's real front end."""

import asyncio
import re

import pytest
from playwright.async_api import expect

from tests.e2e.demo import running_demo
from tests.e2e.line import Line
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


async def save_as(card, name):
    await card.get_by_label("Pattern name").fill(name)
    await card.get_by_role("button", name="Save").click()


async def replace_and_delete(demo, page, screenshot):
    """Desk shows its pattern, which the other lights' cards must not replace unasked."""
    shelf, kitchen = (
        page.locator("pixelchain-card").filter(has=page.get_by_role("heading", name=name))
        for name in ("Shelf", "Kitchen")
    )
    dialog, before = page.locator("dialog-box"), desk_colors(demo)
    await demo.remote.act("light.turn_on", entity_id="light.desk", effect="<b>Mine</b>")
    await kitchen.get_by_role("button", name="Paint").click()
    await save_as(kitchen, "<b>mine</b>")
    await expect(kitchen.get_by_role("status")).to_contain_text("for another kind of LEDs")
    await kitchen.get_by_role("button", name="Done").click()

    await demo.remote.act(
        "light.turn_on", entity_id="light.shelf", rgb_color=[0, 0, 255], brightness=255
    )
    await shelf.get_by_role("button", name="Paint").click()
    await save_as(shelf, " <B>MINE</B>")
    await expect(dialog.get_by_text("already a pattern named <b>Mine</b>")).to_be_visible()
    await screenshot(page, "card-replace")
    await dialog.get_by_role("button", name="Cancel").click()
    await expect(shelf.get_by_role("status")).to_have_text("Not saved.")
    await expect(dialog.get_by_role("button")).to_have_count(0)
    assert desk_colors(demo) == before
    await save_as(shelf, "<B>MINE</B>")
    await dialog.get_by_role("button", name="Replace").click()
    await expect(shelf.get_by_role("status")).to_contain_text("Saved. <b>Mine</b> is now")
    await until(lambda: desk_colors(demo) == [(0, 0, 255)] * 6)

    await demo.remote.act("pixelchain.save_pattern", entity_id="light.desk", name="Kept")
    await shelf.get_by_label("Saved patterns").select_option("Kept")
    await shelf.get_by_label("Saved patterns").select_option("<b>Mine</b>")
    await shelf.get_by_role("button", name="Delete").click()
    await dialog.get_by_role("button", name="Delete").click()
    await expect(shelf.get_by_role("status")).to_have_text("Deleted <b>Mine</b>.")
    await expect(shelf.get_by_role("option")).to_have_text(["Kept"])
    await screenshot(page, "card-deleted")
    await shelf.get_by_role("button", name="Done").click()


async def save_over_a_slow_line(demo, page, line):
    card, red, green = page.locator("pixelchain-card").first, (255, 0, 0), (0, 255, 0)
    await demo.remote.act("light.turn_on", entity_id="light.desk", rgb_color=green, effect="off")
    await card.get_by_label("Pattern name").fill("Slow")
    line.delay = 0.8
    for cell in (1, 3):
        await page.mouse.click(*await middle_of(card.locator("canvas"), cell))
    await card.get_by_role("button", name="Save").click()
    await page.mouse.click(*await middle_of(card.locator("canvas"), 5))
    await card.get_by_role("button", name="Turn off").click()
    await expect(card.get_by_role("button", name="Turn on")).to_be_visible()
    await expect(card.get_by_role("option")).to_have_text(["Kept", "Slow"])
    line.delay = 0
    await demo.remote.act("light.turn_on", entity_id="light.desk", effect="Slow")
    await until(lambda: desk_colors(demo) == [green, red, green, red, green, green])


async def save_an_effect_with_a_segment_off(demo, page):
    """In the studio. Left is also dimmer than Right, for when it is next turned on."""

    def all_red():
        return demo.wire("Shelf").replace(b"\xfe", b"\xff") == b"\0\xff\0" * 60

    await demo.remote.act("light.turn_on", entity_id="light.shelf_left", brightness=40)
    await demo.remote.act("light.turn_off", entity_id="light.shelf_left")
    await page.evaluate("localStorage.setItem('pixelchain-studio-light', 'light.shelf')")
    await page.goto(demo.told["url"] + "/pixelchain-studio")
    await page.get_by_role("button", name="Paste YAML").click()
    await expect(page.locator(".cm-content")).to_be_focused()
    await page.keyboard.insert_text("{version: 1, palette: [red, red], layers: [{type: fill}]}")
    await until(all_red)
    await page.get_by_role("button", name="Save").click()
    await page.locator("dialog-box input").press("Enter")
    await expect(page.get_by_text("Saved. My effect is now").first).to_be_visible()
    await page.get_by_role("button", name="Back to the gallery").click()
    await asyncio.sleep(1)  # For the trial to end.
    await until(all_red)
    states = await demo.remote.states()
    for light in ("light.shelf_left", "light.shelf_right"):
        assert states[light]["attributes"]["effect"] == "My effect"
        assert states[light]["attributes"]["brightness"] == 255


@pytest.mark.timeout(240)
async def test_the_card(tmp_path, browser, screenshot):
    async with running_demo(tmp_path) as demo:
        await demo.remote.act("scene.turn_on", entity_id="scene.evening")
        page = await demo.log_in(browser, "/pixelchain-demo", color_scheme="dark", **DESKTOP)
        await (line := Line()).lay(page)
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
            ("Rainbow", "^Desk: "),
            ("<b>Mine</b>", "^Saved. <b>Mine</b> is now"),
        ):
            await save_as(card, name)
            await expect(card.get_by_role("status")).to_have_text(re.compile(answer))
        assert (
            "<b>Mine</b>" in (await demo.remote.states())["light.desk"]["attributes"]["effect_list"]
        )

        await replace_and_delete(demo, page, screenshot)
        await save_over_a_slow_line(demo, page, line)

        await page.get_by_role("button", name="Edit dashboard").click()
        await (
            page.locator("hui-card-edit-mode")
            .filter(has=page.locator("pixelchain-card"))
            .first.click()
        )
        await page.locator("hui-dialog-edit-card").locator("ha-selector-text input").fill("Edited")
        await expect(page.locator("hui-dialog-edit-card pixelchain-card h2")).to_have_text("Edited")
        await screenshot(page, "card-editor")
        await save_an_effect_with_a_segment_off(demo, page)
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

        # Only Desk moves, so frames flow exactly while its card, or its join's, is on the screen.
        await demo.remote.act("light.turn_off", entity_id="all")
        await demo.remote.act("light.turn_on", entity_id="light.desk", effect="Rainbow")
        for shown, flowing in ((phone.locator("pixelchain-card").nth(4), False), (card, True)):
            await shown.scroll_into_view_if_needed()
            await asyncio.sleep(1)
            traffic.clear()
            await asyncio.sleep(1)
            assert any('"emitters"' in message for message in traffic) == flowing
