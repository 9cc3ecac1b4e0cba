"""Own effects, palettes and presets, through actions, scenes, backups and the studio's commands."""

import asyncio
from base64 import b64decode

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.web import trial
from pixelchain_tools.effects_table import compile_effect
from tests.effects import effect
from tests.rig import BLUE, DARK, GREEN, RED, until

DESK, PALETTE = "light.desk", "select.desk_palette"
CHAINS = [("Desk", "lc8812b", 4), ("Shelf", "lc8812wwa", 4)]


def plain(color, **fields):
    return effect({"type": "fill"}, palette=[color, color], **fields)


async def shows(home, color, name="Desk"):
    await until(lambda: set(home.pixels(name)) == {color})


async def get_effect(hass, name):
    data = {"entity_id": DESK, "name": name}
    response = await hass.services.async_call(
        "pixelchain", "get_effect", data, blocking=True, return_response=True
    )
    return response[DESK]


def listed(home, entity_id=DESK):
    return home.state(entity_id).attributes["effect_list"]


async def test_an_effect_is_copied_changed_saved_run_and_deleted(hass, make_home):
    home = await make_home(*CHAINS)
    got = await get_effect(hass, "colour loop")
    assert got["name"] == "Color loop"
    definition = got["definition"] | {"palette": ["red", [255, 0, 0]]}
    await home.act(
        "pixelchain.save_effect", [DESK, "light.shelf"], name="Mine", definition=definition
    )
    assert ("Mine" in listed(home), "Mine" in listed(home, "light.shelf")) == (True, False)
    await home.act("light.turn_on", DESK, effect="mine", brightness=255)
    await shows(home, RED)
    assert home.state(DESK).attributes["effect"] == "Mine"
    text = "version: 1\npalette: [blue, blue]\nlayers:\n\xa0\xa0- type: fill"
    await home.act("pixelchain.save_effect", DESK, name="Mine", definition=text)
    await shows(home, BLUE)
    assert (await get_effect(hass, "Mine"))["definition"]["palette"] == ["#0000ff"] * 2
    assert "Mine" in listed(home, "light.shelf")
    await home.act("pixelchain.delete_effect", DESK, name="Mine")
    assert "Mine" not in listed(home)
    assert home.state(DESK).attributes["effect"] == "off"

    for action, data, words in (
        (
            "save_effect",
            {"definition": effect({"type": "fill"}, {"type": "ramp", "size": "x"})},
            "Layer 2: size must be a number",
        ),
        ("save_effect", {"definition": {"layers": []}}, "^Desk: version must be 1"),
        ("save_effect", {"definition": "a: ["}, "not valid YAML"),
        ("save_effect", {"definition": effect(*[{"type": "fill"}] * 200)}, "1 to 5 layers"),
        ("save_effect", {"definition": effect({"type": "x" * 5000})}, "shorter: at most 3,000"),
        ("save_effect", {"definition": "- red\n" * 5000}, "too long.* 20000 characters"),
        ("save_effect", {"definition": plain("red"), "name": "Fire"}, "Fire is already taken"),
        ("save_effect", {"definition": plain("reed")}, "^Desk: palette must be a colour"),
        ("save_effect", {"definition": "a: &a [1]\nb: *a"}, "aliases are not allowed"),
        ("save_palette", {"colors": ["red"]}, "2 to 16"),
        ("delete_effect", {"name": "Fire"}, "no own effect Fire"),
    ):
        with pytest.raises(ServiceValidationError, match=words):
            await home.act(f"pixelchain.{action}", DESK, **{"name": "Bad"} | data)
    with pytest.raises(ServiceValidationError, match="no built-in or own effect Mine"):
        await get_effect(hass, "Mine")


async def test_a_preset_with_an_own_palette_serves_scenes_and_other_chips(hass, make_home):
    home = await make_home(*CHAINS)
    assert await async_setup_component(hass, "scene", {})
    await home.act("pixelchain.save_palette", DESK, name="Greens", colors="lime, #00ff00")
    await home.act("pixelchain.set_effect", DESK, effect="Flow", palette="greens", brightness=255)
    await shows(home, GREEN)
    assert home.state(PALETTE).state == "Greens"
    await home.act("pixelchain.save_preset", DESK, name="Evening", speed=7, color="blue")

    async def spoil():
        await home.act("pixelchain.set_effect", DESK, effect="Fire", palette="ice", speed=90)

    await spoil()
    await home.act("light.turn_on", [DESK, "light.shelf"], effect="Evening")
    await shows(home, GREEN)
    assert [home.state(e).attributes["effect"] for e in (DESK, "light.shelf")] == ["Evening"] * 2
    await home.act("scene.create", scene_id="before", snapshot_entities=[DESK])
    await spoil()
    assert home.state(DESK).attributes["effect"] == "Fire"
    await home.act("scene.turn_on", "scene.before")
    await shows(home, GREEN)
    assert home.state("number.desk_effect_speed").state == "7"
    await home.act("select.select_option", PALETTE, option="fire")
    assert home.state(DESK).attributes["effect"] == "Flow"
    await home.act("pixelchain.delete_palette", DESK, name="Greens")
    await home.act("light.turn_on", DESK, effect="evening")  # As a voice assistant hears it.
    assert home.state(PALETTE).state == "auto"
    await home.act("pixelchain.delete_preset", DESK, name="evening")
    assert "Evening" not in listed(home)


async def test_they_are_in_home_assistants_copy_and_restore_to_another_board(home, make_rig):
    await home.act("pixelchain.save_effect", DESK, name="Mine", definition=plain("red"))
    await home.act("pixelchain.save_palette", DESK, name="Warm", colors=[1800, "red"])
    await home.act("pixelchain.save_preset", DESK, name="Both", effect="Mine", palette="Warm")
    coordinator = home.entry.runtime_data
    fetched = await Backup.fetch(coordinator.client)
    assert fetched.extras["palettes"] == [{"name": "Warm", "colors": [1800, "#ff0000"]}]
    await until(lambda: coordinator.keeper.copy.backup == fetched)
    other = await make_rig()
    await Backup.from_bytes(fetched.to_bytes()).restore(other.client)
    assert len(other.client.snapshot.library.entries) == 3
    assert other.client.snapshot.library == coordinator.data.library


async def test_the_studio_tries_saves_and_puts_the_light_back(
    make_home, hass_ws_client, hass_read_only_access_token, monkeypatch
):
    monkeypatch.setattr(trial, "RENEWAL_S", 0.2)
    home = await make_home(*CHAINS)
    page = await hass_ws_client()

    async def ask(command, socket=page, **fields):
        message = {"type": f"pixelchain/effects/{command}", "entity_id": DESK, **fields}
        await socket.send_json_auto_id(message)
        reply = await socket.receive_json()
        return reply["result"] if reply["success"] else reply["error"]["code"]

    guest = await hass_ws_client(access_token=hass_read_only_access_token)
    assert await ask("trial", guest) == "unauthorized"
    assert await ask("try", definition=plain("red")) == "home_assistant_error"
    await ask("trial")
    read = {"definition": plain("#ff0000")}
    answer = await ask("try", definition=plain("red"), brightness=255)
    assert b64decode(answer.pop("compiled")).endswith(compile_effect(read["definition"])[0])
    assert answer == read
    await shows(home, RED)
    error = (await ask("try", definition=effect({"type": "noise", "seed": 999})))["error"]
    assert (error["layer"], error["field"]) == (1, "seed")
    assert error["message"] == "Layer 1: seed must be a number from 0 to 255"
    assert home.state(DESK).state == "off"
    await home.rig.edit(1, reverse=True)  # It ends a trial, as a restart would.
    await asyncio.sleep(0.05)
    await shows(home, RED)
    await home.act("light.turn_off", DESK)
    assert (await page.receive_json())["event"] == {"ended": "turned_off"}
    await asyncio.sleep(0.5)
    await shows(home, DARK)
    await ask("try", definition=plain("red"), brightness=255)
    await shows(home, RED)
    assert await ask("save", name=" Mine ", definition=plain("red")) == {"name": "Mine"}
    assert await ask("save", name="MINE", definition=plain("blue")) == {"exists": "Mine"}
    await until(lambda: home.entry.runtime_data.keeper.copy.backup.extras)
    offered, red = await ask("list"), ["#ff0000"] * 2
    assert offered["effects"][-1] == {"name": "Mine", "id": "own:Mine", "own": True, "palette": red}
    assert (len(offered["effects"]), offered["palettes"][0]["colors"][0]) == (65, "#00ff60")
    assert (await ask("get", name="Mine"))["definition"] == plain("#ff0000")
    await page.close()
    await shows(home, DARK)


async def test_older_firmware_is_named_as_the_cause(hass, make_home):
    home = await make_home(("Desk", "sk9822", 6), release="0.1.0")
    with pytest.raises(HomeAssistantError, match="get_effect needs newer firmware"):
        await get_effect(hass, "Fire")
    for action, data in (
        ("save_effect", {"definition": plain("red")}),
        ("save_palette", {"colors": ["red", "blue"]}),
        *((f"delete_{kind}", {}) for kind in ("effect", "palette", "preset")),
        ("save_preset", {}),
    ):
        with pytest.raises(HomeAssistantError, match=f"{action} needs newer firmware.* Board"):
            await home.act(f"pixelchain.{action}", DESK, name="Mine", **data)
