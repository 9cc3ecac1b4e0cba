"""A command changes only what it names: fades, sunrises and notifications."""

import random
import time
from contextlib import suppress

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from tests.integration.shelves import (
    LEFT,
    LIGHTS,
    RIGHT,
    SHELF,
    any_action,
    home_with_clock,
    luminance,
    plain,
    shelf,
    skip,
    stored,
)
from tests.releases import FIRMWARES
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, rounds, until


@pytest.fixture
async def clocked(make_home, make_rig):
    return await home_with_clock(make_home, make_rig, shelf())


def levels(home):
    return [max(pixel.light) for pixel in home.strips["Shelf"].pixels()]


@FIRMWARES
async def test_a_fade_of_brightness_runs_on_through_calls_that_do_not_name_it(
    make_home, make_rig, release
):
    home = await home_with_clock(make_home, make_rig, shelf(**plain(release)), release=release)
    dice, has_parts = random.Random(3), release != "0.1.0"
    calls = [
        ("light.turn_on", {}),
        ("light.turn_on", {"color_temp_kelvin": 3000}),
        ("light.turn_on", {"rgb_color": BLUE, "transition": 0.1}),
        ("light.turn_on", {"effect": "off"}),
        ("pixelchain.set_effect", {"speed": 20}),
    ]
    if has_parts:
        calls.append(("pixelchain.set_pixels", {"colors": [GREEN], "count": 2}))
    await home.act("light.turn_on", SHELF, rgb_color=RED, brightness=3)
    started_s = time.monotonic()
    await home.act("light.turn_on", SHELF, brightness=255, transition=900)
    for _ in range(rounds(15, 300)):
        (action, data), light = dice.choice(calls), dice.choice(LIGHTS)
        await home.act(action, light, **data)
        most = luminance(4 + 252 * (time.monotonic() - started_s) / 900)
        assert all(0 < level <= most for level in levels(home)), (action, light, data)
    await home.act("light.turn_on", SHELF, rgb_color=RED)
    await skip(home, 450)
    reached = 3 + 252 * (450 + time.monotonic() - started_s) / 900
    assert all(luminance(120) * (1 if has_parts else 0.45) < level for level in levels(home))
    assert max(levels(home)) <= luminance(reached + 1)


@FIRMWARES
async def test_a_turn_off_ends_a_slow_fade_out(make_home, release):
    home, dice = await make_home(shelf(), release=release), random.Random(5)
    covers = {SHELF: {0, 1, 2, 3, 4, 5}, LEFT: {0, 1}, RIGHT: {3, 4, 5}}
    for _ in range(rounds(8, 100)):
        await home.act("light.turn_on", SHELF, transition=0)
        await home.act("light.turn_on", SHELF, rgb_color=RED, brightness=255, transition=0)
        fading, ended = (dice.sample(LIGHTS, dice.randint(1, 2)) for _ in range(2))
        await home.act("light.turn_off", fading, transition=900)
        await home.act("light.turn_off", ended)
        dark = {index for index, level in enumerate(levels(home)) if not level}
        assert dark == set().union(*(covers[light] for light in ended)), (fading, ended)


async def test_a_fade_of_colour_runs_on_through_a_brightness(clocked):
    await clocked.act("light.turn_on", SHELF, rgb_color=RED, brightness=100)
    await clocked.act("light.turn_on", SHELF, rgb_color=BLUE, transition=900)
    for light in LIGHTS:
        await clocked.act("light.turn_on", light, brightness=255)
    assert all(red > 230 for red, _, _ in clocked.pixels("Shelf"))
    await skip(clocked, 450)
    assert clocked.pixels("Shelf") == [pytest.approx((120, 0, 135), abs=15)] * 6


async def test_a_sunrise_ends_in_a_light_that_comes_back(clocked):
    home = clocked
    await home.act("pixelchain.set_effect", SHELF, effect="Sunrise", speed=100, brightness=255)
    await skip(home, 61)
    await until(lambda: home.state(SHELF).attributes.get("effect") == "off")
    daylight, scene = home.pixels("Shelf"), stored(home, [SHELF])
    attributes = home.state(SHELF).attributes
    assert (attributes["brightness"], attributes["color_temp_kelvin"]) == (
        255,
        pytest.approx(5500, abs=30),
    )

    await home.act("light.turn_off", SHELF)
    await home.act("light.turn_on", SHELF)
    assert home.pixels("Shelf") == daylight
    await home.act("light.turn_on", LEFT, rgb_color=BLUE, brightness=9)
    await home.act("scene.apply", entities=scene)
    assert home.pixels("Shelf") == daylight
    await home.rig.restart()
    await until(lambda: home.pixels("Shelf") == daylight)


@pytest.mark.timeout(3600)
async def test_a_one_shot_from_any_state_ends_in_a_light_that_comes_back(clocked):
    home, dice, history = clocked, random.Random(7), []

    async def stir(may_paint=True):
        for light in dice.choices(LIGHTS, k=2):
            action, data = any_action(dice)
            if "colors" in data and not may_paint:
                continue
            history.append((light, action, data))
            with suppress(ServiceValidationError):  # A pixel that a segment lacks.
                await home.act(action, light, transition=0, **data)

    def one_shot_runs():
        """Or may: a skip of time can drop the connection, which leaves no effect to read."""
        effects = [home.state(each).attributes.get("effect", "sun") for each in LIGHTS]
        return any("sun" in str(effect).lower() for effect in effects)

    for _ in range(rounds(3, 100)):
        await stir()
        light, effect = dice.choice(LIGHTS), dice.choice(["Sunrise", "Sunset"])
        history.append((light, effect))
        await home.act("pixelchain.set_effect", light, effect=effect, speed=100, transition=0)
        await skip(home, 61)
        await until(lambda: not one_shot_runs())
        await home.act("light.turn_on", light, transition=0)  # With its dark parts, if it has any.
        ended, scene = home.pixels("Shelf"), stored(home, [SHELF])
        for action in ("light.turn_off", "light.turn_on"):
            await home.act(action, light, transition=0)
        assert home.pixels("Shelf") == ended, history[-5:]
        await stir(may_paint=False)  # A chain has one picture, which a scene does not keep.
        await home.act("scene.apply", entities=scene, transition=0)
        assert home.pixels("Shelf") == ended, history[-5:]


@FIRMWARES
async def test_a_sunrise_that_was_turned_off_does_not_start_again(make_home, release):
    home = await make_home(shelf(**plain(release)), release=release)
    for effect in ("Sunrise", "Sunset"):
        await home.act("light.turn_on", SHELF, effect=effect, brightness=255)
        await home.act("light.turn_off", SHELF)
        await home.act("light.turn_on", SHELF, transition=0)
        assert min(levels(home)) > 0.9
        assert home.state(SHELF).attributes["effect"] == "off"
    for lights in ([SHELF], [LEFT, RIGHT]) if release != "0.1.0" else ():
        await home.act("light.turn_on", SHELF, effect="Sunrise")
        await home.act("light.turn_off", SHELF)
        await home.act("pixelchain.wipe", lights, state="on", transition=0)
        assert min(levels(home)[0], levels(home)[5]) > 0.9


async def test_a_notification_covers_the_light_and_changes_no_state(hass, clocked):
    home = clocked
    await home.act("light.turn_on", LEFT, rgb_color=RED, brightness=255)
    states = [home.state(light) for light in LIGHTS]
    await home.act("pixelchain.notify", list(LIGHTS), color="blue", brightness=255, duration=600)
    await until(lambda: home.pixels("Shelf") == [BLUE] * 6)
    assert [home.state(light) for light in LIGHTS] == states

    await home.act("light.turn_on", RIGHT, rgb_color=GREEN, brightness=255)
    assert home.pixels("Shelf") == [BLUE] * 6
    underneath = [RED, RED, DARK, GREEN, GREEN, GREEN]
    await home.act("pixelchain.notify", SHELF, duration=0)
    await until(lambda: home.pixels("Shelf") == underneath)

    await home.act("pixelchain.notify", LEFT, duration=600)  # With nothing named, it blinks.
    await until(lambda: home.pixels("Shelf") == [DARK, DARK, *underneath[2:]])
    await hass.config_entries.async_unload(home.entry.entry_id)
    await home.rig.skip(600_000)
    assert home.pixels("Shelf") == underneath


@pytest.mark.timeout(3600)
async def test_random_calls_apply_underneath_random_notifications(make_home):
    home, dice, history = await make_home(shelf(), shelf("Twin")), random.Random(6), []
    for _ in range(rounds(10, 300)):
        covered = dice.choice(LIGHTS)
        look = {"effect": dice.choice(["Blink", "Fire", "off"]), "brightness": dice.randint(1, 255)}
        await home.act("pixelchain.notify", covered, color=WHITE, duration=600, **look)
        for light in dice.choices(LIGHTS, k=dice.randint(0, 2)):
            action, data = any_action(dice)
            history.append((covered, light, action, data))
            for each in (light, light.replace("shelf", "twin")):
                with suppress(ServiceValidationError):  # A pixel that a segment lacks.
                    await home.act(action, each, transition=0, **data)
        await home.act("pixelchain.notify", covered, duration=0)
        await until(lambda: home.strips["Shelf"].pixels() == home.strips["Twin"].pixels())
        for light in LIGHTS:
            ours, twins = home.state(light), home.state(light.replace("shelf", "twin"))
            assert ours.state == twins.state, history[-3:]
            assert ours.attributes["brightness"] == twins.attributes["brightness"], history[-3:]


async def test_a_notification_suits_every_chip(make_home):
    home = await make_home(("Kitchen", "lc8812wwa", 1), ("Bar", "sk6812_rgbw", 1))
    await home.act("pixelchain.notify", "all", color=BLUE, brightness=255, duration=600)
    await until(lambda: home.pixels("Kitchen") + home.pixels("Bar") == [(0, 0, 255), (*BLUE, 0)])
    await home.act("pixelchain.notify", "all", effect="Rainbow", brightness=255, duration=600)
    await until(lambda: any(home.pixels("Kitchen")[0][:2]))


async def test_a_wipe_goes_step_by_step(clocked):
    home = clocked
    await home.act(
        "pixelchain.wipe", SHELF, state="on", color="red", brightness=255, transition=900
    )
    await skip(home, 400)
    assert (home.pixels("Shelf")[:2], home.pixels("Shelf")[3:]) == ([RED] * 2, [DARK] * 3)
    await skip(home, 600)
    await home.act("pixelchain.wipe", SHELF, state=False, reverse=True, transition=900)
    await skip(home, 550)
    assert (home.pixels("Shelf")[:2], home.pixels("Shelf")[3:]) == ([RED] * 2, [DARK] * 3)
    assert {home.state(light).state for light in LIGHTS} == {"off"}
    await skip(home, 600)
    await home.act("pixelchain.wipe", SHELF, state="on", by_pixel=True, transition=900)
    await skip(home, 680)
    lit = home.pixels("Shelf")
    assert (lit[:3], lit[5]) == ([RED] * 3, DARK)
    assert any(lit[3])  # Right is only partly lit.


async def test_a_wipe_by_pixel_asks_older_firmware_for_an_update(make_home):
    home = await make_home(("Desk", "sk9822", 6), release="0.2.0")
    with pytest.raises(HomeAssistantError, match="A wipe by pixel needs newer firmware"):
        await home.act("pixelchain.wipe", "light.desk", state="on", by_pixel=True)
    await home.act("pixelchain.wipe", "light.desk", state="on", transition=0)
    assert all(map(any, home.pixels()))


async def test_what_old_firmware_cannot_do_says_so(make_home):
    home = await make_home(("Desk", "sk9822", 6), release="0.1.0")
    for action, data in (("notify", {}), ("wipe", {"state": "on"})):
        with pytest.raises(HomeAssistantError, match=f"{action} needs newer firmware. Update"):
            await home.act(f"pixelchain.{action}", "light.desk", **data)
