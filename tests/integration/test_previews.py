"""What a restore or an undo says beforehand is what it does."""

import json
import re
from html import unescape

import pytest
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import label_registry as lr
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.api import fitting, library, restoring
from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.texts.changes import Preview
from pixelchain_tools.paths import FIRMWARE
from tests.integration.flows import accept, backup_of, entity_ids, offer_backup, reason, text
from tests.integration.test_own_effects import plain
from tests.rig import BLUE, RED, pwm, refusal, rounds, until
from tests.wled.samples import cfg, output

PARTS = [{"name": "Left", "start": 0, "pixels": 2}, {"name": "Right", "start": 2, "pixels": 2}]
SHELF = {"name": "Shelf", "chip": "lc8812b", "pixels": 4, "data_pin": 4, "segments": PARTS}
DOT = {"name": "Dot", "emitters": "RGB", "values": "AQIDBAUG"}


@pytest.fixture
async def home(make_home):
    return await make_home(("Shelf", "lc8812b", 4, {"segments": PARTS}))


def changes(result):
    return unescape(text(result, "changes"))


async def undo(home):
    """The preview of the newest."""
    result = await home.options("undo")
    return await home.submit(result, {}) if result["step_id"] == "undo" else result


async def test_every_changed_setting_is_listed_and_no_other(home, hass_client):
    clocked = {"name": "Bar", "chip": "sk9822", "pixels": 1, "data_pin": 18, "clock_pin": 19}
    file = backup_of(SHELF, clocked, relay={"pin": 13}, buttons=[{"name": "Wall", "pin": 14}])
    file["config"]["supply_ma"] = 2000
    await accept(home, await offer_backup(home, hass_client, file))
    assert changes(await offer_backup(home, hass_client, file)) == "Nothing changes."

    file = (await Backup.fetch(home.rig.client)).to_document()
    config = file["config"]
    config["relay"]["active_high"] = False
    config["buttons"][0] |= {"kind": "switch", "light": 2}
    config["chains"][0]["segments"][1]["reverse"] = True
    config["chains"][0] |= {"order": "BRG", "skip": 1}
    config["chains"].reverse()
    config["chains"][0]["clock_pin"], config["supply_ma"] = 0, 900
    result = await offer_backup(home, hass_client, file)
    assert changes(result).splitlines() == [
        "**Will change**",
        "- Bar: clock pin: 19 now, 0 afterwards",
        "- Shelf: byte order: GRB now, BRG afterwards; skipped LEDs: 0 now, 1 afterwards",
        "- Right: reversed: no now, yes afterwards",
        "- Wall: kind: button now, switch afterwards; light: Every chain now, Left afterwards",
        "- The relay: active when the pin is high: yes now, no afterwards",
        "- The order of the chains becomes Bar, Shelf",
        "- The power limit: 2000 mA now, 900 mA afterwards",
        "",
        "**Good to know**",
        "- Bar is on GPIO 0, the BOOT button's pin. That button then does nothing, so pairing again, "
        "changing the Wi-Fi and a factory reset need USB",
    ]

    await home.rig.add(name="Meanwhile", data_pin=27)
    await until(lambda: home.state("light.meanwhile"))
    result = await home.submit(result, {})
    assert ("Read it again" in reason(result), "Meanwhile" in changes(result)) == (True, True)
    assert home.state("light.meanwhile")
    assert (await home.submit(result, {}))["type"] == "create_entry"


async def test_an_undo_names_a_pattern_that_was_saved_since_and_can_give_it_back(home, hass_client):
    await accept(
        home, await offer_backup(home, hass_client, backup_of(SHELF) | {"patterns": [DOT]})
    )
    await home.act("pixelchain.set_pixels", "light.shelf", colors=[RED, BLUE], count=4)
    await home.act("pixelchain.save_pattern", "light.shelf", name="Dot")
    result = await undo(home)
    assert changes(result) == "**Will be deleted**\n- The pattern Dot"
    await home.submit(result, {})
    assert "Dot" not in home.state("light.shelf").attributes["effect_list"]
    await home.submit(await undo(home), {})
    await home.act("light.turn_on", "light.shelf", effect="Dot", brightness=255, transition=0)
    assert home.pixels("Shelf") == [RED, BLUE] * 2


async def test_a_chain_that_was_added_again_by_hand_comes_back_as_after_a_plain_undo(hass, home):
    assert await async_setup_component(hass, "scene", {})
    entities, devices = er.async_get(hass), dr.async_get(hass)
    hall, before = ar.async_get(hass).async_create("Hall").id, entity_ids(hass)
    devices.async_update_device(entities.async_get("light.shelf").device_id, area_id=hall)
    left = entities.async_get("light.shelf_left").device_id
    devices.async_update_child_device(
        left, labels={lr.async_get(hass).async_create("Cosy").label_id}
    )
    await home.act("light.turn_on", "light.shelf_left", rgb_color=RED, brightness=255)
    await home.act("light.turn_on", "light.shelf_right", rgb_color=BLUE, brightness=255)
    await home.act("scene.create", scene_id="two", snapshot_entities=["light.shelf"])

    await home.options("remove_chain", {}, {})
    await accept(home, await home.options("add_chain", {"name": "Shelf", "chip": "lc8812b"}))
    await home.submit(await undo(home), {})
    assert entity_ids(hass) == before
    assert devices.async_get(entities.async_get("light.shelf").device_id).area_id == hall
    assert devices.async_get(entities.async_get("light.shelf_left").device_id).labels == {"cosy"}
    await home.act("light.turn_off", "light.shelf")
    await home.act("scene.turn_on", "scene.two")
    assert pwm(home.rig.world.wiring.strips[4])[:4] == [RED, RED, BLUE, BLUE]


async def test_buttons_make_way_and_come_back_and_an_empty_board_has_an_undo(home, hass_client):
    await home.options("remove_chain", {}, {})
    await home.options("add_button", {"name": "Wall", "pin": "4"})
    result = await undo(home)
    assert "with their entities**\n- Wall (button, GPIO 4)" in changes(result)
    await home.submit(result, {})
    assert home.state("light.shelf")
    await home.submit(await undo(home), {})

    buttons = home.entry.runtime_data.data.config["buttons"]
    await home.options("remove_button", {}, {})
    result = await undo(home)
    assert text(result, "step").endswith("removed Wall")
    await home.submit(result, {})
    assert home.entry.runtime_data.data.config["buttons"] == buttons

    await home.options("remove_button", {}, {})
    porch = SHELF | {"name": "Porch", "data_pin": 27}
    await accept(home, await offer_backup(home, hass_client, backup_of(porch)))
    await home.submit(await undo(home), {})
    assert not home.entry.runtime_data.data.chains


@pytest.mark.parametrize("release", rounds([None], [None, "0.2.0"]))
async def test_an_import_that_is_too_large_offers_what_fits(make_home, hass_client, release):
    home = await make_home(runtime="32-bit", release=release)
    file = cfg(output(16, 1000), output(4, 3000, start=1000), hw__led__maxpwr=0)
    result = await offer_backup(home, hass_client, file)
    while not (cut := re.search(r"Küche 2: pixels: 3000 in the set-up, (\d+) on", changes(result))):
        # Such firmware tells only when it is sent the set-up, and then refuses it whole.
        assert fitting.FEATURE not in home.rig.client.description.features
        result = await home.submit(result, {})
    assert not home.entry.runtime_data.data.chains
    assert (await home.submit(result, {}))["type"] == "create_entry"
    assert [c.pixels for c in home.entry.runtime_data.data.chains.values()] == [1000, int(cut[1])]


async def test_a_backup_of_another_model_gets_pins_and_buses_that_this_one_has(
    make_home, hass_client
):
    home = await make_home(model="ESP32-C3")
    clocked = {"chip": "sk9822", "pixels": 1}
    file = backup_of(
        clocked | {"name": "One", "data_pin": 27, "clock_pin": 5},
        clocked | {"name": "Two", "data_pin": 6, "clock_pin": 7},
        SHELF | {"output": "spi"},
    )
    result = await offer_backup(home, hass_client, file)
    assert (result["step_id"], text(result, "wire")) == ("rewire", "the data wire of One")
    result, told = await home.submit(result, {"pin": "3"}), ""
    while result["type"] == "form":
        result, told = await home.submit(result, {}), changes(result)
    assert "Shelf: output: spi in the set-up, auto on this board\n- Left out: Two" in told
    assert [chain.pins for chain in home.entry.runtime_data.data.chains.values()] == [(3, 5), (4,)]


async def test_a_board_takes_back_its_backup_whatever_it_has_saved_since(
    hass, make_home, hass_client
):
    """In the soak, its names are so long that it outgrows a message."""
    home, long = await make_home(), "\N{BRAIN}" * 38
    client = home.rig.client
    for chain in range(rounds(1, 8)):
        parts = [{"name": f"{long}{n}", "start": n, "pixels": 1} for n in range(4)]
        await home.rig.add(pixels=4, name=f"{long}{chain}", segments=parts)
    for name in ("Dot", "Dash"):
        await client.put_pattern(name, "RGB", bytes(6))
    backup = await Backup.fetch(client)
    assert (restoring.briefly(backup.config) != backup.config) == rounds(False, True)
    await client.remove_chain(1)
    for name in ("Dot", "Dash"):
        await client.delete_pattern(name)
    await client.put_saved("effect", "dot", library.pack(plain("#ff0000")))
    for number in range(restoring.MOST_PATTERNS - 1):
        await client.put_pattern(f"P{number}", "RGB", bytes(6))
    await until(lambda: len(home.entry.runtime_data.data.patterns) == 31)
    await client.close()

    result = await offer_backup(home, hass_client, backup.to_bytes())
    assert changes(result).startswith("**Will be deleted**\n- The effect dot\n- The pattern P30\n")
    assert (await home.submit(result, {}))["type"] == "create_entry"
    now = await Backup.fetch(home.entry.runtime_data.client)
    assert (now.config, len(now.patterns)) == (backup.config, restoring.MOST_PATTERNS)
    assert all(long in state.name for state in hass.states.async_all("light"))


@pytest.mark.parametrize("segments", rounds([24], [0, 8, 24]))
async def test_a_full_classic_esp32_takes_back_its_backup(make_home, hass_client, segments):
    parts = [{"name": f"Stair {n}", "start": 2 * n, "pixels": 2} for n in range(segments)]
    home = await make_home(("Hall", "lc8812b", 48, {"segments": parts}), runtime="32-bit")
    client = home.rig.client
    pixels = (await refusal(home.rig.edit(1, pixels=4000))).details["fits_pixels"]
    await home.rig.edit(1, pixels=pixels)
    await client.put_pattern("Long", "RGB", bytes(range(6)) * pixels)
    backup = await Backup.fetch(client)
    await client.put_pattern("Long", "RGB", bytes(6))
    await home.rig.edit(1, name="Porch", order="BRG")
    await client.close()
    await until(lambda: home.entry.runtime_data.data.chains[1].name == "Porch")

    result = await offer_backup(home, hass_client, backup.to_bytes())
    assert reason(result) == ""
    assert changes(result).startswith("**Will be overwritten by another of the same name**\n- The")
    assert (await home.submit(result, {}))["type"] == "create_entry"
    assert await Backup.fetch(home.entry.runtime_data.client) == backup


def test_the_limits_that_a_restore_goes_by_are_the_firmwares():
    source = "".join(path.read_text() for path in FIRMWARE.rglob("*.py"))
    assert f"MAX_PATTERNS = const({restoring.MOST_PATTERNS})" in source
    assert f"MOST_OF_A_KIND = const({library.MOST_OF_A_KIND})" in source


async def test_a_bad_file_is_refused_with_its_cause_and_the_part_that_has_it(home, hass_client):
    before, good = await Backup.fetch(home.rig.client), backup_of(SHELF) | {"patterns": [DOT]}
    effect = {"name": "Odd", "definition": {"version": 1, "layers": 5}}
    for file, words in [
        (backup_of(SHELF | {"name": "Hall \ud83d"}), 'This file cannot be restored: "Hall \ufffd"'),
        (good | {"presets": [{"name": "A", "fields": {"\udc00": 1}}]}, "This file cannot be"),
        (json.dumps(good | {"note": "x" * 5_000_000}).encode(), "This file is larger than 4 MB"),
        (good | {"effects": [effect]}, "Odd: layers must be"),
        (good | {"palettes": [{"name": "Pale", "colors": []}]}, "Pale: colors must be"),
        (
            good | {"patterns": [DOT | {"values": "A"}]},
            "This file cannot be restored: its pattern Dot",
        ),
        (backup_of(SHELF, buttons=[{"name": "Wall", "pin": 13, "kind": 1}]), "Wall: kind must be"),
        (backup_of(SHELF, buttons=[{"name": "Wall", "pin": 4}]), "Wall: GPIO 4 is already used"),
        (backup_of(SHELF, relay=[]), "relay is missing from the backup, or has"),
        (backup_of(SHELF, relay={"pin": 4}), "relay: GPIO 4 is already used by Shelf"),
    ]:
        result = await accept(home, await offer_backup(home, hass_client, file))
        assert reason(result).startswith(words)
        assert await Backup.fetch(home.rig.client) == before
    assert not home.entry.runtime_data.keeper.copy.undos


async def test_a_backup_beyond_the_limits_of_every_board_offers_what_fits(home, hass_client):
    porch = {"name": "Porch", "chip": "lc8812b", "pixels": 40, "data_pin": 27}
    steps = [{"name": f"S{n}", "start": n, "pixels": 1} for n in range(33)]
    pins = (4, 5, 13, 14, 16, 17, 18, 19, 21)
    far = [*PARTS, {"name": "Far", "start": 19_000, "pixels": 1000}]
    for file, words in [
        (backup_of(porch | {"segments": steps}), "Left out: Segments of Porch: S32\n"),
        (backup_of(*(porch | {"name": f"C{p}", "data_pin": p} for p in pins)), "Left out: C21"),
        (backup_of(porch, buttons=[{"name": f"B{p}", "pin": p} for p in pins]), "B21"),
        (backup_of(SHELF | {"pixels": 20_000, "segments": far}, porch), "Segments of Shelf: Far"),
    ]:
        result = await offer_backup(home, hass_client, file)
        assert reason(result) == ""
        assert words in changes(result).split("**")[2]
    assert (await home.submit(result, {}))["type"] == "create_entry"
    assert [chain.pixels for chain in home.entry.runtime_data.data.chains.values()] == [4056, 40]


def test_only_a_new_loss_calls_for_another_look():
    shown = Preview({"goes": ["Desk"]})
    for heading, takes in {"comes": False, "shows_again": False, "goes": True}.items():
        assert Preview({"goes": ["Desk"], heading: ["Shelf"]}).takes_more_than(shown) == takes
