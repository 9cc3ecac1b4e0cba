"""Pixels and patterns from automations."""

import re

import probatio
import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.rig import BLUE, DARK, RED, WHITE, until


@pytest.fixture
async def lit(home):
    await home.act("light.turn_on", "light.desk", rgb_color=WHITE, brightness=255)
    return home


@pytest.mark.parametrize(
    "colors",
    [
        [[255, 0, 0]],
        [["255", 0.0, "0.2"]],
        [255, 0, 0],
        "red",
        [" Red "],
        ["#FF0000"],
        ["ff0000"],
        ["#f00"],
        ["255, 0, 0"],
        ["rgb(255,0,0)"],
    ],
)
async def test_the_ways_to_write_red(lit, colors):
    await lit.act("pixelchain.set_pixels", "light.desk", colors=colors, start="1", count=2.0)
    assert lit.pixels() == [WHITE, RED, RED, WHITE, WHITE, WHITE]


async def test_kelvin_and_emitters(make_home):
    home = await make_home(("Kitchen", "lc8812wwa", 4, {"dimming": "uniform"}))
    await home.act("light.turn_on", "light.kitchen", color_temp_kelvin=2200, brightness=255)
    mixed = home.pixels("Kitchen")[0]
    colors = [{"amber": 1, "cool": "3"}, 2200, "2200K", 2200.0]
    await home.act("pixelchain.set_pixels", "light.kitchen", colors=colors)
    assert home.pixels("Kitchen") == [(1, 0, 3), mixed, mixed, mixed]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"colors": ["red"], "start": 6}, "Pixel 6 is past this light's last pixel, which is 5"),
        ({"colors": ["red"] * 7}, "Pixel 6"),
        ({"colors": ["red"], "start": 2, "count": 99999}, "Pixel 100000"),
        ({"colors": ["red", "rod"]}, "Color 1 of the list, rod,"),
        ({"colors": [[256, 0, 0]]}, "not a color"),
        ({"colors": [[1, 2]]}, "not a color"),
        ({"colors": [None]}, "not a color"),
        ({"colors": [[True, 0, 0]]}, "not a color"),
        ({"colors": [float("inf")]}, "not a color"),
        ({"colors": [{"pink": 1}]}, "not a color"),
        ({"colors": [900]}, "outside this light's 1500 to 10000 K"),
        ({"colors": [[1, 2, 3, 4]]}, "SK9822 does not have"),
        ({"colors": [{"amber": 1}]}, "SK9822 does not have"),
        ({"colors": []}, "at least 1"),
        ({"colors": ["red"], "start": 1.5}, "whole number"),
        ({"colors": ["red"], "start": "first"}, "whole number"),
        ({"colors": ["red"], "start": -1}, "at least 0"),
    ],
)
async def test_bad_input_names_its_cause_and_changes_nothing(lit, data, words):
    with pytest.raises((ServiceValidationError, probatio.Invalid), match=re.escape(words)):
        await lit.act("pixelchain.set_pixels", "light.desk", **data)
    assert lit.pixels() == [WHITE] * 6


async def test_what_is_out_of_range_names_the_chain_and_changes_nothing(lit):
    for action, data, words in [
        ("set_effect", {"color": 30000}, "The color 30000 is outside 1500 to 10000 K"),
        ("wipe", {"state": "on", "color": "1499K"}, "The color 1499K is outside"),
        ("set_effect", {"brightness": 300}, "brightness must be from 1 to 255"),
        ("save_preset", {"name": "A", "speed": -1}, "speed must be from 0 to 100"),
        ("notify", {"intensity": "101"}, "intensity must be from 0 to 100"),
        ("notify", {"duration": "nan"}, "duration must be from 0 to 3600"),
        ("set_pixels", {"colors": "red", "count": 0}, "count must be at least 1"),
    ]:
        with pytest.raises(ServiceValidationError, match=f"^Desk: {words}"):
            await lit.act(f"pixelchain.{action}", "light.desk", **data)
        assert lit.pixels() == [WHITE] * 6


async def test_a_gradient_with_a_transition(lit):
    await lit.act(
        "pixelchain.set_gradient", "light.desk", colors=["red", "blue"], start=1, transition=0.2
    )
    await until(lambda: lit.pixels()[1] == RED)
    assert (lit.pixels()[0], lit.pixels()[5]) == (WHITE, BLUE)
    assert lit.pixels()[3] == pytest.approx((128, 0, 128), abs=1)


async def test_a_saved_pattern_is_an_effect_until_it_is_deleted(lit):
    name = 'Ada\'s "Flag" <1> 🏁'
    await lit.act("pixelchain.set_pixels", "light.desk", colors=[RED, BLUE], count=6)
    await lit.act("pixelchain.save_pattern", "light.desk", name=name)
    await lit.act("pixelchain.set_pixels", "light.desk", colors=[DARK], count=6)
    assert name in lit.state("light.desk").attributes["effect_list"]
    await lit.act("light.turn_on", "light.desk", effect=name.lower(), transition=0)
    assert lit.pixels() == [RED, BLUE] * 3
    assert lit.state("light.desk").attributes["effect"] == name

    await lit.act("pixelchain.delete_pattern", "light.desk", name=name, transition=0)
    assert lit.pixels() == [WHITE] * 6
    assert name not in lit.state("light.desk").attributes["effect_list"]
    with pytest.raises(ServiceValidationError, match="There is no pattern"):
        await lit.act("pixelchain.delete_pattern", "light.desk", name=name)


@pytest.mark.parametrize("name", ["x" * 20_000, "[" * 200])
async def test_a_command_that_the_board_would_hang_up_on_is_refused_in_words(home, name):
    with pytest.raises(ServiceValidationError, match="Desk: name must have 1 to 40"):
        await home.act("pixelchain.delete_pattern", "light.desk", name=name)
    await home.act("light.turn_on", "light.desk", rgb_color=(255, 0, 0), brightness=255)
    assert set(home.pixels()) == {(255, 0, 0)}


async def test_an_error_shortens_the_text_that_it_repeats(home):
    long = "x" * 9000
    for action, data in [
        ("light.turn_on", {"effect": "x" * 100_000}),
        ("pixelchain.set_effect", {"palette": long}),
        ("pixelchain.set_effect", {"speed": long}),
        ("pixelchain.notify", {"color": long}),
        ("pixelchain.set_pixels", {"colors": [long]}),
        ("pixelchain.set_pixels", {"colors": "red", "start": long}),
        ("pixelchain.delete_preset", {"name": long}),
        ("pixelchain.save_effect", {"name": "A", "definition": f"a: !{long} 1"}),
        ("pixelchain.save_effect", {"name": "A", "definition": f"? {long}\n? {long}"}),
    ]:
        with pytest.raises((ServiceValidationError, probatio.Invalid), match="xxx…") as raised:
            await home.act(action, "light.desk", **data)
        assert len(str(raised.value)) < 300


async def test_an_action_that_is_refused_for_some_says_how_many_it_reached(make_home):
    home = await make_home(("Desk", "sk9822", 2), ("Shelf", "sk9822", 2))
    other = await make_home(("Porch", "sk9822", 2))
    lights = ["light.desk", "light.porch"]
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255, transition=0)
    with pytest.raises(ServiceValidationError, match=r"^Porch: .*first\. .* 1 of 2 lights$"):
        await home.act("pixelchain.save_pattern", lights, name="Mine")
    await home.act("light.turn_on", "light.shelf", effect="Mine", brightness=255, transition=0)
    assert (home.pixels("Shelf"), other.pixels("Porch")) == ([RED] * 2, [DARK] * 2)
    with pytest.raises(ServiceValidationError, match=r"^Porch: .* 1 of 2 controllers$"):
        await home.act("pixelchain.delete_pattern", [*lights, "light.shelf"], name="Mine")
    with pytest.raises(ServiceValidationError, match=r"There is no pattern Mine$"):
        await home.act("pixelchain.delete_pattern", lights, name="Mine")
