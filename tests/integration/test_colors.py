"""Colours and effects as people write them, and on chips that they do not suit."""

import re

import pytest
import yaml
from homeassistant.exceptions import ServiceValidationError

from tests.integration.shelves import SHELF, add_groups, sent_by, shelf
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, until


async def test_black_turns_off_and_the_next_turn_on_gives_light(home):
    await home.act("light.turn_on", "light.desk", rgb_color=GREEN, brightness=255)
    await home.act("light.turn_on", "light.desk", rgb_color=DARK)
    assert (home.state("light.desk").state, home.pixels()[0]) == ("off", DARK)
    await home.act("light.turn_on", "light.desk")
    assert home.pixels()[0] == GREEN

    await home.rig.set(1, on=False, color=DARK)  # As version 0.1 left it.
    await until(lambda: home.state("light.desk").state == "off")
    await home.act("light.turn_on", "light.desk")
    assert all(home.pixels()[0])


async def test_lists_of_colors(home):
    await home.act("light.turn_on", "light.desk", color_temp_kelvin=2700, brightness=255)
    warm = pytest.approx(home.pixels()[0], abs=1)  # Neighbours may differ by a step.
    picked = {
        "active_choice": "picked",
        "typed": ["x"],
        "picked": [{"color": RED}, {"color": BLUE}],
    }
    for colors, wanted in (
        ("red, blue", [RED, BLUE]),
        ("Warm White", [warm, warm]),
        ("warm_white; rgb(0, 255, 0)", [warm, GREEN]),
        ("[255, 0, 0], #00f", [RED, BLUE]),
        ("255, 0, 0", [RED, RED]),
        ("000000, 000000, 000000", [DARK, DARK]),
        ((2700, "lime"), [warm, GREEN]),
        (picked, [RED, BLUE]),
    ):
        await home.act("pixelchain.set_pixels", "light.desk", colors="white", count=6)
        await home.act("pixelchain.set_pixels", "light.desk", colors=colors, count=2)
        assert home.pixels()[:3] == [*wanted, WHITE], colors

    advice = re.escape('in quotes, as "#rrggbb"')
    for number in (112233, yaml.safe_load("000100")):
        with pytest.raises(ServiceValidationError, match=advice):
            await home.act("pixelchain.set_pixels", "light.desk", colors=[number])
        with pytest.raises(ServiceValidationError, match=advice):
            await home.act("pixelchain.set_effect", "light.desk", color=number)


async def test_colors_that_repeat_are_sent_once(home):
    await home.act("light.turn_on", "light.desk", rgb_color=WHITE, brightness=255)
    sent = sent_by(home)
    await home.act("pixelchain.set_pixels", "light.desk", colors=[RED, BLUE] * 2 + [RED])
    assert (home.pixels(), len(sent[0][2])) == ([RED, BLUE, RED, BLUE, RED, WHITE], 10)
    await home.act("pixelchain.set_pixels", "light.desk", colors=[RED, BLUE] * 2 + [RED], count=6)
    assert home.pixels() == [RED, BLUE, RED, BLUE, RED, RED]


async def test_every_effect_that_a_group_offers_lights_every_member(hass, make_home):
    home = await make_home(shelf(), ("Kitchen", "lc8812wwa", 6), ("Bar", "sk6812_rgbw", 6))
    await home.act("pixelchain.set_gradient", SHELF, colors=[RED, BLUE])
    await home.act("pixelchain.save_pattern", SHELF, name="Dusk")
    hass.states.async_set("light.other", "on", {"effect_list": ["Disco"]})
    members = [SHELF, "light.kitchen", "light.bar"]
    await add_groups(hass, ours=members, house=["light.ours", "light.other"])
    lists = [set(home.state(light).attributes["effect_list"]) for light in members]
    offered = set(home.state("light.house").attributes["effect_list"])
    lacking = offered - set.intersection(*lists)
    assert {"Rainbow", "Picture", "Dusk", "Disco"} <= lacking
    for effect in sorted(lacking):
        await home.act("light.turn_off", "light.ours", transition=0)
        await home.act("light.turn_on", "light.house", effect=effect, brightness=255, transition=0)
        assert {home.state(light).state for light in members} == {"on"}, effect
        await until(lambda: all(any(map(any, home.pixels(name))) for name in home.strips))

    await home.act("light.turn_on", "light.kitchen", effect="colorloop")
    assert home.state("light.kitchen").attributes["effect"] == "Breathe"
    with pytest.raises(ServiceValidationError, match="no effect Polka"):
        await home.act("light.turn_on", "light.house", effect="Polka")


async def test_set_effect_is_one_frame(make_home):
    home = await make_home(("Desk", "sk9822", 6), ("Kitchen", "lc8812wwa", 2))
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255)
    seen = home.rig.record(home.strips["Desk"], lambda _: tuple(home.pixels()))
    settings = {"palette": "Color", "speed": 7, "intensity": "50.2", "brightness": 255}
    both = ["light.desk", "light.kitchen"]
    await home.act(
        "pixelchain.set_effect", both, effect="progress", color="blue", transition=0, **settings
    )
    assert set(seen) == {(*[BLUE] * 3, *[DARK] * 3)}
    assert home.pixels("Kitchen") == [(0, 0, 255), DARK]
    assert home.state("number.desk_effect_speed").state == "7"

    await home.act("pixelchain.set_effect", both, palette="ocean")
    assert [home.state(f"select.{n}_palette").state for n in ("desk", "kitchen")] == [
        "ocean",
        "auto",
    ]
    with pytest.raises(ServiceValidationError, match="no palette mud"):
        await home.act("pixelchain.set_effect", both, palette="mud")


async def test_a_dim_orange_keeps_some_green(make_home):
    home = await make_home(("Strip", "lc8812b", 3))
    await home.act("light.turn_on", "light.strip", rgb_color=(255, 140, 0), brightness=15)
    assert all(red >= green > 0 for red, green, _ in home.pixels("Strip"))
