"""A shaped light in the viewer and on the card, in Chromium."""

import math

import pytest
from playwright.async_api import expect

from pixelchain_tools.viewer import serve_viewer
from tests.e2e.demo import running_demo
from tests.e2e.test_front_end import DESKTOP, PHONE, until_near
from tests.rig import BLUE, DARK, RED, until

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


async def on_ring(canvas, pixel, pixels):
    """The cells touch each other, and the top and the bottom of the canvas."""
    box = await canvas.bounding_box()
    radius = box["height"] / 2 / (1 + math.sin(math.pi / pixels))
    angle = math.tau * pixel / pixels
    x, y = radius * math.sin(angle), -radius * math.cos(angle)
    return {"x": box["width"] / 2 + x, "y": box["height"] / 2 + y}


async def painting_on(page, name):
    card = page.locator("pixelchain-card", has_text=name)
    await card.get_by_role("button", name="Paint").click()
    await expect(card.get_by_role("button", name="Zoom in")).to_be_visible()
    return card, card.locator("canvas")


async def until_only_red(demo, chain, led, leds):
    wire = b"".join(b"\0\xff\0" if each == led else bytes(3) for each in range(leds))
    await until(lambda: [bool(value) for value in demo.wire(chain)] == list(map(bool, wire)))


async def paint_a_large_matrix(demo, page, screenshot):
    await demo.remote.act("light.turn_off", entity_id="light.wall", transition=0)
    card, canvas = await painting_on(page, "Wall")
    await screenshot(card, "card-large-matrix")
    await card.get_by_role("button", name="Zoom in").click()
    await card.get_by_role("slider").fill("5")
    await expect(card).to_contain_text("Columns 22\u201331, rows 11\u201321")
    assert (await canvas.bounding_box())["height"] >= 11 * 28
    await canvas.click(position=await middle_of(canvas, 2, 1, 11, 11))
    await until_only_red(demo, "Wall", 12 * 32 + 24, 1024)
    await screenshot(card, "card-large-matrix-zoomed")


async def paint_a_ring(demo, page, screenshot):
    (entry,) = await demo.remote.command("config_entries/get", domain="pixelchain")
    flows = "/api/config/config_entries/options/flow"
    flow = await demo.remote.rest(flows, {"handler": entry["entry_id"]})
    path = f"{flows}/{flow['flow_id']}"
    (which,) = (await demo.remote.rest(path, {"next_step_id": "shape"}))["data_schema"]
    clock = next(o for o in which["selector"]["select"]["options"] if "Clock" in o["label"])
    for answer in ({"which": clock["value"]}, {"next_step_id": "shape_line"}, {"ring": True}):
        await demo.remote.rest(path, answer)
    await demo.remote.act("light.turn_off", entity_id="light.clock", transition=0)
    card, canvas = await painting_on(page, "Clock")
    await canvas.click(position=await on_ring(canvas, 20, 60))
    await until_only_red(demo, "Clock", 20, 60)
    await screenshot(card, "card-ring")


@pytest.mark.timeout(240)
async def test_the_card_paints_on_matrices_and_a_ring(tmp_path, browser, screenshot):
    chains = "--matrix Panel:ws2812b:8x4 --matrix Wall:ws2812b:32x32 --chain Clock:ws2812b:60"
    async with running_demo(tmp_path, *chains.split()) as demo:
        await demo.remote.act(
            "light.turn_on", entity_id="light.panel", rgb_color=BLUE, brightness=255, transition=0
        )
        page = await demo.log_in(browser, "/pixelchain-demo", **DESKTOP)
        card = page.locator("pixelchain-card", has_text="Panel")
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

        await page.set_viewport_size(PHONE["viewport"])
        await paint_a_large_matrix(demo, page, screenshot)
        await paint_a_ring(demo, page, screenshot)

        await page.goto(demo.told["viewer"])
        panel = page.locator("section", has_text="32 LEDs · 8 \u00d7 4")
        spot = await middle_of(canvas := panel.locator("canvas"), 1, 3, 8, 4)
        assert await canvas.evaluate(COLOR_AT, spot) == list(RED)
        await canvas.click(position=spot)
        await expect(panel.locator(".pixel")).to_contain_text("LED 30 · pixel 25 at 1, 3")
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


async def test_the_viewer_closes_a_ring(make_rig, browser, screenshot):
    rig = await make_rig()
    ring, _ = await rig.add(pixels=10)
    shape = {"kind": "line", "ring": True, "offset": 3, "distances": [[0, 2]]}
    await rig.client.put_chain({"id": ring, "shape": shape})
    await rig.show(ring, BLUE)
    await rig.paint(ring, [RED], start=3, count=1)
    async with serve_viewer(rig.world) as address:
        page = await browser.new_page()
        await page.goto(address)
        await expect(page.locator(".facts")).to_have_count(1)
        canvas = page.locator("canvas")
        spots = [await on_ring(canvas, pixel, 12) for pixel in range(12)]
        seen = [tuple(await canvas.evaluate(COLOR_AT, spot)) for spot in spots]
        assert seen == [BLUE] * 3 + [RED] + [BLUE] * 3 + [DARK] * 2 + [BLUE] * 3
        await canvas.click(position=spots[3])
        await expect(page.locator(".pixel")).to_contain_text("LED 6 · pixel 3")
        await screenshot(page, "viewer-ring")
