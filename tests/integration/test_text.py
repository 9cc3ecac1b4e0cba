"""Texts, as the LEDs of a panel show them."""

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script

from custom_components.pixelchain.api.lettering import draw_text
from tests.integration.shelves import home_with_clock, skip
from tests.integration.test_shaped_painting import shaped_home
from tests.releases import OLDER_FIRMWARES
from tests.rig import BLUE, DARK, GREEN, RED

HI = [
    "...#...#..#..#..",
    "...#...#.....#..",
    "...#...#.##..#..",
    "...#####..#..#..",
    "...#...#..#..#..",
    "...#...#..#.....",
    "...#...#.###.#..",
    "................",
]


def matrix(width, height, **wiring):
    return {"kind": "matrix", "width": width, "height": height, **wiring}


async def panel(make_home, make_rig, shape):
    chain = ("Desk", "lc8812b", shape["width"] * shape["height"])
    home = await home_with_clock(make_home, make_rig, chain)
    await home.entry.runtime_data.client.put_chain({"id": 1, "shape": shape})
    await home.act("light.turn_on", "light.desk", brightness=255, rgb_color=GREEN, transition=0)
    return home


def picture(home, color, light_id=1):
    """Its rows, with # for the colour and . for dark."""
    shape = home.entry.runtime_data.data.chains[1].shape_of(light_id)
    rows = [["."] * shape.width for _ in range(shape.height)]
    for place, pixel in zip(shape.places, home.pixels(), strict=True):
        if place:
            rows[place[1]][place[0]] = {color: "#", DARK: "."}.get(pixel, "?")
    return ["".join(row) for row in rows]


def window(text, width, height, steps=None):
    """What shows once the text has come so far from the right edge, or else in the middle."""
    banner = draw_text(text, width, height)
    left = width - ((width + banner.width) // 2 if steps is None else steps)

    def lit(x, y):
        inside = 0 <= x < banner.width and y >= 0
        return inside and banner.columns[x // banner.scale] >> y // banner.scale & 1

    return [
        "".join(".#"[lit(x - left, y - banner.top)] for x in range(width)) for y in range(height)
    ]


async def show(home, text, light="light.desk", **data):
    await home.act("pixelchain.show_text", light, text=text, **data)


async def test_a_short_text_stands_over_the_light_and_leaves_it_alone(hass, make_home, make_rig):
    home = await panel(make_home, make_rig, matrix(16, 8, columns=True))
    before = hass.states.get("light.desk")
    await show(home, "Hi!")
    assert picture(home, GREEN) == HI
    assert hass.states.get("light.desk") == before
    await skip(home, 5)
    assert home.pixels() == [GREEN] * 128

    await home.act("light.turn_off", "light.desk", transition=0)
    call = {"action": "pixelchain.show_text", "target": {"entity_id": "light.desk"}}
    data = {"text": "{{ 3 / 2 }}", "color": "red", "duration": 600}
    await Script(hass, cv.SCRIPT_SCHEMA([call | {"data": data}]), "Sign", "test").async_run(
        context=Context()
    )
    await home.rig.settle()
    assert picture(home, RED) == window("1.5", 16, 8)
    await show(home, "")
    assert home.pixels() == [DARK] * 128
    assert hass.states.get("light.desk").state == "off"

    await home.act("pixelchain.notify", "light.desk", effect="off", color="blue", duration=900)
    await show(home, "Hi!", duration=600)
    for data, words in (
        ({"text": "é" * 256}, "256 characters, and at most 255"),
        ({"text": "a", "speed": 101}, "speed"),
        ({"text": "a", "duration": 3601}, "duration"),
    ):
        with pytest.raises(ServiceValidationError, match=words):
            await show(home, **data)
    assert picture(home, GREEN) == HI
    await show(home, "Hi!", duration=0)
    assert home.pixels() == [BLUE] * 128

    for shape, rows in ((matrix(32, 4), 4), (None, 1)):
        await home.entry.runtime_data.client.put_chain({"id": 1, "shape": shape})
        with pytest.raises(ServiceValidationError, match=f"5 rows, and this one has {rows}"):
            await show(home, "Hi!")


async def test_a_long_text_passes_whole_and_once(make_home, make_rig):
    home = await panel(make_home, make_rig, matrix(16, 16))
    text, step_ms = "Ærø, Łódź, Ångström ☃ 21°", 200
    lap = 16 + draw_text(text, 16, 16).width
    await show(home, text, speed=0, color="red")
    reached = 0
    for skipped in (2, 1, 9, 20):
        await home.rig.skip(skipped * step_ms)
        seen = picture(home, RED)
        # Real time passes too, so it may be further.
        ahead = range(reached + skipped, lap)
        reached = next((n for n in ahead if window(text, 16, 16, n) == seen), None)
        assert reached, "\n".join(seen)
    await skip(home, (lap - reached) * step_ms // 1000 + 1)
    assert home.pixels() == [GREEN] * 256

    await show(home, "Ǽ" * 254 + "ç", speed=0)  # The most bytes that a text can have.
    assert DARK in home.pixels()
    await show(home, "Ö", duration=3600)
    assert picture(home, GREEN) == window("Ö", 16, 16)
    assert draw_text("Ö", 16, 16).scale == 2


async def test_a_reversed_segment_has_its_own_picture(make_home):
    places = [[x, y] for y in range(10) for x in range(16)]
    places[2 * 16 + 12] = None
    shape = {"kind": "map", "width": 16, "height": 10, "places": places}
    sign = {"name": "Sign", "start": 16, "pixels": 128, "reverse": True}
    home = await shaped_home(make_home, 160, shape=shape, segments=[sign])
    await show(home, "Hi!", "light.desk_sign", color="red", duration=600)
    turned = [row[::-1] for row in reversed(HI)]
    turned[1] = turned[1][:12] + "." + turned[1][13:]
    assert picture(home, RED) == ["?" * 16, *turned, "?" * 16]


@OLDER_FIRMWARES
async def test_older_firmware_asks_for_an_update(make_home, release):
    home = await make_home(("Desk", "sk9822", 6), release=release)
    with pytest.raises(HomeAssistantError, match="firmware"):
        await show(home, "Hi!")
