"""The demo's five chips, dimmed from Home Assistant's own slider and watched in the viewer."""

import asyncio
from itertools import pairwise

import pytest
from playwright.async_api import expect

from tests.e2e.demo import running_demo
from tests.e2e.test_eye import background_of, screens_own
from tests.e2e.test_front_end import CELL, DESKTOP, until_near
from tests.rig import only_in_the_soak

# Each chain's pixels, and the most light that it may give at brightness 1, as a share of that at 255.
CHAINS = {
    "Desk": (60, 0.0012),
    "Mirror": (30, 0.0012),
    "Shelf": (60, 0.0045),
    "Kitchen": (40, 0.005),
    "Stairs": (24, 0.0045),
}
TALL = {"viewport": {"width": 1400, "height": 2000}}  # A card out of sight gets no frames.


class Watched:
    """One chain in the viewer."""

    def __init__(self, viewer, name):
        self.section = viewer.locator("section").filter(has_text=name)
        self.light = self.section.locator(".light")

    async def after(self, change):
        """Its percentage of light and its blended colour, once a change has come to rest."""
        before = await self.light.inner_text()
        await change
        await expect(self.light).not_to_have_text(before)
        while (text := await self.light.inner_text()) != before:
            before = text
            await asyncio.sleep(0.2)
        return float(text.partition("%")[0]), await self.blend()

    async def blend(self):
        return await background_of(self.section.locator(".blend"))


async def check_the_slider(demo, page, viewer, name):
    (pixels, lowest), entity_id = CHAINS[name], demo.told["chains"][name]["entity_id"]
    tile = page.locator("hui-tile-card").filter(has_text=name)
    slider, watched = tile.get_by_role("slider"), Watched(viewer, name)

    async def press(key, times=1):
        for _ in range(times):
            await slider.press(key)

    seen = [await watched.after(press("End"))]
    await press("Home")
    await expect(slider).to_have_attribute("aria-valuenow", "1")
    seen.append(await watched.after(press("PageUp")))
    seen.append(await watched.after(press("Home")))
    seen.insert(2, await watched.after(press("ArrowRight")))
    seen.append(
        await watched.after(demo.remote.act("light.turn_on", entity_id=entity_id, brightness=1))
    )
    await expect(watched.light).to_contain_text(f"{pixels} pixels lit")
    for (more, brighter), (less, dimmer) in pairwise(seen):
        assert (more > less, brighter[0] > dimmer[0]) == (True, True), (name, seen)
    assert seen[-1][0] / seen[0][0] <= lowest, name
    red, green, blue = seen[-1][1]
    assert red > 50, "brightness 1 must be plain to see"
    assert (green / red, blue / red) == pytest.approx((0.68, 0.3), abs=0.1), name


@only_in_the_soak
async def test_every_chip_dims_deeply_from_the_slider_and_keeps_its_white(
    tmp_path, browser, screenshot
):
    async with running_demo(tmp_path) as demo:
        lights = [chain["entity_id"] for chain in demo.told["chains"].values()]

        async def show(**fields):
            await demo.remote.act("light.turn_on", entity_id=lights, effect="off", **fields)

        page = await demo.log_in(browser, "/pixelchain-demo", color_scheme="dark", **TALL)
        viewer = await browser.new_page(**DESKTOP)
        await viewer.goto(demo.told["viewer"])
        cards = page.locator("pixelchain-card canvas")
        await expect(cards).to_have_count(len(CHAINS) + 2)  # The panel and the join follow them.
        for kelvin in (4000, 2700):
            await show(color_temp_kelvin=kelvin, brightness=255)
            for name, canvas in zip(CHAINS, await cards.all(), strict=False):
                slack = 10 if name == "Kitchen" else 3  # Its whites mix under the black body.
                await until_near(lambda c=canvas: c.evaluate(CELL, 0), screens_own(kelvin), slack)
                await until_near(Watched(viewer, name).blend, screens_own(kelvin), slack)
            await screenshot(page, f"cards-{kelvin}")
            await screenshot(viewer, f"viewer-{kelvin}")

        await Watched(viewer, "Stairs").after(show(brightness=128))
        for name in CHAINS:
            await check_the_slider(demo, page, viewer, name)
        await screenshot(page, "cards-lowest")
        await screenshot(viewer, "viewer-lowest")

        await show(rgb_color=[255, 120, 0], brightness=255)
        card = page.locator("pixelchain-card").first
        await card.get_by_role("button", name="Paint").click()
        swatch = await background_of(card.get_by_title("Orange"))
        assert swatch[1] < 100  # On these LEDs, it is redder than on a screen.
        await until_near(lambda: cards.first.evaluate(CELL, 0), swatch, 0)
        await until_near(Watched(viewer, "Desk").blend, swatch, 2)
        await screenshot(page, "cards-orange")
        await screenshot(viewer, "viewer-orange")
