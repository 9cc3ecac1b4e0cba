"""Home Assistant's copy of a set-up, and the boards that get it."""

import json
import re
from pathlib import Path

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import flush_store

from custom_components.pixelchain import api
from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.storage import copies
from tests.integration.flows import (
    accept,
    backup_of,
    copy_of,
    entity_ids,
    offered,
    reason,
    start,
    submit,
    text,
)
from tests.integration.home import DOMAIN, upload
from tests.rig import BLUE, FIXTURES, RED, pwm, rounds, until

KEY = copies.STORAGE_KEY
LEFT = {"name": "Left", "start": 0, "pixels": 1}


@pytest.fixture
async def home(hass, make_home):
    """Desk has a pattern, and a segment whose entity id its user has chosen."""
    home = await make_home(("Desk", "lc8812b", 2, {"segments": [LEFT], "data_pin": 27}))
    await home.act("pixelchain.set_pixels", "light.desk", colors=[RED, BLUE])
    await home.act("pixelchain.save_pattern", "light.desk", name="Flag")
    await until(lambda: copy_of(home).backup.patterns)
    er.async_get(hass).async_update_entity("light.desk_left", new_entity_id="light.mine")
    await hass.async_block_till_done()
    return home


async def assert_flag_shows(home, pin=27):
    await home.until_state("light.mine", "on")  # As it was on the old board.
    home.rig.client = await home.rig.new_client()
    await home.act("light.turn_on", "light.desk", effect="Flag", brightness=255, transition=0)
    assert pwm(home.rig.world.wiring.strips[pin]) == [RED, BLUE]


async def restart_home_assistant(home, meanwhile=lambda: None):
    """As far as the copies go: they are written, forgotten and read again."""
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    kept = await copies.async_get_copies(home.hass)
    for store in (kept._store, kept.looks._store):
        await flush_store(store)
    del home.hass.data[copies.STORAGE_KEY]
    meanwhile()
    await home.hass.config_entries.async_setup(home.entry.entry_id)


async def erase(rig, *names):
    await rig.power_off()
    for name in names:
        for path in rig.world.flash.glob(f"{name}*"):
            path.unlink()
    await rig.start(connect=False)


async def test_only_a_pattern_that_has_changed_is_fetched(home, monkeypatch):
    fetched, request = set(), api.Client.request

    async def recorded(client, command, *attachment, **fields):
        if command == "get_pattern" and client is not home.rig.client:
            fetched.add(fields["name"])
        return await request(client, command, *attachment, **fields)

    monkeypatch.setattr(api.Client, "request", recorded)
    await restart_home_assistant(home)
    await home.rig.edit(1, name="Table")
    await home.act("pixelchain.save_pattern", "light.mine", name="Dot")
    await until(lambda: "Dot" in copy_of(home).backup.patterns)
    assert fetched == {"Dot"}

    await home.act("pixelchain.delete_pattern", "light.desk", name="Flag")
    await home.act("pixelchain.set_pixels", "light.desk", colors=[BLUE])
    await home.act("pixelchain.save_pattern", "light.mine", name="Dot")
    on_board = await Backup.fetch(home.rig.client)
    await until(lambda: copy_of(home).backup == on_board)


async def test_a_pattern_that_is_damaged_on_the_board_stays_whole_in_the_copy(home):
    good = copy_of(home).backup.patterns["Flag"]
    copy_of(home).stamps["patterns"]["Flag"] = "outdated"
    for path in home.rig.world.flash.glob("pattern-*"):
        path.write_bytes(path.read_bytes()[:-1])
    await home.rig.edit(1, name="Table")
    await until(lambda: copy_of(home).stamps["patterns"]["Flag"] != "outdated")
    assert copy_of(home).backup.patterns == {"Flag": good}


def test_a_backup_and_a_copy_carry_fields_from_the_future():
    document = json.loads((FIXTURES / "0.1" / "backup.json").read_text())
    document["songs"] = document["config"]["radio"] = [{"name": "x", "notes": [1.5]}]
    document["config"]["chains"][0]["segments"][0]["glow"] = {"a": None}
    copy = copies.Copy(backup=Backup.from_bytes(json.dumps(document).encode()))
    copy = copies.Copy.from_stored(json.loads(json.dumps(copy.to_stored())))
    assert json.loads(copy.backup.to_bytes()) == document
    assert copy.lineage.renumbered(copy.backup.config) == document["config"]


async def test_copies_of_the_first_version_open_whole(hass, hass_storage):
    stored = json.loads((Path(__file__).parent / "copies-1.json").read_text())
    hass_storage[copies.STORAGE_KEY] = stored
    ((board_id, copy),) = (await copies.async_get_copies(hass)).by_board.items()
    assert (copy.chain_names, copy.undos[0].names) == (["Desk"], ["Left"])
    assert copy.to_stored() == stored["data"][board_id]


async def fix(hass, hass_client, issue):
    assert await async_setup_component(hass, "repairs", {})
    client, path = await hass_client(), "/api/repairs/issues/fix"
    flow = await client.post(path, json={"handler": DOMAIN, "issue_id": issue.issue_id})
    done = await client.post(f"{path}/{(await flow.json())['flow_id']}", json={})
    assert (await done.json())["type"] == "create_entry"


async def test_copies_that_cannot_be_read_are_left_alone_and_a_repair_says_so(
    hass, make_home, hass_storage, hass_client, caplog
):
    home = await make_home(("Desk", "lc8812b", 1))
    own, good = home.entry.unique_id, copy_of(home).to_stored()
    odd = [good | {field: value} for field in good for value in ([7], {"a": 7})]
    files = [{"version": 99, "data": []}, {"version": 0, "data": {}}, {"version": 1, "data": [1]}]
    files += [{"version": 1, "data": {own: data}} for data in (7, *rounds(odd[4:5], odd))]
    for stored in files:
        await restart_home_assistant(home, lambda s=stored: hass_storage.update({KEY: dict(s)}))
        assert home.state("light.desk").state == "off"
        await restart_home_assistant(home)
        data = hass_storage[KEY]["data"]
        assert data == stored["data"] or data[f"{own} unreadable"] == stored["data"][own]
        await fix(hass, hass_client, home.issues()["copies_unreadable"])
        await restart_home_assistant(home)
        assert (list(hass_storage[KEY]["data"]), home.issues()) == ([own], {})
    caplog.clear()


async def test_an_older_copy_follows_the_board(hass, home, hass_storage):
    await restart_home_assistant(home)
    older, before = json.loads(json.dumps(hass_storage[KEY])), entity_ids(hass)
    await home.rig.edit(1, name="Table", data_pin=26)
    await until(lambda: copy_of(home).chain_names == ["Table"])
    config = await home.rig.client.get_config()
    await restart_home_assistant(home, lambda: hass_storage.update({KEY: older}))
    assert (await home.rig.client.get_config(), copy_of(home).backup.config) == (config, config)
    assert (entity_ids(hass), home.issues()) == (before, {})
    await assert_flag_shows(home, pin=26)


async def test_what_a_cut_restore_has_left_can_be_kept(hass, home, hass_client):
    await home.options("remove_segment", {}, {})
    copy_of(home).undos[0].unfinished = True
    await restart_home_assistant(home)
    await fix(hass, hass_client, home.issues()["cut_short"])
    await restart_home_assistant(home)
    assert (home.issues(), len(copy_of(home).undos)) == ({}, 1)


async def test_a_dead_board_is_replaced_with_no_file_on_another_model(
    hass, home, make_rig, hass_client
):
    before = entity_ids(hass)
    await home.rig.power_off()
    await restart_home_assistant(home)
    result = await hass.config_entries.options.async_init(home.entry.entry_id)
    path = re.search('href="([^?]*)', text(result, "link_start"))[1]
    assert (
        "Flag" in Backup.from_bytes(await (await (await hass_client()).get(path)).read()).patterns
    )

    home.rig = await make_rig(connect=False, model="ESP32-C3")
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    result = await submit(hass, result, set_up=offered(result, "set_up")[0])
    assert (text(result, "pin"), text(result, "wire")) == ("27", "the data wire of Desk")
    assert (await submit(hass, result, pin="7"))["reason"] == "taken_over"
    assert (hass.config_entries.async_entries(DOMAIN), entity_ids(hass)) == ([home.entry], before)
    await assert_flag_shows(home, pin=7)


async def test_reconfiguring_says_what_the_new_board_loses_and_keeps_undo(hass, home, make_rig):
    before = entity_ids(hass)
    await home.options("remove_segment", {}, {})
    home.rig = await make_rig()
    await home.rig.add(name="Old")
    result = await home.entry.start_reconfigure_flow(hass)
    result = await submit(hass, result, host=home.rig.board.address, api_key=home.rig.board.key)
    assert "entities**\n- Old" in text(result, "changes")
    home.rig.world.flash_full = True
    assert "flash memory is full" in reason(await submit(hass, result))
    home.rig.world.flash_full = False
    assert (await submit(hass, result))["reason"] == "taken_over"
    await home.options("undo", {"which": "1"}, {})
    assert entity_ids(hass) == before
    await assert_flag_shows(home)


async def test_with_no_copy_a_backup_file_keeps_the_entities(hass, home, make_rig, hass_client):
    backup = (await Backup.fetch(home.rig.client)).to_bytes()
    await home.rig.add(name="Later")
    await until(lambda: home.state("light.later"))
    await hass.config_entries.async_unload(home.entry.entry_id)
    (await copies.async_get_copies(hass)).by_board.clear()
    home.rig = await make_rig(connect=False)
    result = await home.entry.start_reconfigure_flow(hass)
    result = await submit(hass, result, host=home.rig.board.address)
    assert "no copy" in text(result, "changes")
    result = await submit(hass, result, file=await upload(hass_client, backup))
    assert "added**\n- Desk" in text(result, "changes")
    await submit(hass, result)
    await assert_flag_shows(home)
    await accept(home, await home.options("add_chain"))
    assert (home.state("light.later"), home.state("light.led_strip").state) == (None, "on")


@pytest.mark.parametrize("put_back", [True, False])
async def test_after_a_factory_reset(hass, home, put_back):
    before = entity_ids(hass)
    await erase(home.rig, "device", "config", "state", "pattern", "picture")
    result = (await until(lambda: hass.config_entries.flow.async_progress_by_handler(DOMAIN)))[0]
    result = await submit(hass, result)
    if put_back:
        home.rig.world.flash_full = True
        assert "flash memory is full" in reason(await submit(hass, result))
        home.rig.world.flash_full = False
    result = await submit(hass, result, **({} if put_back else {"set_up": "nothing"}))
    assert result["reason"] == ("put_back" if put_back else "reauth_successful")
    assert home.issues() == {}
    if not put_back:
        await accept(home, await home.options("add_chain", {"name": "Desk"}))
        assert (home.state("light.desk"), home.state("light.desk_2").state) == (None, "on")
        await home.options("undo", {})
    assert entity_ids(hass) == before
    await assert_flag_shows(home)


async def test_a_board_that_lost_its_chains_raises_a_repair_that_puts_them_back(
    hass, home, hass_client
):
    assert await async_setup_component(hass, "repairs", {})
    await hass.config_entries.async_unload(home.entry.entry_id)
    await erase(home.rig, "config", "state", "pattern", "picture")
    other = await home.rig.new_client()  # It hands out the same ids again, and more.
    chains = [
        {"name": f"N{pin}", "chip": "ws2812b", "pixels": 1, "data_pin": pin} for pin in (4, 5)
    ]
    await Backup.from_document(backup_of(*chains)).restore(other)
    await other.close()
    await hass.config_entries.async_setup(home.entry.entry_id)
    assert set(hass.states.async_entity_ids("light")) == {"light.n4", "light.n5"}

    client, fix = await hass_client(), "/api/repairs/issues/fix"

    async def submit_repair():
        which = {"handler": DOMAIN, "issue_id": home.issues()["lost"].issue_id}
        flow = await (await client.post(fix, json=which)).json()
        assert "added**\n- Desk" in text(flow, "changes")
        return await (await client.post(f"{fix}/{flow['flow_id']}", json={})).json()

    home.rig.world.flash_full = True
    assert "flash memory is full" in reason(await submit_repair())
    home.rig.world.flash_full = False
    assert (await submit_repair())["type"] == "create_entry"
    await assert_flag_shows(home)
    assert "lost" not in home.issues()


async def test_a_new_board_takes_over_from_a_controller_that_was_deleted(hass, home, make_rig):
    before = entity_ids(hass)
    await hass.config_entries.async_remove(home.entry.entry_id)
    home.rig = await make_rig(connect=False)
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    hass.config_entries.flow.async_abort(result["flow_id"])  # The board has given its key by now.
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    result = await submit(hass, result, set_up=home.entry.unique_id)
    assert (result["type"], entity_ids(hass)) == ("create_entry", before)
    await assert_flag_shows(home)
