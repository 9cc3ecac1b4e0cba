"""A chain and its segments are one light."""

import asyncio
import random

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import entity_registry as er

from tests.integration.shelves import (
    LAYOUTS,
    LEFT,
    LIGHTS,
    RIGHT,
    SHELF,
    add_groups,
    any_action,
    luminance,
    plain,
    sent_by,
    shelf,
    targets_of_the_shelf,
)
from tests.releases import FIRMWARES
from tests.rig import BLUE, DARK, GREEN, RED, rounds

PIXEL_OF = {LEFT: 0, SHELF: 2, RIGHT: 5}


class Rules:
    """The manual's rules, on parts of [on, brightness, colour]."""

    def __init__(self, gap):
        self.parts = {light: [True, 255, RED] for light in (LIGHTS if gap else LIGHTS[1:])}

    def lit(self, light):
        named = self.parts.values() if light == SHELF else [self.parts[light]]
        return list(named), [part for part in named if part[0]]

    def call(self, light, on, brightness=None, rgb_color=None):
        named, lit = self.lit(light)
        reached = lit if on and lit and (brightness or rgb_color) else named
        brightest = max(part[1] for part in reached)
        for part in reached:
            part[0] = on
            part[1] = part[1] * brightness / brightest if brightness else part[1]
            part[2] = rgb_color or part[2]


@pytest.mark.timeout(3600)
@FIRMWARES
@LAYOUTS
async def test_random_calls_keep_the_rules(make_home, gap, release):
    home = await make_home(shelf(gap=gap, **plain(release)), release=release)
    await home.act("light.turn_on", SHELF, rgb_color=RED, brightness=255)
    dice, rules, history = random.Random(gap), Rules(gap), []
    for _ in range(rounds(30, 600)):
        light, on = dice.choice([SHELF, *LIGHTS]), dice.random() < 0.75
        data = {"brightness": dice.randint(60, 255), "rgb_color": dice.choice([RED, GREEN, BLUE])}
        data = {name: value for name, value in data.items() if on and dice.random() < 0.55}
        history.append((light, on, data))
        await home.act("light.turn_on" if on else "light.turn_off", light, **data)
        rules.call(light, on, **data)

        pixels = home.strips["Shelf"].pixels()
        for each, part in rules.parts.items():
            shown = pixels[PIXEL_OF[each]].light
            low, high = (luminance(max(0.5, part[1] + slack)) * part[0] for slack in (-2, 2))
            assert low <= max(shown) <= high, (each, history[-6:])
            assert [bool(value) for value in shown] == [part[0] and bool(v) for v in part[2]]
            if part[0]:  # Rounding must not add up in the comparison.
                part[1] = min(range(1, 256), key=lambda b: abs(luminance(b) - max(shown)))
        lit, state = rules.lit(SHELF)[1], home.state(SHELF)
        assert state.state == ("on" if lit else "off")
        if lit:
            assert abs(state.attributes["brightness"] - max(part[1] for part in lit)) <= 1
            assert state.attributes["rgb_color"] in [part[2] for part in lit]


@pytest.mark.timeout(3600)
@LAYOUTS
async def test_any_way_to_reach_them_together_is_one_call_to_the_chain(hass, make_home, gap):
    home = await make_home(shelf(gap=gap), shelf("Twin", gap))
    targets, dice, history = await targets_of_the_shelf(hass), random.Random(gap), []
    for turn in range(rounds(20, 400)):
        side = dice.choice(["left", "right"])
        look = {"brightness": dice.randint(10, 255), "rgb_color": dice.choice([RED, BLUE])}
        action, data = dice.choice([("light.turn_on", look), ("light.turn_off", {})])
        both = [f"light.shelf_{side}", f"light.twin_{side}"]
        await home.act(action, both, transition=0, **data)
        await hass.async_block_till_done()

        (action, data), target = any_action(dice), targets[turn % len(targets)]
        history.append((side, action, data, target))
        await hass.services.async_call(*action.split("."), data | target | {"transition": 0}, True)
        await home.act(action, "light.twin", transition=0, **data)
        assert home.strips["Shelf"].pixels() == home.strips["Twin"].pixels(), history[-3:]


@FIRMWARES
async def test_a_step_down_dims_both_and_a_dark_segment_stays_dark(make_home, release):
    home = await make_home(shelf(gap=0, chip="lc8812b"), release=release)
    await home.act("light.turn_on", SHELF, rgb_color=RED, brightness=255)
    await home.act("light.turn_on", LEFT, brightness=30)
    await home.act("light.turn_on", RIGHT, brightness=40)
    before = home.pixels("Shelf")
    assert home.state(SHELF).attributes["brightness"] == 40
    await home.act("light.turn_on", SHELF, brightness_step_pct=-10)
    assert all(DARK < now < was for now, was in zip(home.pixels("Shelf"), before, strict=True))

    await home.act("light.turn_off", RIGHT)
    await home.act("light.turn_on", SHELF, color_temp_kelvin=3000, brightness=200)
    await home.act("pixelchain.set_effect", SHELF, speed=20, palette="ice")
    assert home.state("number.shelf_left_effect_speed").state == "20"
    assert [any(pixel) for pixel in home.pixels("Shelf")] == [True] * 3 + [False] * 3
    await home.act("light.turn_on", SHELF)
    assert all(map(any, home.pixels("Shelf")))


async def test_patterns_aimed_at_the_device(hass, make_home):
    home = await make_home(shelf(gap=0), ("Desk", "lc8812b", 6))
    device = {"device_id": er.async_get(hass).async_get(SHELF).device_id}
    await home.act("light.turn_on", LEFT, rgb_color=RED, brightness=255)
    await home.act("light.turn_on", RIGHT, rgb_color=BLUE, brightness=255)
    await home.act("pixelchain.save_pattern", name="Flag", **device)
    await home.act("light.turn_on", "light.desk", effect="Flag", brightness=255)
    assert home.pixels() == [RED] * 3 + [BLUE] * 3

    with pytest.raises(ServiceValidationError, match="one light of a controller"):
        await home.act("pixelchain.save_pattern", [LEFT, RIGHT], name="Flag")
    with pytest.raises(ServiceValidationError, match=r"^Shelf, Left: Pixel 4"):
        await home.act("pixelchain.set_pixels", ["light.desk", LEFT], colors=[GREEN], start=4)
    assert home.pixels() == [RED] * 3 + [BLUE] * 3
    await home.act("pixelchain.delete_pattern", "all", name="Flag")
    assert "Flag" not in home.state(SHELF).attributes["effect_list"]


async def test_different_calls_at_once_all_count(hass, make_home):
    """As a script's parallel actions make them, in one context."""
    home, context = await make_home(shelf()), Context()
    calls = [(LEFT, BLUE), (SHELF, RED), (RIGHT, GREEN)]
    await asyncio.gather(
        *(
            hass.services.async_call(
                "light", "turn_on", {"entity_id": light, "rgb_color": color}, True, context
            )
            for light, color in calls
        )
    )
    await home.act("light.turn_on", SHELF, brightness=255)
    assert home.pixels("Shelf") == [BLUE, BLUE, RED, GREEN, GREEN, GREEN]


@pytest.mark.parametrize("target", [[SHELF], [LEFT], list(LIGHTS)], ids=str)
async def test_steps_at_once_add_up_in_few_commands(hass, make_home, target):
    home = await make_home(shelf())
    await home.act("light.turn_on", SHELF, rgb_color=RED, brightness=26)
    sent, step = sent_by(home), {"entity_id": target, "brightness_step": 20}
    await asyncio.gather(
        *(hass.services.async_call("light", "turn_on", dict(step), True) for _ in range(10))
    )
    await home.rig.settle()
    assert home.state(target[0]).attributes["brightness"] == 226
    assert home.strips["Shelf"].pixels()[0].light[0] == pytest.approx(luminance(226), rel=0.01)
    assert len(sent) <= 2


async def test_a_group_opens_no_light_to_a_user_who_may_not_control_it(
    hass, make_home, hass_read_only_user
):
    home = await make_home(shelf())
    await add_groups(hass, both=[LEFT, RIGHT])
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {"light.both": True, LEFT: True}}})
    data, context = {"entity_id": "light.both", "colors": "red"}, Context(hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await hass.services.async_call("pixelchain", "set_pixels", data, True, context)
    assert set(home.pixels("Shelf")) == {DARK}
