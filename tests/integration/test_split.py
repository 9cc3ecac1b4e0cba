"""Split into equal parts, in the options."""

import re

import pytest

from tests.integration.flows import accept, entity_ids, offered, reason, suggested, text
from tests.integration.shelves import LEFT, RIGHT, SHELF, shelf
from tests.releases import FIRMWARES
from tests.rig import BLUE, DARK, GREEN, RED, pwm, until


def stairs(count, **more):
    return {"name": "Stair", "count": count, "zigzag": False} | more


def config_of(home):
    return home.entry.runtime_data.data.config


def lights(hass):
    return {each for each in entity_ids(hass) if each.startswith("light.")}


async def paint(home, colors):
    await home.act("light.turn_on", list(colors), brightness=255)
    for light, color in colors.items():
        await home.act("light.turn_on", light, rgb_color=color)


@FIRMWARES
@pytest.mark.parametrize("zigzag", [False, True])
async def test_thirteen_stairs_take_one_form(hass, make_home, release, zigzag):
    home = await make_home(("Desk", "sk9822", 39), release=release)
    result = await home.options("split", stairs(13, zigzag=zigzag))
    assert result["type"] == "create_entry"
    steps = [f"light.desk_stair_{number}" for number in range(1, 14)]
    assert lights(hass) == {"light.desk", *steps}
    await paint(home, {steps[11]: RED})
    assert home.pixels() == [DARK] * 33 + [RED] * 3 + [DARK] * 3
    await home.act("light.turn_on", steps, brightness=255)
    for step in steps:
        await home.act("pixelchain.set_pixels", step, colors=[RED, GREEN, BLUE])
    there, back = [RED, GREEN, BLUE], [BLUE, GREEN, RED]
    assert home.pixels() == (there + (back if zigzag else there)) * 6 + there


@pytest.mark.parametrize(
    ("each", "shown"),
    [
        ({}, [RED] * 3 + [GREEN] * 3 + [BLUE] * 2),
        ({"pixels": 2}, [RED] * 2 + [GREEN] * 2 + [BLUE] * 2 + [DARK] * 2),
    ],
)
async def test_pixels_that_do_not_divide_evenly(make_home, each, shown):
    home = await make_home(("Desk", "sk9822", 8))
    await home.options("split", stairs(3, name=" Stair ", **each))
    await paint(home, {f"light.desk_stair_{n}": c for n, c in enumerate((RED, GREEN, BLUE), 1)})
    assert home.pixels() == shown
    await home.act("light.turn_on", "light.desk")
    assert DARK not in home.pixels()


async def test_it_is_offered_where_there_can_be_parts_and_works_untouched(hass, make_home):
    home = await make_home(("Dot", "lc8812b", 1))
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert "split" not in menu["menu_options"]
    for _ in range(2):
        await accept(home, await home.options("add_chain"))
    result = await home.options("split")
    assert offered(result, "which") == ["2", "3"]
    assert (await accept(home, result))["type"] == "create_entry"
    assert {"light.led_strip_part_1", "light.led_strip_part_2"} < lights(hass)


@FIRMWARES
async def test_segments_that_must_go_are_named_first_and_undo_brings_them_back(
    hass, make_home, release
):
    home = await make_home(shelf(), release=release)
    before, entities = config_of(home), entity_ids(hass)
    result = await home.options("split", stairs(3))
    assert (text(result, "names"), config_of(home)) == ("Left, Right", before)
    await home.submit(result, {})
    assert lights(hass) == {SHELF, *(f"{SHELF}_stair_{number}" for number in (1, 2, 3))}

    assert (await home.options("undo", {}))["type"] == "create_entry"
    assert (config_of(home)["chains"], entity_ids(hass)) == (before["chains"], entities)
    await paint(home, {LEFT: RED, RIGHT: BLUE})
    assert home.pixels("Shelf") == [RED, RED, DARK, BLUE, BLUE, BLUE]


async def test_a_segment_that_came_after_the_question_is_named_too(make_home):
    home = await make_home(shelf())
    result = await home.options("split", stairs(3))
    await home.options("add_segment", {"name": "Middle", "start": 2, "pixels": 1})
    assert "Middle" in text(await home.submit(result, {}), "names")


async def test_splitting_again_keeps_the_lights_that_automations_name(hass, make_home):
    home = await make_home(("Desk", "sk9822", 12))
    await home.options("split", stairs(3))
    await paint(home, {"light.desk_stair_2": RED})
    entities = entity_ids(hass)
    assert (await home.options("split", stairs(3, zigzag=True)))["type"] == "create_entry"
    await home.rig.settle()
    assert (home.pixels(), entity_ids(hass)) == ([DARK] * 4 + [RED] * 4 + [DARK] * 4, entities)

    await home.options("split", stairs(4), {})
    assert entities < entity_ids(hass)
    await home.act("light.turn_off", "light.desk")
    await paint(home, {"light.desk_stair_2": BLUE})
    assert home.pixels() == [DARK] * 3 + [BLUE] * 3 + [DARK] * 6
    await home.options("undo", {})
    assert entity_ids(hass) == entities
    await home.act("light.turn_off", "light.desk")
    await paint(home, {"light.desk_stair_2": GREEN})
    assert home.pixels() == [DARK] * 4 + [GREEN] * 4 + [DARK] * 4


@FIRMWARES
async def test_a_refusal_keeps_the_answers_and_changes_nothing(hass, make_home, release):
    home = await make_home(("Desk", "lc8812b", 40), shelf(), release=release)
    before, result = config_of(home), await home.options("split", {"which": "1"})
    for answers, words in (
        (stairs(31, zigzag=True), "at most 30 parts. A controller has at most 32 segments"),
        (stairs(41), "41 parts need 41 pixels, and the chain has only 40"),
        (stairs(13, pixels=4), "13 parts need 52 pixels"),
        (stairs(2.5), "whole numbers"),
        (stairs(2, pixels=1.5), "whole numbers"),
        (stairs(10, name="x" * 38), "40"),  # Only the tenth name is too long.
    ):
        result = await home.submit(result, answers)
        assert words in reason(result)
        assert (suggested(result["data_schema"]), config_of(home)) == (answers, before)
    assert (await home.submit(result, stairs(30, name="x" * 37)))["type"] == "create_entry"
    assert len(lights(hass)) == 2 + 32


async def test_a_board_without_the_memory_says_how_many_parts_fit(hass, make_home):
    half = {"segments": [{"name": "Half", "start": 0, "pixels": 480}]}
    home = await make_home(("Desk", "ws2812b", 960, half), runtime="small")
    await home.rig.client.close()
    before, result = config_of(home), await home.options("split", stairs(32), {})
    assert (suggested(result["data_schema"]), config_of(home)) == (stairs(32), before)
    fits = int(re.search(r"does not fit .* with (\d+) segments", reason(result))[1])
    assert (await home.submit(result, stairs(fits)))["type"] == "create_entry"
    last = {"entity_id": f"light.desk_stair_{fits}", "rgb_color": RED, "brightness": 255}
    await hass.services.async_call("light", "turn_on", last, blocking=True)
    strip, lit = home.rig.world.wiring.strips[4], 960 // fits
    await until(lambda: pwm(strip) == [DARK] * (960 - lit) + [RED] * lit)
