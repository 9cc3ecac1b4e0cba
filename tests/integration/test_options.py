"""Chains, segments, the wizard and backups in the UI."""

import json
import re

import pytest
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.pixelchain import async_remove_config_entry_device
from custom_components.pixelchain.api.backup import Backup
from tests.integration.flows import accept, offer_backup, offered, reason, suggested
from tests.rig import DARK, RED, pwm, until

SHELF = {"name": "Shelf", "chip": "lc8812b", "pixels": 4.0}
DESK = {"name": "Desk", "chip": "sk9822", "pixels": 6}
DESK_PINS = {"data_pin": "4", "clock_pin": "13", "advanced": {}}


async def test_the_forms_offer_what_the_board_has_and_show_the_worst_case(make_home):
    home = await make_home(("Desk", "sk9822", 6), model="ESP32-C3")
    result = await home.options("add_chain")
    assert set(offered(result, "chip")) == set(home.rig.client.description.chips)
    result = await home.submit(result, SHELF | {"pixels": 100})
    assert offered(result, "data_pin") == ["3", "4", "5", "6", "7", "10", "2", "8", "9"]
    assert "clock_pin" not in result["data_schema"].schema
    assert result["description_placeholders"]["worst_ma"] == "3650"


async def test_a_new_chain_is_a_device_with_a_light(hass, home):
    advanced = {"order": "RGB", "gain_red": 50, "ddp": True, "dimming": "uniform"}
    result = await home.options(
        "add_chain", SHELF, {"data_pin": "27", "supply_ma": 900, "advanced": advanced}
    )
    assert result["reason"] == "chain_added"
    await home.act("light.turn_on", "light.shelf", rgb_color=RED, brightness=255)
    assert pwm(home.rig.world.wiring.strips[27]) == [(0, 127, 0)] * 4  # The strip is really GRB.
    assert home.rig.client.snapshot.supply_ma == 900
    devices = dr.async_get(hass)
    device = devices.async_get(er.async_get(hass).async_get("light.shelf").device_id)
    assert (device.name, devices.async_get(device.via_device_id).model) == ("Shelf", "ESP32")
    assert home.state("binary_sensor.shelf_stream").state == "off"
    assert set(home.entry.data) == {"host", "port", "api_key"}
    assert home.entry.options == {}


async def test_a_refusal_returns_to_the_page_that_can_mend_it(home):
    result = await home.options(
        "add_chain", SHELF | {"name": "desk"}, {"data_pin": "27", "advanced": {}}
    )
    assert (result["step_id"], reason(result)) == ("chain", "The name Desk is already taken")
    result = await home.submit(
        result, DESK | {"name": "Two"}, {"data_pin": "27", "clock_pin": "27", "advanced": {}}
    )
    assert (result["step_id"], reason(result)) == ("wiring", "GPIO 27 is already used by Two")
    assert suggested(result["data_schema"])["data_pin"] == "27"


async def test_an_edit_that_changes_nothing_changes_nothing(make_home):
    settings = {
        "order": "GBR",
        "gains": [90, 80, 70],
        "clock_hz": 2_500_000,
        "budget_ma": 700,
        "ddp": True,
    }
    home = await make_home(("Desk", "sk9822", 6, settings), ("Other", "lc8812b", 1))
    before = home.rig.client.snapshot.chains[1].settings
    result = await home.options("edit_chain", {"which": "1"})
    result = await home.submit(result, suggested(result["data_schema"]))
    result = await home.submit(result, suggested(result["data_schema"]))
    assert result["type"] == "create_entry"
    assert (await home.rig.client.request("get"))["config"]["chains"][0] == before


async def test_the_light_survives_a_rename_and_a_new_chip(hass, make_home):
    home = await make_home(("Desk", "sk9822", 6, {"ddp": True}))
    before = er.async_get(hass).async_get("light.desk")
    await home.options(
        "edit_chain",
        {"name": "Büro 🎄", "chip": "lc8812wwa", "pixels": 9},
        {"data_pin": "4", "advanced": {}},
    )
    after = er.async_get(hass).async_get("light.desk")
    assert (after.id, after.unique_id) == (before.id, before.unique_id)
    attributes = home.state("light.desk").attributes
    assert (attributes["friendly_name"], attributes["supported_color_modes"]) == (
        "Büro 🎄",
        ["color_temp"],
    )
    assert home.state("binary_sensor.desk_stream") is None


async def test_removing_a_chain_removes_its_device_and_entities(hass, make_home):
    home = await make_home(("Desk", "sk9822", 6), ("Other", "lc8812b", 1))
    await home.act("light.turn_on", "light.desk")
    await home.options("remove_chain", {"which": "1"}, {})
    await home.rig.settle()
    assert set(home.pixels()) == {DARK}
    assert not [entity_id for entity_id in hass.states.async_entity_ids() if "desk" in entity_id]

    devices = {
        d.name: d
        for d in dr.async_entries_for_config_entry(dr.async_get(hass), home.entry.entry_id)
    }
    assert set(devices) == {"Board", "Other"}
    assert not await async_remove_config_entry_device(hass, home.entry, devices["Board"])


async def test_segments_are_added_edited_and_removed(home):
    result = await home.options("add_segment")
    assert suggested(result["data_schema"]).items() >= {"start": 0, "pixels": 6}.items()
    await home.submit(result, {"name": "Left", "start": 0, "pixels": 2})
    result = await home.options("add_segment", {"name": "Right", "start": 1, "pixels": 3})
    assert reason(result) == "The segment Right overlaps Left"
    await home.submit(result, {"name": "Right", "start": 2, "pixels": 3})

    await home.options("edit_segment", {"which": "2"}, {"name": "Near", "start": 0, "pixels": 1})
    await home.act("light.turn_on", "light.desk_left", rgb_color=RED, brightness=255)
    assert home.pixels()[:2] == [RED, DARK]
    assert home.state("light.desk_left").name == "Near"
    assert home.state("select.desk_left_palette").name == "Near Palette"

    await home.options("remove_segment", {"which": "2"}, {})
    assert (home.state("light.desk_left"), home.state("select.desk_left_palette")) == (None, None)
    assert home.state("light.desk_right")


async def test_the_supply(home):
    result = await home.options("supply", {"supply_ma": 3})
    assert "7 mA that the LEDs draw while dark" in reason(result)
    await home.submit(result, {"supply_ma": 100})
    await home.act("light.turn_on", "light.desk", brightness=255)
    assert 95 < home.strips["Desk"].draw_ma() <= 100
    await home.options("supply", {"no_limit": True})
    await until(lambda: home.strips["Desk"].draw_ma() > 150)


async def test_the_options_say_when_the_board_or_the_chain_is_gone(hass, home):
    result = await home.options("add_segment")
    await home.rig.client.request("remove_chain", chain_id=1)
    await until(lambda: not home.state("light.desk"))
    assert (await home.submit(result, {"name": "x", "start": 0, "pixels": 1}))["reason"] == "gone"
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert {"add_chain", "undo", "restore", "rotate_key"} <= set(menu["menu_options"])
    assert not {"edit_chain", "add_segment", "backup"} & set(menu["menu_options"])
    await hass.config_entries.async_unload(home.entry.entry_id)
    assert (await home.submit(menu, {"next_step_id": "add_chain"}))["reason"] == "unavailable"
    assert (await hass.config_entries.options.async_init(home.entry.entry_id))[
        "reason"
    ] == "unavailable"


@pytest.mark.parametrize(
    ("chip", "length", "order"),
    [
        ("lc8812b", 137, "GRB"),
        ("lc8812wwa", 7, "CAW"),
        ("sk9822", 1200, "BGR"),
        ("sk6812_rgbw", 30, "GRBW"),
        ("fw1906", 4, "GRBCW"),
    ],
)
async def test_the_wizard_finds_the_order_and_the_length_from_what_is_seen(
    make_home, chip, length, order
):
    wrong = {"order": order[::-1], "strip_length": length, "budget_ma": 40}
    home = await make_home(("Strip", chip, 10, wrong))
    strip, result = home.strips["Strip"], await home.options("wizard")
    while result["step_id"] != "wizard_result":
        await home.rig.settle()
        lit = [pixel for pixel in strip.pixels() if any(pixel.pwm)]
        assert strip.draw_ma() - length * strip.sheet.idle_ma <= 40
        if result["step_id"] == "wizard_color":
            answer = {"seen": strip.emitters[lit[0].pwm.index(max(lit[0].pwm))]}
        else:
            answer = {"lit": len(lit)}
        result = await home.submit(result, answer)
    assert home.rig.client.snapshot.chains[1].pixels == 10
    await home.rig.edit(1, budget_ma=None)
    assert (await home.submit(result, {}))["type"] == "create_entry"
    await home.rig.settle()
    settings = home.rig.client.snapshot.chains[1].settings
    assert (settings["order"], settings["pixels"]) == (order, length)
    assert not any(map(any, pwm(strip)))


async def test_giving_up_the_wizard_brings_the_light_back(hass, home):
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255)
    result = await home.options("wizard")
    await until(lambda: home.pixels() != [RED] * 6)
    assert (await home.submit(result, {"seen": "nothing"}))["reason"] == "nothing_lit"
    await until(lambda: home.pixels() == [RED] * 6)
    result = await home.options("wizard", {"seen": "blue"}, {"seen": "green"}, *[{"lit": 0}] * 3)
    assert result["reason"] == "nothing_lit"


async def test_a_backup_is_downloaded_by_admins_and_restored(
    hass, home, hass_client, hass_read_only_access_token
):
    await home.act("light.turn_on", "light.desk")
    await home.act("pixelchain.save_pattern", "light.desk", name="Mine")
    link = (await home.options("backup"))["description_placeholders"]["link_start"]
    path = re.search('href="([^?]*)', link)[1]
    assert (await (await hass_client(hass_read_only_access_token)).get(path)).status == 401
    assert (await (await hass_client()).get(path + "x")).status == 404
    content = await (await (await hass_client()).get(path)).read()
    assert home.rig.board.key.encode() not in content

    await home.act("pixelchain.delete_pattern", "light.desk", name="Mine")
    await home.options("remove_chain", {"which": "1"}, {})
    result = await accept(
        home, await offer_backup(home, hass_client, content.decode().encode("utf-16"))
    )
    assert result["type"] == "create_entry"
    assert "Mine" in home.state("light.desk").attributes["effect_list"]


async def test_a_backup_that_cannot_be_restored_changes_nothing(home, hass_client):
    await home.act("light.turn_on", "light.desk")
    await home.act("pixelchain.save_pattern", "light.desk", name="Mine")
    before = await Backup.fetch(home.rig.client)
    good = json.loads(before.to_bytes())
    other = [{"name": name, "emitters": "RGB", "values": "AQIDBAUG"} for name in ("Mine", "New")]
    bad_pin = good["config"] | {"relay": {"pin": 4}}
    for content, words in [
        (before.to_bytes()[:200], "it is cut off"),
        (b" ", "it is empty"),
        (b"<html>", "it is not JSON"),
        (b'{\n"a" 1}', "a mistake in line 2, near column 5"),
        ('{"name": "é"}'.encode("cp1252"), "UTF-8"),
        (good | {"version": 2}, "format version 2"),
        (good | {"patterns": [{"name": 1}]}, "it has a bad name"),
        (good | {"patterns": [other[0] | {"values": ""}]}, "empty"),
        (good | {"patterns": other, "config": bad_pin}, "GPIO 4 is already used by Desk"),
    ]:
        assert words in reason(await accept(home, await offer_backup(home, hass_client, content)))
        assert await Backup.fetch(home.rig.client) == before


async def test_replacing_the_key(hass, home):
    old = home.rig.board.key
    result = await home.options("rotate_key", {})
    assert result["description_placeholders"]["key"] == home.rig.board.key != old
    assert home.entry.data["api_key"] == home.rig.board.key
    assert await hass.config_entries.async_reload(home.entry.entry_id)

    home.rig.world.flash_full = True
    assert "flash memory is full" in reason(await home.options("rotate_key", {}))
    assert await hass.config_entries.async_reload(home.entry.entry_id)
    assert set(home.entry.data) == {"host", "port", "api_key"}


async def test_a_power_cut_while_the_key_is_replaced_locks_nobody_out(home):
    await until(lambda: (home.rig.world.flash / "state.json").exists())
    home.rig.world.flash_log.clear()
    await home.options("rotate_key", {})
    old = home.rig.board.key
    # At its last step, when the new key is stored and no reply has left.
    home.rig.world.cut_power_in = len(home.rig.world.flash_log) - 1
    assert "Cannot reach" in reason(await home.options("rotate_key", {}))
    await home.until_state("light.desk", "unavailable")
    await home.rig.board.until_off()
    await home.rig.start()
    await home.until_state("light.desk", "off")
    assert home.entry.data["api_key"] == home.rig.board.key != old
