"""The relay and the buttons, from their forms to the pins and the events."""

import asyncio
from html import unescape

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from custom_components.pixelchain.api import RefusedError
from tests.firmware.test_controls import push
from tests.integration.flows import (
    accept,
    backup_of,
    offer_backup,
    offered,
    reason,
    suggested,
    text,
)
from tests.integration.home import HAS_2026_11
from tests.integration.shelves import LEFT, RIGHT, SHELF, shelf
from tests.rig import RED, pwm, until

RELAY, BUTTON = 26, 27


async def flip(home):
    before, pins = home.state("event.board_wall").state, home.rig.world.pins
    (pins.release if pins.is_pressed(BUTTON) else pins.press)(BUTTON)
    await until(lambda: home.state("event.board_wall").state != before)
    await home.rig.settle()


async def test_the_relay_follows_the_lights_until_it_is_taken_away(home):
    pins, coordinator = home.rig.world.pins, home.entry.runtime_data
    form = await home.options("relay")
    assert not {"0", "1", "3", "4"} & set(offered(form, "pin"))
    assert (await accept(home, form))["type"] == "create_entry"
    assert not coordinator.data.config.get("relay")

    await home.options("relay", {"pin": str(RELAY), "active_high": False, "off_delay_s": 0.1})
    relay = dict(coordinator.data.config["relay"])
    await accept(home, await home.options("relay"))
    assert coordinator.data.config["relay"] == relay
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255)
    await until(lambda: (pins.level(RELAY), home.pixels()[0]) == (0, RED))
    await home.act("light.turn_off", "light.desk")
    await until(lambda: pins.level(RELAY) == 1)
    assert str(RELAY) not in offered(await home.options("add_chain", {}), "data_pin")

    assert "settle_ms must be" in reason(await home.options("relay", {"settle_ms": 0.5}))
    await home.options("relay", {"pin": "none"})
    assert not coordinator.data.config.get("relay")


async def test_a_switch_works_its_light_and_is_an_event(make_home):
    home = await make_home(shelf())
    wall = {"name": "Wall", "pin": str(BUTTON), "kind": "switch", "light": "2"}
    await home.options("add_button", wall)
    await flip(home)
    assert home.state("event.board_wall").attributes["event_type"] == "press"
    assert [home.state(light).state for light in (LEFT, RIGHT)] == ["on", "off"]

    form = await home.options("edit_button")
    await home.submit(form, suggested(form["data_schema"]) | {"name": "Door", "light": "all"})
    assert home.state("event.board_wall").name == "Board Door"
    await home.act("light.turn_on", SHELF, effect="Sunrise", brightness=255)
    await flip(home)
    assert home.state(SHELF).state == "off"
    await flip(home)  # In the evening, it must not start the sunrise again.
    await until(lambda: all(max(pixel) > 200 for pixel in home.pixels("Shelf")))

    assert "already taken" in reason(await home.options("add_button", {"name": "Door"}))
    await accept(home, await home.options("remove_button"))
    assert home.hass.states.async_entity_ids("event") == []


async def test_a_double_press_steps_through_presets_and_a_hold_chooses_one(make_home):
    home = await make_home(("Desk", "ws2812b", 3), ("Whites", "lc8812wwa", 3))
    for name, effect in {"Über": "Fire", "äther": "Candle", "B": "Rainbow", "a": "Breathe"}.items():
        await home.act("pixelchain.save_preset", "light.desk", name=name, effect=effect)
    wall = {"name": "Wall", "pin": str(BUTTON), "light": "2"}
    await home.options("add_button", wall | {"double_press": "next_preset", "hold": "preset:Über"})
    (stored,) = home.entry.runtime_data.data.config["buttons"]
    assert (stored["double_press"], stored["hold"]) == ("next_preset", {"preset": "Über"})

    async def gesture(event):
        before = home.state("event.board_wall").state
        if event == "hold":
            home.rig.world.pins.press(BUTTON)
        else:
            await push(home.rig, BUTTON, times=2)
        await until(lambda: home.state("event.board_wall").state != before)
        assert home.state("event.board_wall").attributes["event_type"] == event
        await home.rig.world.pins.play(BUTTON, False)
        await home.rig.settle()
        return home.state("light.whites").attributes["effect"]

    listed = home.state("light.whites").attributes["effect_list"][-3:]
    assert listed == ["a", "äther", "Über"]
    assert [await gesture("double_press") for _ in range(4)] == [*listed, "a"]
    assert await gesture("hold") == "Über"
    await until(lambda: any(map(any, home.pixels("Whites"))))

    await home.act("pixelchain.delete_preset", "light.desk", name="Über")
    await home.act("light.turn_on", "light.whites", effect="a")
    assert await gesture("hold") == "a"
    await accept(home, await home.options("edit_button"))
    assert home.entry.runtime_data.data.config["buttons"] == [stored]
    await home.act("pixelchain.save_playlist", "light.desk", name="Show", steps=["a", "äther"])
    await home.options("edit_button", {"hold": "preset:Show"})
    assert await gesture("hold") == "Show"
    before = home.state("light.whites").attributes["brightness"]
    for direction in ("down", "stop"):
        await home.act("pixelchain.dim", "light.whites", direction=direction)
    assert home.state("light.whites").attributes["brightness"] < before
    assert home.state("light.whites").attributes["effect"] == "Show"
    await home.options("edit_button", {"double_press": "default", "hold": "default"})
    assert not home.entry.runtime_data.data.config["buttons"][0].keys() & {"double_press", "hold"}


CHOOSER = {"id": 2, "name": "Wall", "pin": BUTTON, "hold": {"preset": "Evening"}}
DESK = {"id": 1, "name": "Desk", "chip": "ws2812b", "pixels": 3, "data_pin": 4}


async def test_a_restore_tells_of_a_buttons_presets_and_brings_them(home, hass_client):
    await home.options("add_button", {"name": "Wall", "pin": str(BUTTON)})
    result = await offer_backup(home, hass_client, backup_of(DESK, buttons=[CHOOSER], next_id=3))
    assert "hold: Dim now, Preset: Evening afterwards" in unescape(text(result, "changes"))
    await home.submit(result, {})
    assert home.entry.runtime_data.data.config["buttons"][0]["hold"] == CHOOSER["hold"]
    with pytest.raises(RefusedError, match="Wall: hold must be next_preset"):
        await home.entry.runtime_data.client.set_buttons([CHOOSER | {"hold": "Evening"}])


async def test_older_firmware_is_asked_to_update_for_dimming_and_presets(make_home, hass_client):
    home = await make_home(("Desk", "ws2812b", 3), release="0.2.0")
    with pytest.raises(HomeAssistantError, match="needs newer firmware"):
        await home.act("pixelchain.dim", "light.desk", direction="up")
    assert "needs newer firmware" in reason(
        await home.options("add_button", {"hold": "next_preset"})
    )
    result = await offer_backup(home, hass_client, backup_of(DESK, buttons=[CHOOSER], next_id=3))
    assert "Wall chooses presets" in reason(result)


@pytest.mark.parametrize("release", [None, "0.2.0"])
async def test_each_gesture_fires_each_kind_of_automation_once(hass, make_home, release):
    home = await make_home(shelf(), release=release)
    await home.options("add_button", {"name": "Wall", "pin": str(BUTTON)})
    own, standard = ({"entity_id": f"event.board_{name}"} for name in ("wall", "wall_button"))
    triggers = {"any": {"trigger": "state", **own}}
    for name in ("press", "double_press", "hold"):
        triggers[name] = {
            "trigger": "event.received",
            "target": own,
            "options": {"event_type": name},
        }
    wanted = [["any", "press"], ["any", "double_press"], ["any", "hold"]]
    if HAS_2026_11:
        device = {"device_id": er.async_get(hass).async_get(standard["entity_id"]).device_id}
        pressed = {"trigger": "button.pressed", "target": standard}
        triggers |= {"pressed": pressed, "twice": pressed | {"options": {"press_count": 2}}}
        triggers["held"] = {"trigger": "button.held", "target": device}
        triggers["ended"] = {"trigger": "button.hold_ended", "target": standard}
        more = ["pressed"], ["twice"], ["held"] + ["ended"] * (not release)
        wanted = [old + new for old, new in zip(wanted, more, strict=True)]
    fired = async_mock_service(hass, "test", "note")
    automations = [
        {"triggers": [trigger], "actions": [{"action": "test.note", "data": {"name": name}}]}
        for name, trigger in triggers.items()
    ]
    assert await async_setup_component(hass, "automation", {"automation": automations})
    press, hold = [True, False], [*[True] * 30, False]  # A step takes at least 26 ms.
    for gesture, names in zip((press, press * 2, hold), wanted, strict=True):
        await home.rig.world.pins.play(BUTTON, *gesture)
        await until(lambda names=names: len(fired) >= len(names))
        await asyncio.sleep(0.1)
        assert sorted(call.data["name"] for call in fired) == sorted(names)
        fired.clear()


async def test_four_buttons_fit_with_the_form_untouched(hass, home, hass_client):
    for _ in range(4):
        assert (await accept(home, await home.options("add_button")))["type"] == "create_entry"
    assert len(hass.states.async_entity_ids("event")) == 8
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert "add_button" not in menu["menu_options"]
    five = backup_of(buttons=[{"name": str(pin), "pin": pin} for pin in range(32, 37)])
    result = await offer_backup(home, hass_client, five)
    assert "36 (button, GPIO 36)" in result["description_placeholders"]["changes"].split("\n\n")[0]
    assert (await accept(home, result))["type"] == "create_entry"
    assert [each["pin"] for each in home.entry.runtime_data.data.config["buttons"]] == [
        *range(32, 36)
    ]


async def test_leds_get_the_boot_buttons_pin_after_a_warning(home):
    result = await home.options("add_chain", {"name": "Octa"})
    form = suggested(result["data_schema"]) | {"data_pin": "0"}
    result = await home.submit(result, form)
    assert "that button does nothing" in reason(result)
    await home.submit(result, form)
    await home.act("light.turn_on", "light.octa", rgb_color=RED, brightness=255, transition=0)
    assert pwm(home.rig.world.wiring.strips[0])[0][0] > 0
