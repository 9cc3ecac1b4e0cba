"""A newcomer goes through the forms, in Home Assistant's real front end."""

import asyncio
import json
from contextlib import suppress

import pytest
from playwright.async_api import TimeoutError as PlaywrightTimeoutError
from playwright.async_api import expect

from tests.e2e.demo import running_demo, until_dialogs_have_gone
from tests.rig import pwm, until
from tests.wled.samples import cfg, encoded, output, presets, segment

INTEGRATION = "/config/integrations/integration/pixelchain"


class Newcomer:
    def __init__(self, demo, page, screenshot):
        self.demo, self.page, self._screenshot = demo, page, screenshot
        self.dialog = page.locator("dialog-data-entry-flow")

    async def sees(self, words, name=None):
        await expect(self.dialog.get_by_text(words).first).to_be_visible()
        if name:
            await self._screenshot(self.page, f"form-{name}")

    async def clicks(self, label):
        await self.dialog.get_by_role("button", name=label).last.click()

    async def chooses(self, label, option):
        await self.dialog.locator("ha-selector-select").filter(has_text=label).first.click()
        await self.page.get_by_text(option, exact=True).last.click()

    async def uploads(self, number, content):
        field = self.dialog.locator("ha-selector-file").nth(number)
        file = {"name": f"{number}.json", "mimeType": "application/json", "buffer": content}
        async with self.page.expect_response("**/api/file_upload"):
            await field.locator("input[type=file]").set_input_files(file)
        await expect(field.get_by_text(file["name"])).to_be_visible()

    async def adds(self, board):
        await self.page.get_by_role("button", name="Add hub").click()
        await self.dialog.locator("input[name=host]").fill(f" HTTP://{board.address}/ ")

    async def configures(self, choice):
        await self.page.get_by_role("button", name="Configure").first.click()
        await self.dialog.locator("ha-list-item-button", has_text=choice).click()

    async def finishes(self):
        await self.clicks("Finish")
        await expect(self.dialog.get_by_role("button", name="Finish")).to_be_hidden()
        await until_dialogs_have_gone(self.page)

    async def closes(self):
        await self.clicks("Close")
        await until_dialogs_have_gone(self.page)

    async def visits(self, path):
        await until_dialogs_have_gone(self.page)
        await self.page.goto(self.demo.told["url"] + path)

    async def lights(self):
        return {name for name in await self.demo.remote.states() if name.startswith("light.")}


async def add_the_first_chain(user, rig):
    await user.adds(rig.board)
    await user.dialog.locator("input[name=api_key]").fill("1234")
    await user.clicks("Submit")
    await user.sees("A key has 32 digits", "set-up")
    await user.dialog.locator("input[name=api_key]").fill("")
    await user.clicks("Submit")
    await user.sees("Add a chain", "first-menu")
    await user.dialog.get_by_text("Add a chain").click()
    await user.sees("Where its LEDs are", "chain")
    await user.clicks("Next")
    await user.sees("1740 mA")
    await user.sees("No limit", "wiring")
    limit = user.dialog.locator("input[type=number]").first
    await expect(limit).to_have_value("850")
    await limit.fill("20")
    await user.clicks("Submit")
    await user.sees("must be above the 31 mA")
    await user.dialog.get_by_text("More settings").click()
    await user.dialog.get_by_text("Every pixel alike").scroll_into_view_if_needed()
    await user.sees("Smooth: fine steps", "dimming")
    await user.sees("usual 57 mA")
    await user.dialog.get_by_text("Allow DDP streams").scroll_into_view_if_needed()
    await user.sees("Allow DDP streams", "more-settings")
    await limit.fill("850")
    await user.clicks("Submit")
    await user.sees("has been added, and is lit", "added")
    await until(lambda: all(map(any, pwm(rig.world.wiring.strips[4]))))
    await user.dialog.get_by_role("link", name="Go to its light").click()
    await expect(user.page.get_by_text("Dimmed by power limit").first).to_be_visible()
    await expect(user.dialog.get_by_text("has been added")).to_be_hidden()


async def match_its_white(user, rig):
    strip = rig.world.wiring.strips[4]
    own = pwm(strip)
    await user.configures("Match a strip's white by eye")
    await user.sees("Turn on a lamp", "white-lamp")
    await user.clicks("Next")
    await user.sees("Make the strip look like the lamp")
    await until(lambda: pwm(strip) != own)
    for warmth in ("-5", "-10"):
        before = pwm(strip)
        await user.dialog.get_by_text("Much cooler").click()
        await user.sees(f"Warmth {warmth}, tint 0")
        await until(lambda before=before: pwm(strip) != before)
    await user.sees("It matches", "white-match")
    await user.closes()
    await until(lambda: pwm(strip) == own)

    await user.configures("Edit a chain")
    await user.chooses("Chip", "SK6812 RGBW")
    await user.clicks("Next")
    await user.sees("natural white ones 4500 K", "wiring-rgbw")
    await user.closes()


async def accept_smooth_dimming(user, rig):
    client = await rig.new_client()
    (chain,) = client.snapshot.config["chains"]
    as_in_0_2 = {name: chain[name] for name in chain if name not in ("dimming", "whites")}
    await client.request("put_config", config=client.snapshot.config | {"chains": [as_in_0_2]})
    repair = user.page.locator("ha-list-item-button", has_text="smoother dimming")
    # The page misses a repair, or its words, that come while it loads.
    async with asyncio.timeout(60):
        while not await repair.is_visible():
            await user.visits("/config/repairs")
            with suppress(PlaywrightTimeoutError):
                await repair.wait_for(timeout=10_000)
    await repair.click()
    await user.sees("For LED strip. Low levels", "better-light")
    await user.clicks("Submit")
    await until(lambda: client.snapshot.config["chains"][0].get("dimming") == "smooth")
    await client.close()
    await user.finishes()
    await user.visits(INTEGRATION)


async def change_it_and_take_that_back(user):
    await user.configures("Add a segment")
    await user.sees("has pixels 0 to 29", "segment")
    await user.clicks("Submit")
    await user.finishes()
    before = await user.lights()

    await user.configures("Remove a chain")
    await user.clicks("Next")
    await user.sees("with its segments: Segment", "remove")
    await user.clicks("Remove")
    await user.finishes()
    await user.configures("Undo a removal")
    await user.sees("removed LED strip", "undo")
    await user.clicks("Undo")
    await user.finishes()
    assert await user.lights() == before


async def split_it(user):
    await user.configures("Split into equal parts")
    await user.dialog.locator("input[name=name]").fill("Stair")
    count = user.dialog.locator("input[type=number]").first
    await count.fill("31")
    await user.dialog.get_by_text("Reverse every other part").click()
    await user.sees("LED strip has 30 pixels", "split")
    await user.clicks("Next")
    await user.sees("the chain has only 30", "split-refused")
    await count.fill("13")
    await user.clicks("Next")
    await user.sees("Stair 1 to Stair 13", "split-replace")
    await user.clicks("Replace")
    await user.finishes()
    assert "light.led_strip_stair_13" in await user.lights()
    await user.configures("Undo a removal")
    await user.sees("removed Segment", "split-undo")
    await user.clicks("Undo")
    await user.finishes()


async def restore_files(user):
    await user.configures("Download a backup")
    async with user.page.expect_download() as download:
        await user.dialog.get_by_role("link", name="Download the backup").click()
    backup = (await (await download.value).path()).read_bytes()
    assert json.loads(backup)["format"] == "pixelchain-backup"
    await user.closes()

    await user.configures("Bring a set-up from WLED")
    await user.sees("WLED gives the first two files", "wled")
    await user.uploads(0, encoded(cfg(output(16, 60), def__ps=1, hw__relay__pin=12)))
    await user.uploads(1, encoded(presets(segment(0, 20, "<b>Sink</b>"), segment(20, 60, "Hob"))))
    await user.clicks("Next")
    await user.sees("<b>Sink</b>", "wled-result")
    await user.clicks("Apply")
    await user.finishes()
    assert "light.kuche_hob" in await user.lights()

    await user.configures("Restore a backup")
    await user.uploads(0, backup)
    await user.clicks("Next")
    await user.sees("removed, with their entities", "restore")
    await user.clicks("Restore")
    await user.finishes()


async def mistype_an_address(user):
    await user.configures("Set a fixed address")
    await user.dialog.locator("input[name=address]").fill("192.168.1.50")
    await user.clicks("Submit")
    await user.sees("A fixed address needs a gateway", "address")
    await expect(user.dialog.locator("input[name=address]")).to_have_value("192.168.1.50")
    await user.closes()


@pytest.mark.timeout(400)
async def test_the_forms(tmp_path, browser, screenshot, make_rig):
    rig = await make_rig(connect=False)
    async with running_demo(tmp_path, "--chain", "Desk:sk9822:6") as demo:
        (entry,) = await demo.remote.command("config_entries/get", domain="pixelchain")
        page = await demo.log_in(browser, INTEGRATION, viewport={"width": 1100, "height": 900})
        user = Newcomer(demo, page, screenshot)
        await add_the_first_chain(user, rig)
        await screenshot(page, "form-device")

        await demo.remote.command(
            "config_entries/disable", entry_id=entry["entry_id"], disabled_by="user"
        )
        await user.visits(INTEGRATION)
        await match_its_white(user, rig)
        await accept_smooth_dimming(user, rig)
        await change_it_and_take_that_back(user)
        await split_it(user)
        await restore_files(user)
        await mistype_an_address(user)

        await rig.power_off()
        spare = await make_rig(connect=False)
        await user.adds(spare.board)
        await user.clicks("Submit")
        await user.sees("Use a set-up that Home Assistant has kept?", "take-over")
        await user.dialog.get_by_text("LED strip").click()
        await user.clicks("Submit")
        await user.sees("The new board has taken over")
        await demo.remote.until_available([f"{spare.world.id}_1"])
        assert {"light.led_strip", "light.led_strip_segment"} <= await user.lights()
