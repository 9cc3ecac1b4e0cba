"""Removing and restoring say what will go, and can be taken back."""

import json

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.api.backup import Backup
from tests.integration.flows import (
    accept,
    backup_of,
    entity_ids,
    offer_backup,
    reason,
    text,
)
from tests.rig import BLUE, FIXTURES, RED, until

PARTS = [{"name": "Left", "start": 0, "pixels": 2}, {"name": "Right", "start": 2, "pixels": 2}]
PORCH = {"id": 1, "name": "Porch", "chip": "ws2812b", "pixels": 5, "data_pin": 27}


@pytest.fixture
async def home(make_home):
    return await make_home(("Shelf", "sk9822", 4, {"segments": PARTS}), ("Mirror", "lc8812b", 3))


async def set_up_of(home):
    backup = await Backup.fetch(home.rig.client)
    return backup.config | {"next_id": None}, backup.patterns


async def test_a_removed_chain_comes_back_as_its_user_had_it_and_later_edits_stay(hass, home):
    er.async_get(hass).async_update_entity("light.shelf_left", new_entity_id="light.mine")
    await hass.async_block_till_done()
    before = entity_ids(hass)
    result = await home.options("remove_chain", {})
    assert text(result, "goes").startswith("Shelf (SK9822, 4 pixels, GPIO 4)")
    assert text(result, "goes").endswith("Left, Right")
    assert entity_ids(hass) == before
    await home.submit(result, {})
    await home.rig.edit(4, pixels=9)
    assert await hass.config_entries.async_reload(home.entry.entry_id)

    result = await home.options("undo")
    assert text(result, "step").endswith("removed Shelf")
    await home.submit(result, {})
    assert entity_ids(hass) == before
    await home.act("light.turn_on", "light.mine", rgb_color=RED, brightness=255)
    assert [pixel.pwm for pixel in home.rig.world.wiring.strips[4].pixels()][:2] == [RED] * 2
    assert [chain.pixels for chain in home.rig.client.snapshot.chains.values()] == [4, 9]
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert "undo" not in menu["menu_options"]


async def test_an_undo_names_what_must_make_way_and_that_can_be_undone_too(hass, home):
    await home.rig.client.request("remove_chain", chain_id=1)
    await home.rig.add("ws2812b", 2, name="Lamp", data_pin=13)
    await until(lambda: home.state("light.lamp"))
    result = await home.options("undo")
    assert "removed, with their entities**\n- Lamp" in text(result, "changes")
    await home.submit(result, {})
    assert (home.state("light.lamp"), home.state("light.shelf").state) == (None, "off")
    await home.options("undo", {})
    assert (home.state("light.lamp").state, home.state("light.shelf")) == ("off", None)


async def test_a_namesake_gets_a_removed_chains_entities_only_on_its_pin(hass, home):
    before = entity_ids(hass)
    for pin, entity_id in (("27", "light.mirror_2"), ("14", "light.mirror")):
        which = str(max(home.entry.runtime_data.data.chains))
        await home.options("remove_chain", {"which": which}, {})
        await home.options("add_chain", {"name": "Mirror"}, {"data_pin": pin, "advanced": {}})
        assert home.state(entity_id).state == "on"
    assert entity_ids(hass) == before
    assert hass.states.async_available("light.mirror_2")


async def test_an_undo_that_the_board_refuses_stays_on_offer(home):
    await home.options("remove_segment", {"which": "3"}, {})
    await home.rig.edit(1, pixels=3)
    result = await home.options("undo", {})
    assert reason(result).endswith("The segment Right runs past the chain's last pixel")
    await home.rig.edit(1, pixels=4)
    await until(lambda: home.entry.runtime_data.data.chains[1].pixels == 4)
    await home.submit(result, {})
    assert home.state("light.shelf_right")


@pytest.mark.parametrize(
    ("light", "name"), [("light.shelf", "Shelf"), ("light.shelf_left", "Left")]
)
async def test_deleting_a_device_warns_first(hass, home, hass_ws_client, light, name):
    assert await async_setup_component(hass, "config", {})
    socket, before = await hass_ws_client(hass), entity_ids(hass)
    device_id = er.async_get(hass).async_get(light).device_id

    async def delete():
        command = {"type": "config/device_registry/remove", "device_id": device_id}
        await socket.send_json_auto_id(command)
        return await socket.receive_json()

    assert f" {name} " in (await delete())["error"]["message"]
    assert entity_ids(hass) == before
    assert (await delete())["success"]
    assert home.state(light) is None
    await home.options("undo", {})
    assert entity_ids(hass) == before


async def test_another_controllers_backup_gives_all_its_lights_at_once(hass, home, hass_client):
    await home.act("pixelchain.set_pixels", "light.shelf", colors=[BLUE])
    await home.act("pixelchain.save_pattern", "light.shelf", name="flag")
    await until(lambda: home.entry.runtime_data.keeper.copy.backup.patterns)
    before, set_up = entity_ids(hass), await set_up_of(home)
    document = json.loads((FIXTURES / "0.1" / "backup.json").read_text())
    document["patterns"].append(document["patterns"][0] | {"name": "New"})
    result = await offer_backup(home, hass_client, document)
    goes, overwritten, comes, changed = text(result, "changes").split("\n\n")
    assert all(name in goes for name in ("Shelf", "Left, Right", "Mirror"))
    assert all(words in comes for words in ("Küche", "Whites", "New"))
    assert overwritten.endswith("- The pattern Flag")
    assert "none now, 4000 mA afterwards" in changed
    await home.submit(result, {})
    lights = hass.states.async_all("light")
    assert [state.state for state in lights] == ["off"] * 4
    assert not before & {state.entity_id for state in lights}

    await home.options("undo", {})
    assert (entity_ids(hass), await set_up_of(home)) == (before, set_up)


async def test_ones_own_backup_keeps_the_entities_of_renamed_and_rewired_chains(
    hass, home, hass_client
):
    before, backup = entity_ids(hass), (await Backup.fetch(home.rig.client)).to_bytes()
    assert "Nothing changes" in text(await offer_backup(home, hass_client, backup), "changes")
    await home.rig.edit(1, name="Bar", pixels=9)
    await home.rig.edit(4, data_pin=27)
    await until(lambda: home.entry.runtime_data.data.chains[4].pins == (27,))
    result = await offer_backup(home, hass_client, backup)
    assert text(result, "changes").startswith("**Will change**\n- Shelf")
    await home.submit(result, {})
    assert entity_ids(hass) == before


async def test_a_bad_field_is_named_with_its_chain_and_changes_nothing(home, hass_client):
    before = await set_up_of(home)
    part = PARTS[0] | {"reverse": "yes"}
    for fault, words in [
        ({"gains": [100, float("nan"), 100]}, "Bad: gains is missing from the backup, or has"),
        ({"pixels": "5"}, "Bad: pixels is missing"),
        ({"segments": [7]}, "Bad: segments is missing"),
        ({"resend_s": -1}, "Bad: resend_s must be a whole number from 0 to 3600"),
        ({"segments": [PARTS[1], part]}, "Bad, Left: reverse must be true or false"),
        ({"sparkle": 1}, "Bad: The controller's firmware does not know the field sparkle"),
        ({"data_pin": 27}, "Bad: GPIO 27 is already used by Porch"),
        ({"note": [[]] * 200}, "This file cannot be restored: its configuration is larger"),
    ]:
        document = backup_of(PORCH, PORCH | {"name": "Bad", "data_pin": 26} | fault)
        result = await accept(home, await offer_backup(home, hass_client, document))
        assert reason(result).startswith(words)
    assert await set_up_of(home) == before
    assert "no longer here" in reason(await home.submit(result, {"file": "0" * 32}))
