"""A light that is joined from chains and segments of two controllers."""

import asyncio
import time
from types import SimpleNamespace

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.joins.editing import async_put
from custom_components.pixelchain.lighting import due
from custom_components.pixelchain.lighting.joins import part_for
from tests.integration.home import HAS_2026_11
from tests.rig import BLUE, DARK, GREEN, RED, rounds, until

COVE, JOIN_ID = "light.cove", 7
FULL = {"brightness": 255, "transition": 0}


def wanted(home, name, **laid):
    board = home.entry.runtime_data
    chain, place = next(each for each in board.places.values() if each[1].name == name)
    return board, place.id, part_for(chain, place, **laid)


@pytest.fixture
async def cove(make_home):
    """Left has 6 LEDs. On another board, the first 4 of Right's 6 follow it backwards."""
    left = await make_home(("Left", "lc8812b", 6))
    arm = {"segments": [{"name": "Arm", "start": 0, "pixels": 4}]}
    right = await make_home(("Right", "lc8812b", 6, arm))
    parts = [wanted(left, "Left"), wanted(right, "Arm", reverse=True)]
    await async_put(left.hass, JOIN_ID, "Cove", parts)
    await left.until_state(COVE, "off")

    def pixels():
        return left.pixels("Left") + right.pixels("Right")[3::-1]

    async def shows(expected):
        await until(lambda: pixels() == expected)

    async def lit(count):
        await until(lambda: [any(p) for p in pixels()] == [n < count for n in range(10)])

    return SimpleNamespace(
        left=left, right=right, act=left.act, pixels=pixels, shows=shows, lit=lit
    )


async def test_a_dimmer_stops_all_parts_at_one_brightness(cove):
    def levels():
        return [
            cove.left.state(e).attributes["brightness"] for e in ("light.left", "light.right_arm")
        ]

    await cove.act("light.turn_on", COVE, rgb_color=RED, **FULL)
    for dimmer, brighter in (("light.left", "light.right_arm"), ("light.right_arm", "light.left")):
        await cove.act("light.turn_on", brighter, **FULL)
        await cove.act("light.turn_on", dimmer, brightness=200)
        assert cove.left.state(COVE).attributes["brightness"] == 255
    await cove.act("pixelchain.dim", COVE, direction="down")
    await until(lambda: cove.pixels()[0][0] < 200)
    await cove.act("pixelchain.dim", "light.left", direction="stop")
    await until(lambda: cove.pixels()[-1][0] < cove.pixels()[0][0] * 0.8)  # It is well ahead.
    await cove.act("pixelchain.dim", COVE, direction="up")
    await cove.act("pixelchain.dim", COVE, direction="stop")
    assert levels()[0] == levels()[1]
    # What is left of a step is spread along each strip, so its LEDs differ a little.
    await until(lambda: max(cove.pixels())[0] - min(cove.pixels())[0] <= 3)


async def test_it_is_one_light_for_every_action_and_a_scene(cove):
    home, act = cove.left, cove.act
    assert await async_setup_component(home.hass, "scene", {})
    await act("light.turn_on", "light.left", rgb_color=GREEN, brightness=40)
    await act("number.set_value", "number.left_effect_intensity", value=70)
    await act("light.turn_on", COVE, effect="Progress", transition=0)
    await cove.lit(7)
    await act("number.set_value", "number.cove_effect_intensity", value=80)
    await cove.lit(8)
    assert home.state("light.right_arm").attributes["brightness"] == 40
    await act("scene.create", scene_id="bar", snapshot_entities=[COVE])
    await act("light.turn_on", "light.left", effect="Progress")  # By itself, under the same name.
    await until(lambda: not any(cove.pixels()[5]))
    await act("scene.turn_on", "scene.bar")
    await cove.lit(8)
    await act("select.select_option", "select.cove_effect_direction", option="left")
    await until(lambda: [any(p) for p in cove.pixels()] == [False] * 2 + [True] * 8)

    await act("light.turn_on", COVE, effect="off", rgb_color=RED, **FULL)
    await act("pixelchain.set_pixels", COVE, colors=["blue", "lime"], start=5)
    painted = [RED] * 5 + [BLUE, GREEN] + [RED] * 3
    await cove.shows(painted)
    assert cove.right.pixels("Right")[4:] == [DARK] * 2
    await act("scene.create", scene_id="painted", snapshot_entities=[COVE])
    with pytest.raises(HomeAssistantError, match="10"):
        await act("pixelchain.set_pixels", COVE, colors=["blue"], start=10)
    await act("pixelchain.notify", COVE, effect="Progress", intensity=70)
    await cove.lit(7)
    await act("pixelchain.notify", COVE, duration=0)
    await act("pixelchain.set_gradient", COVE, colors=["red", "blue"])
    await until(lambda: len(set(cove.pixels())) == 10)  # Either board can be the later one.
    assert cove.pixels()[::9] == [RED, BLUE]
    assert cove.pixels() == sorted(cove.pixels(), reverse=True)
    await act("pixelchain.wipe", COVE, state=False, transition=0.1)
    await cove.lit(0)
    assert home.state(COVE).state == "off"
    await act("scene.turn_on", "scene.painted")
    await cove.shows(painted)


async def test_an_action_to_it_and_its_members_means_the_join(cove):
    everything = ["light.left", COVE, "light.right_arm"]
    await cove.act("light.toggle", everything, rgb_color=RED, **FULL)
    await cove.shows([RED] * 10)
    await cove.act("light.turn_on", everything, brightness_step=-100)
    assert {cove.left.state(each).attributes["brightness"] for each in everything} == {155}
    await cove.act("light.turn_off", "light.right_arm")
    await cove.act("light.turn_on", COVE, **FULL)
    await cove.shows([RED] * 6 + [DARK] * 4)
    await cove.act("light.turn_on", COVE)
    await cove.shows([RED] * 10)
    with pytest.raises(HomeAssistantError, match=r"^Cove: A text needs"):
        await cove.act("pixelchain.show_text", COVE, text="Hi")
    await cove.act("pixelchain.set_effect", everything, effect="Progress", intensity=30)
    await cove.lit(3)
    await cove.act("light.turn_on", everything, effect="Progress")
    await cove.act("number.set_value", "number.cove_effect_intensity", value=70)
    await cove.lit(7)
    if HAS_2026_11:
        await cove.act("light.turn_off", COVE, exclude={"entity_id": ["light.left"]})
        await cove.lit(6)
    await cove.act("light.toggle", everything)
    await cove.lit(0)


async def test_both_boards_change_at_the_time_that_was_set(cove, monkeypatch):
    """`script/bench seam` measures how closely. Here the second command is held up on its way."""
    monkeypatch.setattr(due, "_LEAD_MS", 700)
    changed_s = cove.left.rig.record(cove.left.strips["Left"], lambda _: time.monotonic())
    client = cove.right.entry.runtime_data.client
    request, sent_s = client.request, []

    async def late(command, *arguments, **fields):
        await asyncio.sleep(0.2 * (command == "set"))
        return await request(command, *arguments, **fields)

    monkeypatch.setattr(client, "request", late)
    sent_s.append(time.monotonic())
    await cove.act("light.turn_on", COVE, rgb_color=RED, **FULL)
    await cove.shows([RED] * 10)
    assert changed_s[0] > sent_s[0] + 0.4


async def test_the_rest_works_while_a_controller_is_away_and_it_catches_up(cove):
    hass, left, right = cove.left.hass, cove.left, cove.right
    entity = er.async_get(hass).async_get(COVE)
    dr.async_get(hass).async_update_device(entity.device_id, name_by_user="Mine")
    assert entity.config_entry_id == left.entry.entry_id
    await left.rig.power_off()
    await hass.config_entries.async_reload(left.entry.entry_id)  # As when Home Assistant starts.
    await right.act("pixelchain.set_effect", COVE, effect="Progress", intensity=80, color="red")
    await until(lambda: [any(p) for p in cove.pixels()[6:]] == [True, True, False, False])
    assert right.state(COVE).attributes["friendly_name"] == "Mine"
    with pytest.raises(HomeAssistantError, match="cannot be reached"):
        await async_put(hass, JOIN_ID, "Cove", [])

    await left.rig.start()
    await hass.config_entries.async_reload(left.entry.entry_id)
    await cove.lit(8)
    await right.rig.power_off()
    await left.until_state("light.right_arm", "unavailable")
    await left.act("light.turn_on", COVE, effect="off", rgb_color=BLUE, **FULL)
    await right.rig.start()
    await cove.shows([BLUE] * 10)
    assert er.async_get(hass).async_get(COVE).id == entity.id


async def test_a_part_that_was_away_catches_up_with_a_preset_which_stays_joined(cove):
    left, right = cove.left, cove.right
    await left.act("pixelchain.save_preset", COVE, name="Bar", effect="Progress", intensity=80)
    await right.rig.power_off()
    await left.until_state("light.right_arm", "unavailable")
    await left.act("light.turn_on", COVE, effect="Bar")
    await right.rig.start()
    await cove.lit(8)
    await until(lambda: left.state("light.right_arm").attributes["effect"] == "Bar")
    await left.act("pixelchain.save_preset", COVE, name="Bar", effect="Progress", intensity=70)
    await cove.lit(7)


async def test_it_follows_its_members_edits_and_goes_with_its_last(cove):
    left, right, hass = cove.left, cove.right, cove.left.hass
    [first], [other] = (home.rig.client.snapshot.chains for home in (left, right))

    def layout():
        join = right.rig.client.snapshot.chains[other].segments[0].join
        return join.x, join.width, join.parts

    await left.rig.edit(first, pixels=5)
    await until(lambda: layout() == (5, 9, 2))
    before = await left.rig.client.get_config()
    await left.rig.client.remove_chain(first)
    await until(lambda: layout() == (0, 4, 1))
    await right.act("light.turn_on", COVE, rgb_color=RED, **FULL)
    await until(lambda: right.pixels("Right") == [RED] * 4 + [DARK] * 2)
    await left.rig.client.put_config(before)
    await until(lambda: layout() == (5, 9, 2))

    with pytest.raises(HomeAssistantError, match="4096"):
        await async_put(hass, JOIN_ID, "Cove", [wanted(left, "Left", gap=4096)])
    with pytest.raises(HomeAssistantError, match="cannot both"):
        await async_put(hass, 8, "Other", [wanted(right, "Right")])
    await async_put(hass, JOIN_ID, "Cove", [])
    await until(lambda: not er.async_get(hass).async_get(COVE))
    assert not left.state(COVE)
    assert not right.rig.client.snapshot.chains[other].has_joins


async def test_tiles_show_the_text_that_one_panel_would(make_home):
    def panel(width):
        return {"shape": {"kind": "matrix", "width": width, "height": 7, "serpentine": False}}

    chains = [(name, "lc8812b", 7 * n, panel(n)) for name, n in (("A", 6), ("B", 6), ("Whole", 12))]
    home = await make_home(*chains)
    await async_put(home.hass, JOIN_ID, "Cove", [wanted(home, "A"), wanted(home, "B")])
    await home.until_state(COVE, "off")
    for light in ("light.whole", COVE):
        await home.act("pixelchain.show_text", light, text="42", color="red", brightness=255)
    rows = [(name, 6 * row) for row in range(7) for name in "AB"]
    await until(
        lambda: [p for e, at in rows for p in home.pixels(e)[at:][:6]] == home.pixels("Whole")
    )
    assert RED in home.pixels("A")
    with pytest.raises(HomeAssistantError, match="black text"):
        await home.act("pixelchain.show_text", COVE, text="42", color="black")


async def test_strips_in_rows_are_a_panel_and_chips_may_differ(make_home):
    home = await make_home(
        ("Top", "sk6812_rgbw", 3), ("Middle", "lc8812b", 3), ("Low", "lc8812wwa", 3)
    )
    names = ("Top", "Middle", "Low")
    await async_put(
        home.hass, JOIN_ID, "Cove", [wanted(home, e, row=n) for n, e in enumerate(names)]
    )
    await home.until_state(COVE, "off")
    await home.act("select.select_option", "select.cove_effect_direction", option="up")
    await home.act("pixelchain.set_effect", COVE, effect="Progress", intensity=66, color="red")
    await until(lambda: [sum(map(any, home.pixels(e))) for e in names] == [0, 3, 3])
    state = home.state(COVE).attributes
    assert (state["supported_color_modes"], state["rgb_color"]) == (["color_temp", "rgb"], RED)
    for effect in state["effect_list"][::7]:
        await home.act("light.turn_on", COVE, effect=effect)
        assert home.state(COVE).attributes["effect"] == effect


@pytest.mark.parametrize("light", [COVE, *rounds([], ["light.right", "light.right_arm"])])
async def test_temporary_tuning_goes_with_its_effect(cove, light):
    def speeds():
        looks = cove.right.entry.runtime_data.data.lights
        return [looks[1].look.speed, looks[2].look.speed][light != "light.right" :]

    await cove.act("pixelchain.set_effect", light, effect="Waves", speed=30)
    await cove.act("pixelchain.save_preset", light, name="Slow", speed=5)
    steps = [{"effect": "Fire", "duration": 60}]
    await cove.act("pixelchain.save_playlist", light, name="Evening", steps=steps)
    for named in ({"effect": "Fire"}, {}, {"effect": "Slow"}, {"effect": "Evening"}):
        await cove.act("pixelchain.set_effect", light, speed=90, temporary=True, **named)
        assert set(speeds()) == {90}
        await cove.right.rig.restart()
        await cove.right.until_state("light.right", "on")
        await cove.act("light.turn_on", light, effect="Rainbow")
        assert set(speeds()) == {30}
