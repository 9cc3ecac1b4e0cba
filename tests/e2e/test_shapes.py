"""A shaped light in the viewer and on the card, in Chromium."""

import pytest
from playwright.async_api import expect

from pixelchain_tools.viewer import serve_viewer
from tests.e2e.demo import running_demo
from tests.e2e.test_front_end import DESKTOP, until_near
from tests.rig import BLUE, RED, until

# The colour of a point, which is given in CSS pixels.
COLOR_AT = """(canvas, {x, y}) => {
    const scale = canvas.width / canvas.clientWidth;
    return [...canvas.getContext("2d").getImageData(x * scale, y * scale, 1, 1).data.slice(0, 3)];
}"""


async def middle_of(canvas, x, y, width, height):
    """A panel's cells are square, and it lies in the middle of its canvas."""
    box = await canvas.bounding_box()
    cell = box["height"] / height
    return {"x": box["width"] / 2 + (x + 0.5 - width / 2) * cell, "y": (y + 0.5) * cell}


@pytest.mark.timeout(240)
async def test_the_card_paints_a_column_of_the_demos_matrix(tmp_path, browser, screenshot):
    async with running_demo(tmp_path, "--matrix", "Panel:ws2812b:8x4") as demo:
        await demo.remote.act(
            "light.turn_on", entity_id="light.panel", rgb_color=BLUE, brightness=255, transition=0
        )
        page = await demo.log_in(browser, "/pixelchain-demo", **DESKTOP)
        card = page.locator("pixelchain-card")
        canvas = card.locator("canvas")
        await card.get_by_role("button", name="Paint").click()
        await expect(canvas).to_be_visible()
        top, bottom = [await middle_of(canvas, 1, y, 8, 4) for y in (0, 3)]
        await canvas.drag_to(canvas, source_position=top, target_position=bottom)
        red, blue = b"\0\xff\0", b"\0\0\xff"
        wire = b"".join(red if led in (1, 14, 17, 30) else blue for led in range(32))
        await until(lambda: demo.wire("Panel") == wire)
        await until_near(lambda: canvas.evaluate(COLOR_AT, bottom), list(RED), 0)
        await screenshot(page, "card-matrix")

        await page.goto(demo.told["viewer"])
        await expect(page.locator(".facts")).to_contain_text("32 LEDs · 8 \u00d7 4")
        spot = await middle_of(canvas := page.locator("canvas"), 1, 3, 8, 4)
        assert await canvas.evaluate(COLOR_AT, spot) == list(RED)
        await canvas.click(position=spot)
        await expect(page.locator(".pixel")).to_contain_text("LED 30 · pixel 25 at 1, 3")
        await screenshot(page, "viewer-matrix")


async def test_the_viewer_places_a_reversed_map_and_a_lines_distance(make_rig, browser, screenshot):
    rig = await make_rig()
    sign, _ = await rig.add(pixels=3, skip=1, reverse=True)
    roof, _ = await rig.add(pixels=6)
    shape = {"kind": "map", "width": 3, "height": 2, "places": [[2, 1], None, [0, 0]]}
    await rig.client.put_chain({"id": sign, "shape": shape})
    await rig.client.put_chain({"id": roof, "shape": {"kind": "line", "distances": [[3, 2]]}})
    await rig.show(roof, BLUE)
    await rig.show(sign, BLUE)
    await rig.paint(sign, [RED], start=5, count=1)
    async with serve_viewer(rig.world) as address:
        page = await browser.new_page()
        await page.goto(address)
        await expect(page.locator(".facts")).to_have_count(2)
        panel, line = await page.locator("canvas").all()
        spots = [await middle_of(panel, x, y, 3, 2) for x, y in ((0, 0), (1, 0), (2, 1))]
        seen = [tuple(await panel.evaluate(COLOR_AT, spot)) for spot in spots]
        assert seen == [BLUE, (0, 0, 0), RED]
        along = [await line.evaluate(COLOR_AT, {"x": 18 + 36 * x, "y": 18}) for x in range(9)]
        assert [blue for _, _, blue in along] == [255, 255, 255, 0, 0, 255, 255, 255, 0]
        await screenshot(page, "viewer-shapes")
