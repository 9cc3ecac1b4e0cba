"""Matching a strip's white to a lamp by eye."""

import pytest

from pixelchain_tools.models.sweeps import uv_of
from tests.integration.flows import reason, suggested, text
from tests.integration.lighting import home_from_0_2, off_white, on_board, white
from tests.integration.shelves import LEFT, RIGHT, SHELF, shelf
from tests.rig import BLUE, DARK, RED, until


async def click(home, result, *choices):
    result = await home.submit(result, *({"next_step_id": f"white_{each}"} for each in choices))
    await home.rig.settle()
    return result


async def begin(home, **lamp):
    result = await home.options("white")
    result = await home.submit(result, suggested(result["data_schema"]) | lamp)
    await home.rig.settle()
    return result


async def test_the_strip_follows_and_the_match_is_what_is_stored(make_home):
    home = await home_from_0_2(make_home, ("Desk", "lc8812b", 60))
    strip, before = home.strips["Desk"], await on_board(home)
    result = await begin(home, kelvin=4000, brightness_pct=100)
    assert off_white(strip, 4000) < 0.005
    start = uv_of(strip.xyz())

    moves = {}
    for way in ("warmer", "cooler", "greener", "pinker"):
        for choice in (way, f"much_{way}"):
            await click(home, result, "reset", choice)
            moves[choice] = [now - was for now, was in zip(uv_of(strip.xyz()), start, strict=True)]
    # Warmer is along u', and greener along v'.
    for more, less, axis in (("warmer", "cooler", 0), ("greener", "pinker", 1)):
        order = [moves[each][axis] for each in (f"much_{less}", less, more, f"much_{more}")]
        assert order[0] < order[1] < 0 < order[2] < order[3]

    result = await click(home, result, "reset", *["much_cooler"] * 7, "warmer", "much_greener")
    assert (text(result, "white_warmth"), text(result, "white_tint")) == ("-29", "+5")
    matched = home.pixels()
    assert (await on_board(home), home.state("light.desk").state) == (before, "off")

    assert (await click(home, result, "store"))["reason"] == "white_stored"
    await until(lambda: set(home.pixels()) == {DARK})
    assert await white(home, kelvin=4000) == matched
    await home.act("light.turn_on", "light.desk", rgb_color=(255, 255, 255))
    assert set(home.pixels()) == {(255, 255, 255)}
    assert text(await begin(home), "white_warmth") == "-29"


async def test_closing_the_dialog_brings_segments_and_an_effect_back(hass, make_home):
    home = await make_home(shelf())
    await home.act("light.turn_on", LEFT, rgb_color=RED, brightness=255)
    await home.act("light.turn_on", RIGHT, rgb_color=BLUE, brightness=255, effect="Breathe")
    before, effect = await on_board(home), home.state(SHELF).attributes["effect"]
    result = await click(home, await begin(home), "much_warmer")
    assert all(red > green > blue > 0 for red, green, blue in home.pixels("Shelf"))

    hass.config_entries.options.async_abort(result["flow_id"])
    await until(lambda: home.pixels("Shelf")[:3] == [RED, RED, DARK])
    breaths = home.rig.record(home.strips["Shelf"], lambda strip: strip.pixels()[5].light)
    await until(lambda: len(set(breaths)) > 3)
    assert {light[:2] for light in breaths} == {(0, 0)}
    assert (await on_board(home), home.state(SHELF).attributes["effect"]) == (before, effect)


async def test_a_dialog_that_was_left_open_does_not_keep_the_light_from_obeying(home):
    result = await begin(home)
    await home.act("light.turn_off", "light.desk")
    await until(lambda: set(home.pixels()) == {DARK})
    await click(home, result, "warmer")
    assert DARK not in home.pixels()
    await home.act("light.turn_on", "light.desk", rgb_color=BLUE, brightness=255)
    await until(lambda: set(home.pixels()) == {BLUE})


async def test_a_match_that_cannot_be_stored_is_not_lost(home):
    result = await click(home, await begin(home), "pinker")
    home.rig.world.flash_full = True
    result = await click(home, result, "store")
    assert ("flash memory is full" in reason(result), text(result, "white_tint")) == (True, "-1")
    home.rig.world.flash_full = False
    await click(home, result, "store")
    assert (await on_board(home))["white_tint"] == -1

    result = await begin(home)
    await home.rig.power_off()
    result = await home.submit(result, {"next_step_id": "white_warmer"})
    assert (result["type"], "Cannot reach" in reason(result)) == ("abort", True)


@pytest.mark.parametrize(
    ("chip", "release", "is_offered"),
    [("ws2812b", None, True), ("ws2812b", "0.2.0", False), ("sk6812_rgbw", None, False)],
)
async def test_it_is_offered_for_rgb_chains(hass, make_home, chip, release, is_offered):
    home = await make_home(("Desk", chip, 2), ("Cove", "lc8812wwa", 2), release=release)
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert ("white" in menu["menu_options"]) == is_offered
