"""Effects on a shape run the way that the user chooses."""

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component

from tests.effects import effect
from tests.integration.test_shaped_painting import shaped_home
from tests.rig import until

PANEL = {"kind": "matrix", "width": 4, "height": 2, "serpentine": False}
HALVES = {"right": [0, 1, 4, 5], "left": [2, 3, 6, 7], "down": [0, 1, 2, 3], "up": [4, 5, 6, 7]}
SELECT = "select.desk_effect_direction"


async def test_it_crosses_segments_and_comes_back_from_a_scene_and_a_restart(hass, make_home):
    segments = [{"name": "Part", "start": 2, "pixels": 4}]
    home = await shaped_home(make_home, 8, shape=PANEL, segments=segments)

    async def shows(way):
        await until(lambda: [n for n, each in enumerate(home.pixels()) if any(each)] == HALVES[way])

    await home.act("light.turn_on", "light.desk", effect="Progress", transition=0)
    await shows("right")
    for way in ("left", "down", "up"):
        await home.act("select.select_option", SELECT, option=way)
        await shows(way)
    assert await async_setup_component(hass, "scene", {})
    await home.act("scene.create", scene_id="rising", snapshot_entities=["light.desk"])
    await home.act("select.select_option", SELECT, option="auto")
    await shows("right")
    await home.act("scene.turn_on", "scene.rising", transition=0)
    await shows("up")
    await home.rig.restart()
    await shows("up")
    assert home.rig.state(1).direction == "up"

    await home.rig.client.put_chain({"id": 1, "shape": None})
    await until(lambda: hass.states.get(SELECT) is None)


@pytest.mark.parametrize("segments", [[], [{"name": "Part", "start": 2, "pixels": 4}]])
async def test_an_effect_has_its_own_and_a_preset_keeps_the_lights(hass, make_home, segments):
    home = await shaped_home(make_home, 8, shape=PANEL, segments=segments)

    async def shows(way):
        await until(lambda: [n for n, each in enumerate(home.pixels()) if any(each)] == HALVES[way])

    # Its name was free before a built-in effect had it.
    layers = [{"type": "ramp", "paints": "color"}, {"type": "front", "position": 50, "high": 90}]
    half = effect(*layers, version=2, direction="up")
    await home.act("pixelchain.save_effect", "light.desk", name="Rain", definition=half)
    await home.act("light.turn_on", "light.desk", effect="Rain", transition=0)
    await shows("up")
    await home.act("pixelchain.save_preset", "light.desk", name="Own way")
    await home.act("select.select_option", SELECT, option="left")
    await shows("left")
    await home.act("pixelchain.save_preset", "light.desk", name="Leftward")
    for preset, way, option in (("Own way", "up", "auto"), ("Leftward", "left", "left")):
        await home.act("light.turn_on", "light.desk", effect=preset, transition=0)
        await home.act("pixelchain.save_preset", "light.desk", name=preset)
        await shows(way)
        assert home.state("light.desk").attributes["effect"] == preset
        assert hass.states.get(SELECT).state == option
    await home.act("select.select_option", SELECT, option="down")
    await shows("down")
    assert home.state("light.desk").attributes["effect"] == "Rain"


@pytest.mark.older_firmware
async def test_older_firmware_gets_what_it_can_draw_and_asks_for_an_update_for_the_rest(make_home):
    home = await make_home(("Desk", "lc8812b", 4), release="0.2.0")

    async def save(**fields):
        definition = effect({"type": "front", "position": 50} | fields, version=2, direction="up")
        await home.act("pixelchain.save_effect", "light.desk", name="Half", definition=definition)

    await save(runs="along", slant=0)
    with pytest.raises(HomeAssistantError, match=r"Layer 1 of an effect has runs.*Update"):
        await save(runs="around")
    await home.act("light.turn_on", "light.desk", effect="Half", transition=0)
    await until(lambda: [any(each) for each in home.pixels()] == [True, True, False, False])
