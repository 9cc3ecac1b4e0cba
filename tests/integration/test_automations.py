"""The manual's automations, from every state, and the plain turn-on that comes after."""

from itertools import pairwise

import pytest
import yaml
from homeassistant.setup import async_setup_component

from tests.integration.shelves import home_with_clock, luminance, skip
from tests.manual import ROOT, examples
from tests.rig import BLUE, DARK, GREEN, RED, until

AUTOMATIONS = {
    automation["alias"]: automation
    for automation in map(yaml.safe_load, examples(ROOT / "docs" / "automations.md").values())
}
# What each start shows once its fade is over and the light is on. Progress stands still.
STARTS = {"off": [RED] * 6, "an effect": [RED] * 3 + [DARK] * 3, "mid-fade": [RED] * 6}


@pytest.fixture
async def install(make_home, make_rig):
    async def install(automation, name="Desk"):
        home = await home_with_clock(make_home, make_rig, (name, "sk9822", 6))
        assert await async_setup_component(home.hass, "automation", {"automation": automation})
        homes.append(home)
        return home

    homes = []
    yield install
    for home in homes:
        await home.act("automation.turn_off", "all")


async def begin(home, start, light="light.desk"):
    plain = {"rgb_color": RED, "effect": "off", "transition": 0}
    await home.act("light.turn_on", light, brightness=3 if start == "mid-fade" else 255, **plain)
    if start == "off":
        await home.act("light.turn_off", light)
    elif start == "an effect":
        await home.act("light.turn_on", light, effect="Progress", transition=0)
    else:
        await home.act("light.turn_on", light, brightness=255, transition=900)


def level(home):
    return max(home.strips["Desk"].pixels()[0].light)


async def test_the_sunrise(install):
    home = await install(AUTOMATIONS["Wake up"])
    for start in STARTS:
        await begin(home, start)
        await home.act("automation.trigger", "automation.wake_up")
        first = level(home)
        await skip(home, 60)
        assert 0 < first < level(home) < 0.01, start
        await home.act("number.set_value", "number.desk_effect_speed", value=100)  # One minute.
        await until(lambda: home.state("light.desk").attributes["effect"] == "off")
        await skip(home, 1)
        daylight = home.pixels()
        await home.act("light.turn_off", "light.desk")
        await home.act("light.turn_on", "light.desk")
        brightness = home.state("light.desk").attributes["brightness"]
        assert (home.pixels(), brightness) == (daylight, 255), start


@pytest.mark.parametrize(
    ("alias", "sensor", "reading", "shown"),
    [
        ("Doorbell", "binary_sensor.doorbell", "on", [BLUE] * 6),
        ("Show progress", "sensor.washer_progress", "66.7", [GREEN] * 4 + [DARK] * 2),
    ],
)
async def test_the_notifications(hass, install, alias, sensor, reading, shown):
    home = await install(AUTOMATIONS[alias])
    for start, afterwards in STARTS.items():
        await begin(home, start)
        hass.states.async_set(sensor, "unavailable")
        await hass.async_block_till_done()
        before = home.state("light.desk")
        hass.states.async_set(sensor, reading)
        await until(lambda: home.pixels() == [pytest.approx(pixel, abs=16) for pixel in shown])
        assert home.state("light.desk") is before
        await skip(home, 11)
        if start == "mid-fade":
            assert luminance(5) < level(home) < luminance(25)
            await skip(home, 900)
        assert home.pixels() == ([DARK] * 6 if start == "off" else afterwards), start
        await home.act("light.turn_on", "light.desk")
        assert home.pixels() == afterwards, start


async def test_the_staircase(hass, install):
    actions = [{"delay": 0} if "delay" in a else a for a in AUTOMATIONS["Staircase"]["actions"]]
    home = await install(AUTOMATIONS["Staircase"] | {"actions": actions}, "Stairs")
    seen = home.rig.record(home.strips["Stairs"], lambda s: [p.light[0] for p in s.pixels()])
    for start, afterwards in STARTS.items():
        await begin(home, start, "light.stairs")
        seen.clear()
        hass.states.async_set("binary_sensor.stairs_bottom", "on")
        if start == "off":
            await until(lambda: any(frame[0] > frame[5] == 0 for frame in seen))
        hass.states.async_set("binary_sensor.stairs_top", "on")
        if start == "mid-fade":
            await until(lambda: len(seen) > 2)
        else:
            await until(lambda wanted=afterwards: home.pixels("Stairs") == wanted)
            assert all(a[0] <= b[0] and a[5] <= b[5] for a, b in pairwise(seen))

        for end in ("bottom", "top"):
            hass.states.async_set(f"binary_sensor.stairs_{end}", "off")
        await home.until_state("light.stairs", "off")
        await until(lambda: seen and seen[-1][0] == 0)  # Darkness follows them up.
        assert start != "off" or seen[-1][5] > 0
        await skip(home, 5)
        assert home.pixels("Stairs") == [DARK] * 6
        await home.act("light.turn_on", "light.stairs")
        assert home.pixels("Stairs") == afterwards, start
