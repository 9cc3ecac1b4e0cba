"""Home Assistant's own Marketplace installs and updates the release zip, as the manual describes.

The Marketplace's code is unchanged. What it asks of other machines goes to a mock of GitHub.
"""

import asyncio
import shutil
from contextlib import suppress

import aiohttp
import pytest
from playwright.async_api import expect

from pixelchain_tools import build, release, studio_gallery
from pixelchain_tools.demo import home_assistant
from pixelchain_tools.demo.remote import USERNAME, Remote
from pixelchain_tools.effects_table import built_in_effects
from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.simulator.ports import LOOPBACK, free_port
from tests.e2e import github as mock
from tests.e2e.demo import assert_no_complaint, page_for_home_assistant, until_dialogs_have_gone
from tests.e2e.test_front_end import until_cell
from tests.rig import RED, altered_firmware, pwm, until

NOW, LATER = build.firmware_version(), "99.0.0"
DARK = (0, 0, 0)
WINDOW = {"width": 1000, "height": 700}  # Small, since drawing it is much of the work.
DASHBOARD = "our-lights"
# Where My Home Assistant sends the link on the installer's last page.
INSTALLERS_LINK = (
    "/_my_redirect/hacs_repository?owner=someone&repository=lights&category=integration"
)


class User:
    def __init__(self, page, remote, screenshot):
        self.page, self.remote, self._screenshot = page, remote, screenshot

    async def logs_in(self, path):
        await self.page.goto(self.remote.url + path)
        await self.page.locator("input[name=username]").fill(USERNAME)
        await self.page.locator("input[name=password]").fill(self.remote.password)
        await self.page.keyboard.press("Enter")
        await expect(self.page.locator("home-assistant-main")).to_be_attached()

    async def sees(self, text, picture=None):
        await expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()
        if picture:
            await self.pictures(picture)

    async def pictures(self, name):
        await self._screenshot(self.page, f"marketplace-{name}")

    async def clicks(self, name):
        """The last of that name, since dialogs come after the page."""
        await self.page.get_by_role("button", name=name, exact=True).last.click()

    async def opens(self, panel):
        await self.page.locator("ha-sidebar").get_by_role("link", name=panel).click()


@pytest.fixture
async def github(monkeypatch):
    async with mock.running_github() as github:
        github.redirect(monkeypatch)
        yield github
        print("The mock did not know:", *github.unanswered, sep="\n")


def build_zip(folder, firmware):
    archive = folder / "pixelchain.zip"  # Its name in script/publish.
    release.write_zip(release.release_files(mock.REPOSITORY, ["x86"], firmware), archive)
    return archive


async def until_true(ask):
    async with asyncio.timeout(30):
        while not await ask():
            await asyncio.sleep(0.1)


async def state_is(remote, entity, *states):
    return (await remote.states()).get(entity, {}).get("state") in states


async def marketplace_is(remote, **wanted):
    with suppress(ToolError):  # It refuses while it is not loaded.
        return wanted.items() <= (await remote.command("marketplace/info")).items()


async def restarts_asked(remote):
    issues = (await remote.command("repairs/list_issues"))["issues"]
    return [issue for issue in issues if issue["translation_key"] == "restart_required"]


async def connect_github(remote, github):
    await until_true(lambda: marketplace_is(remote, stage="running"))
    await remote.command("marketplace/warning/accept")
    started = await remote.command("marketplace/github/connect")
    flow = f"/api/config/config_entries/flow/{started['flow_id']}"
    assert (await remote.rest(flow, {}))["description_placeholders"]["code"] == mock.USER_CODE
    github.code_entered.set()
    while (await remote.rest(flow))["type"] == "progress":
        await asyncio.sleep(0.1)
    await until_true(lambda: marketplace_is(remote, stage="running", github_connected=True))


async def install(user):
    await user.logs_in(INSTALLERS_LINK)
    await user.sees(f"Add the custom repository {mock.REPOSITORY} to the Marketplace?")
    await user.clicks("Add")
    await user.sees(f"Version v{NOW} is available to install", "added")
    await user.clicks("Install")
    await user.sees(f"This installs PixelChain version v{NOW}", "install")
    await user.clicks("Install")


async def pair(user, rig):
    await user.sees("Add a PixelChain controller")
    await user.sees("reload this page to get PixelChain's dashboard card", "pair")
    await user.page.locator("dialog-data-entry-flow input").first.fill(str(rig.board.address))
    await user.clicks("Submit")
    await user.sees("Add a chain", "paired")
    await user.clicks("Close")
    await until_dialogs_have_gone(user.page)
    rig.client = await rig.new_client()
    _, strip = await rig.add("sk9822", 12, name="Desk")
    await until_true(lambda: state_is(user.remote, "light.desk", "on", "off"))
    return strip


async def use_the_studio(user, strip, version):
    page = user.page
    await user.remote.act("light.turn_on", entity_id="light.desk", rgb_color=RED, brightness=255)
    await until(lambda: set(pwm(strip)) == {RED})
    await user.opens("Effect studio")
    await expect(page.locator("pixelchain-studio .tile")).to_have_count(len(built_in_effects()))
    await user.pictures(f"studio-{version}")
    await user.clicks("Rainbow")
    await until(lambda: len(set(pwm(strip))) > 3)
    await user.clicks("Back to the gallery")
    await until(lambda: set(pwm(strip)) == {RED})


async def use_the_card(user, strip, version):
    card = user.page.locator("pixelchain-card")
    await until_cell(card.locator("canvas"), 0, list(RED))
    await user.pictures(f"card-{version}")
    await card.get_by_role("button", name="Turn off").click()
    await until(lambda: set(pwm(strip)) == {DARK})
    await card.get_by_role("button", name="Turn on").click()
    await until(lambda: set(pwm(strip)) == {RED})


async def update(remote, github):
    await remote.command("marketplace/repository/refresh", repository=str(mock.REPOSITORY_ID))
    about = await remote.command(
        "marketplace/repository/info", repository_id=str(mock.REPOSITORY_ID)
    )
    entity = about["update_entity_id"]
    offer = (await remote.states())[entity]
    assert (offer["state"], offer["attributes"]["latest_version"]) == ("on", f"v{LATER}")
    await remote.act("update.install", entity_id=entity)
    assert await state_is(remote, entity, "off")
    assert github.downloads == [f"v{NOW}", f"v{LATER}"]

    [issue] = await restarts_asked(remote)
    fixes = "/api/repairs/issues/fix"
    flow = await remote.rest(fixes, {"handler": "marketplace", "issue_id": issue["issue_id"]})
    with suppress(aiohttp.ClientError):  # It ends when Home Assistant has stopped.
        await remote.rest(f"{fixes}/{flow['flow_id']}", {})
        while True:
            with suppress(ToolError):  # It refuses while it is stopping.
                await remote.rest("/api/")
            await asyncio.sleep(0.1)


async def test_it_installs_pairs_and_updates(
    github, make_rig, browser, screenshot, tmp_path, monkeypatch
):
    config, port, login = tmp_path / "config", free_port(), tmp_path / "login.json"
    home_assistant.prepare(config, port)
    # A Home Assistant that has never had a custom integration, with its Marketplace on.
    shutil.rmtree(config / "custom_components")
    (config / ".storage" / "core.config_entries").unlink(missing_ok=True)
    with (config / "configuration.yaml").open("a") as file:
        file.write("my:\n")  # Part of default_config.
    newer = altered_firmware(tmp_path / "newer", ("__init__.py", NOW, LATER))
    rig = await make_rig("32-bit", connect=False)
    outside = {"server": github.url, "bypass": LOOPBACK}  # The mock refuses it.
    page = await page_for_home_assistant(browser, proxy=outside, viewport=WINDOW)
    remote = Remote(rig.session, f"http://{LOOPBACK}:{port}")
    user = User(page, remote, screenshot)

    async with home_assistant.running_home_assistant(config):
        first = await asyncio.to_thread(build_zip, tmp_path / "first", FIRMWARE)
        github.publish(NOW, first)
        # The later version's effects are the same, and recording them again takes seconds.
        recordings = studio_gallery.record(FIRMWARE)
        monkeypatch.setattr(studio_gallery, "record", lambda firmware: recordings)
        second = asyncio.create_task(asyncio.to_thread(build_zip, tmp_path / "second", newer))
        await remote.log_in(login)
        await remote.command("lovelace/dashboards/create", url_path=DASHBOARD, title="Our lights")
        cards = [{"type": "custom:pixelchain-card", "entity": "light.desk"}]
        await remote.command(
            "lovelace/config/save", url_path=DASHBOARD, config={"views": [{"cards": cards}]}
        )
        await connect_github(remote, github)
        await install(user)
        loads = []
        user.page.on("load", loads.append)
        strip = await pair(user, rig)
        await use_the_studio(user, strip, NOW)
        assert loads == []
        # The front end takes new cards only as a page loads, which the pairing form says.
        await user.page.goto(f"{remote.url}/{DASHBOARD}")
        await use_the_card(user, strip, NOW)
        assert await restarts_asked(remote) == []

        github.publish(LATER, await second)
        await update(remote, github)
        await remote.log_in(login)
        assert (await remote.command("manifest/get", integration="pixelchain"))["version"] == LATER
        assert await restarts_asked(remote) == []
        await until_true(lambda: state_is(remote, "light.desk", "on"))
        firmware = (await remote.entities())[f"{rig.world.id}_firmware"]
        await remote.act("update.install", entity_id=firmware)
        assert (await remote.states())[firmware]["attributes"]["installed_version"] == LATER
        await user.page.reload()
        await use_the_card(user, strip, LATER)
        await use_the_studio(user, strip, LATER)

    assert_no_complaint(config)
    assert github.hosts >= {mock.API, mock.SITE, mock.RAW, mock.CATALOGUE}
