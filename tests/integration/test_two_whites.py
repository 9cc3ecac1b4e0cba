"""`rgbww_color` on chips with two whites. The models' pixels end in warm, then cool."""

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component

from tests.integration.shelves import LEFT, LIGHTS, RIGHT, SHELF, add_groups, shelf, stored
from tests.integration.test_strokes import Card
from tests.rig import RED, until

RED_AND_WARM, BLUE_AND_COLD = (255, 0, 0, 0, 255), (0, 0, 255, 255, 0)
RED_AND_WARM_PWM, BLUE_AND_COLD_PWM = (255, 0, 0, 255, 0), (0, 0, 255, 0, 255)
DESK = ("Desk", "ws2805", 4)


@pytest.mark.parametrize("chip", ["ws2805", "fw1906"])
async def test_each_emitter_is_reached_and_a_plain_color_keeps_its_bytes(make_home, chip):
    home = await make_home(("Desk", chip, 4))
    for key, color, mode, wanted in (
        ("rgbww_color", (0, 0, 0, 0, 255), "rgbww", (0, 0, 0, 255, 0)),
        ("rgbww_color", BLUE_AND_COLD, "rgbww", BLUE_AND_COLD_PWM),
        ("rgb_color", (255, 255, 255), "rgb", (255, 255, 255, 0, 0)),
        ("hs_color", (0, 100), "rgb", (255, 0, 0, 0, 0)),
        ("color_temp_kelvin", 6500, "color_temp", (0, 0, 0, 0, 255)),
    ):
        await home.act("light.turn_on", "light.desk", brightness=255, **{key: color})
        attributes = home.state("light.desk").attributes
        assert (attributes["color_mode"], attributes[key]) == (mode, color)
        assert home.pixels()[0] == pytest.approx(wanted, abs=3 * (mode == "color_temp"))
    await home.act("light.turn_on", "light.desk", rgbww_color=(0,) * 5)
    assert home.state("light.desk").state == "off"


@pytest.mark.parametrize("lights", [[SHELF], LIGHTS, [LEFT, RIGHT]])
async def test_scenes(hass, make_home, lights):
    home = await make_home(shelf(chip="ws2805", gap=0))
    assert await async_setup_component(hass, "scene", {})
    await home.act("light.turn_on", LEFT, rgbww_color=RED_AND_WARM, brightness=255)
    await home.act("light.turn_on", RIGHT, rgbww_color=BLUE_AND_COLD, brightness=255)
    await home.act("scene.create", scene_id="seen", snapshot_entities=list(lights))
    for action, data in (
        ("scene.apply", {"entities": stored(home, lights)}),
        ("scene.turn_on", {"entity_id": "scene.seen"}),
    ):
        await home.act("light.turn_on", SHELF, rgb_color=(0, 255, 0), brightness=9)
        await home.act(action, **data)
        assert home.pixels("Shelf") == [RED_AND_WARM_PWM] * 3 + [BLUE_AND_COLD_PWM] * 3

    name = "Segments (v1; 1: off; 2: 255 #00ff00; 3: 255 #ff0000ff00)"
    await home.act("light.turn_on", SHELF, effect=name)
    assert home.pixels("Shelf")[2:4] == [(0, 255, 0, 0, 0), RED_AND_WARM_PWM]
    assert home.state(SHELF).attributes["effect"] == name


async def test_our_actions_take_home_assistants_order(make_home):
    home = await make_home(DESK)
    look = {"brightness": 255, "transition": 0}
    await home.act("pixelchain.wipe", "light.desk", state=True, color=RED_AND_WARM, **look)
    assert set(home.pixels()) == {RED_AND_WARM_PWM}
    await home.act("pixelchain.notify", "light.desk", color="0, 0, 255, 255, 0")
    assert set(home.pixels()) == {BLUE_AND_COLD_PWM}
    await home.act("pixelchain.notify", "light.desk", duration=0)
    await home.act("pixelchain.set_effect", "light.desk", color=BLUE_AND_COLD)
    assert home.state("light.desk").attributes["rgbww_color"] == BLUE_AND_COLD
    for colors in (RED_AND_WARM, [RED, RED_AND_WARM]):
        with pytest.raises(ServiceValidationError, match="only a whole light can take"):
            await home.act("pixelchain.set_pixels", "light.desk", colors=colors)


async def test_groups_and_presets_give_other_chips_the_nearest(hass, make_home):
    home = await make_home(DESK, ("Bar", "sk6812_rgbw", 2), ("Cove", "ws2812b", 2))
    await add_groups(hass, room=["light.desk", "light.bar", "light.cove"])
    await home.act("light.turn_on", "light.room", rgbww_color=RED_AND_WARM, brightness=255)
    assert home.pixels()[0] == RED_AND_WARM_PWM
    assert all(any(home.pixels(name)[0]) for name in ("Bar", "Cove"))

    settings = {"effect": "Progress", "intensity": 100, "palette": "color"}
    await home.act("pixelchain.save_preset", "light.desk", name="Cosy", **settings)
    await home.act("light.turn_on", "light.room", rgb_color=(0, 255, 0))
    await home.act("light.turn_on", "light.room", effect="Cosy", transition=0)
    await until(lambda: home.pixels()[0] == RED_AND_WARM_PWM)
    assert home.pixels("Bar")[0] == (255, 0, 0, 255)
    red, green, blue = home.pixels("Cove")[0]
    assert red > green > blue > 0
    assert home.state("light.room").attributes["effect"] == "Cosy"


async def test_strokes_over_two_whites_can_be_undone(hass, make_home, hass_ws_client):
    home = await make_home(DESK)
    await home.act("light.turn_on", "light.desk", rgbww_color=(0, 0, 0, 255, 0), brightness=255)
    card, before = Card(home, await hass_ws_client(hass), "light.desk"), home.pixels()
    for pixel in (0, 1):
        await card.stroke("red", [[pixel, 1]])
    assert await card.send("undo") == {"undoable": 1}
    assert home.pixels()[1] == pytest.approx(before[1], abs=3)
    await card.send("undo")
    assert home.pixels() == before


async def test_older_firmware_gets_three_numbers(make_home):
    home = await make_home(DESK, release="0.2.0")
    assert home.state("light.desk").attributes["supported_color_modes"] == ["color_temp", "rgb"]
    for action, key in (("light.turn_on", "rgbww_color"), ("pixelchain.set_effect", "color")):
        await home.act(action, "light.desk", brightness=255, **{key: RED_AND_WARM})
        assert (home.pixels()[0][0], home.pixels()[0][3:]) == (255, (0, 0))
