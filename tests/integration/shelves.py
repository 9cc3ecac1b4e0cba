"""Chains with segments, and the ways in which Home Assistant reaches them."""

import json

import pytest
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import label_registry as lr
from homeassistant.helpers.json import json_dumps
from homeassistant.setup import async_setup_component

from tests.rig import BLUE, GREEN, RED

SHELF, LEFT, RIGHT = LIGHTS = ("light.shelf", "light.shelf_left", "light.shelf_right")
LAYOUTS = pytest.mark.parametrize("gap", [1, 0], ids=["with a gap", "covered"])
# For tests that read a level off one pixel: no floor, no dither, and a white with one full emitter.
PLAIN = {"dimming": "uniform", "whites": "srgb"}


def plain(release):
    """Releases up to 0.2.0 have no such settings, and their light is plain without them."""
    return {} if release in ("0.1.0", "0.2.0") else PLAIN


def shelf(name="Shelf", gap=1, chip="sk9822", **settings):
    """Six pixels: Left, then `gap` of the chain's own, then three of Right."""
    left = {"name": "Left", "start": 0, "pixels": 3 - gap}
    right = {"name": "Right", "start": 3, "pixels": 3, "reverse": True}
    return name, chip, 6, {"segments": [left, right], **settings}


def luminance(brightness):
    """CIE lightness to light."""
    lightness = brightness / 2.55
    return ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness / 903.3


def any_action(dice):
    color = dice.choice([RED, GREEN, BLUE])
    return dice.choice(
        [
            ("light.turn_on", {}),
            ("light.turn_on", {"brightness": dice.randint(20, 255)}),
            ("light.turn_on", {"color_temp_kelvin": 2200, "brightness_pct": 40}),
            ("light.turn_on", {"rgb_color": color}),
            ("light.turn_on", {"effect": dice.choice(["Progress", "off"])}),
            ("light.turn_on", {"brightness_step": dice.choice([-90, 25])}),
            ("light.turn_on", {"brightness_step_pct": dice.choice([-10, "10"])}),
            ("light.turn_off", {}),
            ("light.toggle", {}),
            ("light.toggle", {"rgb_color": color}),
            ("homeassistant.toggle", {}),
            ("pixelchain.set_gradient", {"colors": [color, "white"]}),
            ("pixelchain.set_pixels", {"colors": [color], "start": 4}),
            ("pixelchain.set_effect", {"effect": "Progress", "intensity": dice.randint(20, 90)}),
        ]
    )


def stored(home, lights):
    """A scene as the editor writes it to a file: nothing in it lives in memory."""
    states = {light: home.state(light) for light in lights}
    return json.loads(
        json_dumps({k: {**s.attributes, "state": s.state} for k, s in states.items()})
    )


async def home_with_clock(make_home, make_rig, *chains, release=None):
    """A home whose board can `skip`."""
    rig = await make_rig(start=False, release=release)
    rig.bend_time()
    await rig.start()
    home = await make_home(*chains, rig=rig)
    assert await async_setup_component(home.hass, "scene", {})
    return home


async def skip(home, seconds):
    """Let time pass on the board, and have Home Assistant connect again."""
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    await home.rig.skip(seconds * 1000)
    await home.hass.config_entries.async_setup(home.entry.entry_id)
    await home.hass.async_block_till_done()


def sent_by(home):
    """A list that grows by each command that changes a light, as (command, fields, attachment)."""
    client, sent = home.entry.runtime_data.client, []
    request = client.request

    def record(command, attachment=b"", /, **fields):
        if command in ("set", "paint", "notify", "wipe"):
            sent.append((command, fields, attachment))
        return request(command, attachment, **fields)

    client.request = record
    return sent


async def add_groups(hass, **groups):
    platforms = [{"platform": "group", "name": n, "entities": list(e)} for n, e in groups.items()]
    component = hass.data["light"]
    for platform in platforms:
        await component.async_setup_platform("group", platform)
    await hass.async_block_till_done()


async def targets_of_the_shelf(hass):
    """Each reaches the chain together with segments."""
    device_id = er.async_get(hass).async_get(SHELF).device_id
    area, label = ar.async_get(hass).async_create("Hall"), lr.async_get(hass).async_create("Cosy")
    dr.async_get(hass).async_update_device(device_id, area_id=area.id)
    for light in LIGHTS:
        er.async_get(hass).async_update_entity(light, labels={label.label_id})
    assert await async_setup_component(hass, "group", {"group": {"old": list(LIGHTS)}})
    await add_groups(
        hass,
        flat=LIGHTS[::-1],
        sides=[LEFT, RIGHT],
        deep=["light.sides"],
        nest=["light.deep", SHELF],
    )
    return [
        {"entity_id": list(LIGHTS)},
        {"entity_id": [RIGHT, SHELF]},
        {"device_id": device_id},
        {"area_id": area.id},
        {"label_id": label.label_id},
        {"entity_id": "group.old"},
        {"entity_id": "light.flat"},
        {"entity_id": "light.nest"},
        {"entity_id": ["light.sides", SHELF]},
        {"entity_id": ["light.flat", SHELF]},
    ]
