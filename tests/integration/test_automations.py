"""The manual's automations, from every state, and the plain turn-on that comes after."""

import pytest
import yaml
from homeassistant.setup import async_setup_component

from tests.integration.shelves import home_with_clock, luminance, skip
from tests.manual import ROOT, examples
from tests.rig import DARK, GREEN, RED, until

AUTOMATIONS = {
    automation["alias"]: automation
    for automation in map(yaml.safe_load, examples(ROOT / "docs" / "automations.md").values())
}
# What each start shows once its fade is over and the light is on. Progress stands still.
STARTS = {"off": [RED] * 6, "an effect": [RED] * 3 + [DARK] * 3, "mid-fade": [RED] * 6}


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


async def test_the_progress_bar(hass, make_home, make_rig):
    home = await home_with_clock(make_home, make_rig, ("Desk", "sk9822", 6))
    automations = {"automation": AUTOMATIONS["Show progress"]}
    assert await async_setup_component(hass, "automation", automations)
    sensor, shown = "sensor.washer_progress", [GREEN] * 4 + [DARK] * 2
    for start, afterwards in STARTS.items():
        await begin(home, start)
        hass.states.async_set(sensor, "unavailable")
        await hass.async_block_till_done()
        before = home.state("light.desk")
        hass.states.async_set(sensor, "66.7")
        await until(lambda: home.pixels() == [pytest.approx(pixel, abs=16) for pixel in shown])
        assert home.state("light.desk") is before
        await skip(home, 11)
        if start == "mid-fade":
            assert luminance(5) < level(home) < luminance(25)
            await skip(home, 900)
        assert home.pixels() == ([DARK] * 6 if start == "off" else afterwards), start
        await home.act("light.turn_on", "light.desk")
        assert home.pixels() == afterwards, start


async def test_the_night_light(hass, make_home, make_rig):
    home = await home_with_clock(make_home, make_rig, ("Desk", "sk9822", 6))
    scripts = {"script": {"night_light": AUTOMATIONS["Night light"]}}
    assert await async_setup_component(hass, "script", scripts)
    await home.act("script.night_light")
    first = level(home)
    assert home.state("light.desk").state == "off"
    await skip(home, 900)
    assert 0 < level(home) < first / 2
    await skip(home, 901)
    assert home.pixels() == [DARK] * 6
