"""Playlists and presets in the studio."""

from playwright.async_api import expect

from tests.e2e.demo import running_demo
from tests.e2e.test_front_end import DESKTOP, PHONE
from tests.e2e.test_studio import MARKUP, RED_ON_WIRE, Studio
from tests.rig import only_in_the_soak, rounds


@only_in_the_soak
async def test_a_preset_is_made_and_then_played_in_a_playlist(tmp_path, browser, screenshot):
    async with running_demo(tmp_path, "--chain", "Desk:lc8812b:40") as demo:
        page = await demo.log_in(browser, "/pixelchain-studio", color_scheme="light", **DESKTOP)
        await page.emulate_media(reduced_motion="reduce")
        studio = Studio(demo, page)
        name = studio.root.get_by_role("textbox", name="Name")

        def group(label):
            return studio.root.get_by_role("group", name=label, exact=True)

        await studio.button("New preset").click()
        await name.fill(MARKUP)
        await studio.choose(group("Effect").get_by_role("button").first, "Plain color")
        await group("Color").locator("input").fill("#ff0000")
        await expect(studio.root.get_by_text("Try shows it on Desk.")).to_be_visible()
        await expect(group("Palette")).to_contain_text("The effect's own")
        await expect(group("Brightness").get_by_role("spinbutton")).to_have_value("100")
        await screenshot(page, "studio-preset")
        await studio.button("Try").click()
        await studio.shows(RED_ON_WIRE)
        await studio.button("Save").click()

        await studio.button("New playlist").click()
        for _ in range(rounds(1, 2)):
            await studio.button("Add step").click()
        await studio.choose(group("Step 2").get_by_role("button").first, MARKUP)
        await group("Step 2").get_by_label("Duration").fill("0.1")
        await studio.button("Save and play").click()
        await expect(studio.root.get_by_text("The duration of step 2 must be")).to_be_visible()
        await group("Step 2").get_by_label("Duration").fill("600")
        await group("Step 2").get_by_role("button", name="Move up").click()
        await screenshot(page, "studio-playlist")
        await studio.button("Save and play").click()
        await expect(studio.button("My playlist")).to_be_visible()
        assert await studio.effect() == "My playlist"
        await studio.shows(RED_ON_WIRE)
        await screenshot(page, "studio-playlists-gallery")

        await studio.button(MARKUP).click()
        await expect(group("Color").locator("input")).to_have_value("#ff0000")
        await studio.button("Save").click()
        await expect(studio.button("My playlist")).to_be_visible()
        assert await studio.effect() == "My playlist"
        await studio.button("My playlist").click()
        await expect(group("Step 1").get_by_label("Duration")).to_have_value("600")
        await page.set_viewport_size(PHONE["viewport"])
        await screenshot(page, "studio-playlist-phone")
        await studio.button("Delete playlist").click()
        await page.get_by_role("button", name="Delete", exact=True).click()
        await expect(studio.button(MARKUP)).to_be_visible()
        await expect(studio.button("My playlist")).to_have_count(0)
