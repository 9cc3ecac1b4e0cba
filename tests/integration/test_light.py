"""From Home Assistant's actions to the light that the chips show."""

import random

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from pixelchain_tools.models import SHEETS
from tests.rig import BLUE, RED, until

TWO_WHITES = ("ws2805", "fw1906")


@pytest.mark.parametrize("chip", SHEETS)
async def test_turn_on_reaches_the_light(make_home, chip):
    home = await make_home(("Strip", chip, 3, {"dimming": "uniform"}))
    attributes = home.state("light.strip").attributes
    if chip == "lc8812wwa":
        assert attributes["supported_color_modes"] == ["color_temp"]
        assert (attributes["min_color_temp_kelvin"], attributes["max_color_temp_kelvin"]) == (
            1800,
            6500,
        )
        color, wanted = {"color_temp_kelvin": 6500}, (0, 0, 1)
    elif chip in ("sk6812_rgbw", "ws2814"):
        assert attributes["supported_color_modes"] == ["color_temp", "rgbw"]
        color, wanted = {"rgbw_color": (255, 0, 0, 188)}, (1, 0, 0, 0.503)
    else:
        two_whites = ["rgbww"] if chip in TWO_WHITES else []
        assert attributes["supported_color_modes"] == ["color_temp", "rgb", *two_whites]
        color, wanted = {"rgb_color": (255, 188, 0)}, (1, 0.503, 0)
        wanted += (0, 0) if chip in TWO_WHITES else ()
    await home.act("light.turn_on", "light.strip", brightness=194, **color)  # Half the light.
    for pixel in home.strips["Strip"].pixels():
        assert pixel.light == pytest.approx([share / 2 for share in wanted], abs=0.005)
    assert color.items() <= home.state("light.strip").attributes.items()
    await home.act("light.turn_off", "light.strip")
    assert not any(map(any, home.pixels("Strip")))
    assert home.state("light.strip").state == "off"


async def test_a_chip_with_two_whites_makes_its_temperatures_with_them(make_home):
    home = await make_home(("Strip", TWO_WHITES[0], 2))
    await home.act("light.turn_on", "light.strip", color_temp_kelvin=4000, brightness=255)
    *colors, warm, cool = home.pixels("Strip")[0]
    assert (any(colors), warm > 50, cool > 50) == (False, True, True)
    assert home.state("light.strip").attributes["color_mode"] == "color_temp"
    await home.act("pixelchain.set_pixels", "light.strip", colors=["red", 4000])
    assert home.pixels("Strip") == [(*RED, 0, 0), (0, 0, 0, warm, cool)]
    with pytest.raises(ServiceValidationError, match="does not have"):
        await home.act("pixelchain.set_pixels", "light.strip", colors=[[0, 0, 0, 255]])


async def test_state_reads_back_as_it_was_set(home):
    dice = random.Random(2)
    for _ in range(20):
        rgb = {"rgb_color": tuple(dice.randrange(256) for _ in range(3))}
        wanted = dice.choice([rgb, {"color_temp_kelvin": dice.randint(1500, 10_000)}])
        wanted["brightness"] = dice.randint(1, 255)
        await home.act("light.turn_on", "light.desk", **wanted)
        attributes = home.state("light.desk").attributes
        assert wanted.items() <= attributes.items()
        assert attributes["color_mode"] == ("rgb" if "rgb_color" in wanted else "color_temp")


async def test_a_temperature_out_of_range_takes_the_nearest(make_home):
    home = await make_home(("Kitchen", "lc8812wwa", 1))
    await home.act("light.turn_on", "light.kitchen", color_temp_kelvin=9000)
    assert home.state("light.kitchen").attributes["color_temp_kelvin"] == 6500


async def test_transition_and_flash(home):
    seen = home.rig.record(home.strips["Desk"], lambda strip: strip.pixels()[0].light[0])
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255, transition="0.3")
    await until(lambda: seen[-1:] == [1])
    assert len(seen) > 3
    await home.act("light.turn_on", "light.desk", flash="long")
    assert (seen[-1], home.state("light.desk").state) == (0, "on")
    await home.act("light.turn_off", "light.desk", flash="short")
    assert (seen[-1], home.state("light.desk").state) == (1, "off")
    await home.act("light.turn_on", "light.desk", transition=6553)


async def test_another_clients_change_arrives(home):
    await home.rig.show(1, BLUE)
    await home.until_state("light.desk", "on")
    assert home.state("light.desk").attributes["rgb_color"] == BLUE


async def test_effects_by_any_spelling_and_their_settings(home):
    assert {"off", "Rainbow", "Color loop"} <= set(
        home.state("light.desk").attributes["effect_list"]
    )
    for spelling in ("Color loop", "colour  loop", "COLOR_LOOP"):
        await home.act("light.turn_on", "light.desk", effect="off")
        await home.act("light.turn_on", "light.desk", effect=spelling)
        assert home.state("light.desk").attributes["effect"] == "Color loop"
    with pytest.raises(ServiceValidationError, match="no effect Disco"):
        await home.act("light.turn_on", "light.desk", effect="Disco")

    await home.act("light.turn_on", "light.desk", effect="Progress", rgb_color=BLUE, brightness=255)
    await home.act("number.set_value", "number.desk_effect_intensity", value="33.3")
    await until(lambda: [blue > 200 for _, _, blue in home.pixels()] == [True] * 2 + [False] * 4)
    await home.act("select.select_option", "select.desk_palette", option="rainbow")
    await until(lambda: home.pixels()[0] == RED)
    await home.act("number.set_value", "number.desk_effect_speed", value=7)
    settings = ("number.desk_effect_intensity", "number.desk_effect_speed", "select.desk_palette")
    assert [home.state(each).state for each in settings] == ["33", "7", "rainbow"]


async def test_a_failed_command_raises_a_translated_error(home):
    client = home.entry.runtime_data.client
    light = home.hass.data["light"].get_entity("light.desk")
    await client.close()
    with pytest.raises(HomeAssistantError, match=r"^Desk: Cannot reach the controller") as caught:
        await light.async_turn_on()
    assert caught.value.translation_key == "error_in"
