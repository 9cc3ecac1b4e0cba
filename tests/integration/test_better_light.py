"""The repair that tells of smooth dimming and true whites, once."""

import pytest
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.api.backup import Backup
from tests.integration.flows import accept, offer_backup, reason, text
from tests.integration.home import DOMAIN
from tests.integration.lighting import home_from_0_2, off_white, on_board, white
from tests.integration.test_copy import restart_home_assistant
from tests.rig import DARK, until

DESK, COVE = ("Desk", "lc8812b", 60), ("*Cove*", "lc8812wwa", 60, {"dither": True})


@pytest.fixture
async def fix(hass, hass_client):
    """Opens the repair. Returns its form, and a function that submits it."""
    assert await async_setup_component(hass, "repairs", {})

    async def open_it(home):
        client = await hass_client()
        issue = {"handler": DOMAIN, "issue_id": home.issues()["better_light"].issue_id}
        form = await (await client.post("/api/repairs/issues/fix", json=issue)).json()

        async def answer(**ticks):
            reply = await client.post(f"/api/repairs/issues/fix/{form['flow_id']}", json=ticks)
            await home.rig.settle()
            return await reply.json()

        return form, answer

    return open_it


@pytest.mark.parametrize("whites", [False, True])
async def test_switching(make_home, fix, hass_client, whites):
    home = await home_from_0_2(make_home, DESK, COVE)
    old = (await Backup.fetch(home.rig.client)).to_bytes()
    await home.rig.add("lc8812b", 2, name="Chosen", dimming="uniform", whites="srgb")
    await home.act("light.turn_on", "light.cove", brightness=1)
    assert (len(set(await white(home, 5))), DARK in home.pixels("*Cove*")) == (1, True)
    form, answer = await fix(home)
    assert (text(form, "dimming_chains"), text(form, "whites_chains")) == (
        "Desk, &#42;Cove&#42;",
        "Desk",
    )
    assert (await answer(**({"whites": True} if whites else {})))["type"] == "create_entry"
    assert (len(set(home.pixels())) > 1, DARK in home.pixels("*Cove*")) == (True, False)
    assert (off_white(home.strips["Desk"], 2700) < 0.015) == whites
    assert (await on_board(home, 3)).items() >= {"dimming": "uniform", "whites": "srgb"}.items()
    assert home.issues() == {}

    await accept(home, await offer_backup(home, hass_client, old))
    assert ("dimming" in await on_board(home), home.issues()) == (False, {})


async def test_keeping_changes_nothing_and_outlasts_a_restart(make_home, fix):
    home = await home_from_0_2(make_home, COVE)
    before = await on_board(home)
    form, answer = await fix(home)
    assert [field["name"] for field in form["data_schema"]] == ["dimming"]
    await answer(dimming=False)
    assert (await on_board(home), home.issues()) == (before, {})
    await restart_home_assistant(home)
    assert (home.state("light.cove").state, home.issues()) == ("off", {})


async def test_ignoring_it_holds(hass, make_home):
    home = await home_from_0_2(make_home, DESK)
    ir.async_ignore_issue(hass, DOMAIN, home.issues()["better_light"].issue_id, True)
    await hass.config_entries.async_reload(home.entry.entry_id)
    assert home.issues()["better_light"].dismissed_version
    await home.options("remove_chain", {"which": "1"}, {})
    await home.options("undo", {})
    assert ("dimming" in await on_board(home), home.issues()) == (False, {})


async def test_a_refusal_switches_nothing_and_the_repair_stays(hass, make_home, fix):
    home = await home_from_0_2(make_home, DESK, COVE)
    before = await Backup.fetch(home.rig.client)
    home.rig.world.flash_full = True
    assert "flash memory is full" in reason(await (await fix(home))[1](whites=True))
    home.rig.world.flash_full = False
    assert await Backup.fetch(home.rig.client) == before
    await hass.config_entries.async_unload(home.entry.entry_id)
    assert (await fix(home))[0]["reason"] == "cannot_connect"


async def test_it_comes_with_the_firmware_and_goes_with_a_choice(hass, make_home):
    home = await make_home(DESK, release="0.2.0")
    assert home.issues() == {}
    await home.rig.power_off()
    home.rig.board.install()
    await home.rig.start()
    assert list(await until(home.issues)) == ["better_light"]
    await home.rig.edit(1, dimming="uniform")
    await until(lambda: not home.issues())
