"""Dimming, whites, the cap and a pixel's current, from the forms to the LEDs."""

import json

import pytest

from custom_components.pixelchain.api.backup import Backup
from tests.integration.flows import (
    accept,
    backup_of,
    offer_backup,
    reason,
    submit,
    suggested,
    text,
)
from tests.integration.lighting import edit, home_from_0_2, off_white, on_board, white
from tests.rig import DARK, WHITE

LIGHT_FIELDS = {"dimming", "whites", "max_percent", "pixel_ma"}


async def wiring_form(home, **basics):
    return await home.options("edit_chain", basics)


async def test_a_new_chain_dims_smoothly_and_has_true_whites(make_home):
    home = await make_home()
    await accept(home, await home.options("add_chain", {"name": "Desk", "chip": "lc8812b"}))
    home.strips["Desk"] = strip = home.rig.world.wiring.strips[4]
    pixels = await white(home, 3)
    assert DARK not in pixels
    assert len(set(pixels)) > 1
    assert off_white(strip, 2700) < 0.015


@pytest.mark.parametrize("chip", ["lc8812b", "sk9822"])
async def test_the_three_dimmings(make_home, chip):
    home = await make_home(("Desk", chip, 60))
    assert "dither" not in suggested((await wiring_form(home))["data_schema"])["advanced"]
    seen, flux = {}, {}
    for dimming in ("deep", "uniform", "smooth"):
        await edit(home, dimming=dimming)
        seen[dimming], flux[dimming] = await white(home, 1), home.strips["Desk"].xyz()[1]
    assert len(set(seen["uniform"])) == 1 < len(set(seen["smooth"]))
    assert DARK not in seen["smooth"] + seen["uniform"]
    assert flux["deep"] < flux["smooth"]


@pytest.mark.parametrize(
    ("chip", "settings", "shown"),
    [
        ("lc8812b", {"dither": True}, "deep"),
        ("sk6812_rgbw", {}, "uniform"),
        ("sk9822", {}, "uniform"),
    ],
)
async def test_an_edit_leaves_the_light_of_a_stored_chain_alone(make_home, chip, settings, shown):
    home = await home_from_0_2(make_home, ("Desk", chip, 20, settings))
    before, pixels = await on_board(home), await white(home, 9)
    advanced = suggested((await wiring_form(home))["data_schema"])["advanced"]
    assert (advanced["dimming"], advanced["whites"]) == (shown, "srgb")
    await edit(home, resend_s=60)
    assert (await on_board(home), home.pixels()) == (before | {"resend_s": 60}, pixels)


async def test_a_new_chip_keeps_the_dimming_that_was_shown_and_drops_the_current(make_home):
    home = await home_from_0_2(make_home, ("Desk", "lc8812b", 9, {"dither": True, "pixel_ma": 10}))
    await edit(home, {"chip": "sk9822"})
    chain = await on_board(home)
    assert (chain["dimming"], chain["whites"], chain.get("pixel_ma")) == ("deep", "srgb", None)


async def test_whites_and_the_kelvin_of_a_white_emitter(make_home):
    home = await make_home(("Desk", "sk6812_rgbw", 20))
    strip = home.strips["Desk"]
    strip.white_kelvin = 6500
    assert suggested((await wiring_form(home))["data_schema"])["white_kelvin"] == 3000
    await white(home, kelvin=6500)
    assert off_white(strip, 6500) > 0.01
    await edit(home, page={"white_kelvin": 6500.0})
    assert off_white(strip, 6500) < 0.005
    assert home.pixels()[0][3] > 200
    await edit(home, whites="srgb")
    assert (home.pixels()[0][3], (await on_board(home))["white_kelvin"]) == (0, 6500)

    for chip, has_whites in (("lc8812b", True), ("ws2805", False), ("lc8812wwa", False)):
        values = suggested((await wiring_form(home, chip=chip))["data_schema"])
        assert ("white_kelvin" in values, "whites" in values["advanced"]) == (False, has_whites)


async def test_the_cap_and_the_current_reach_the_leds_and_the_worst_case(make_home):
    home = await make_home(("Desk", "ws2812b", 200))
    await home.options("supply", {"supply_ma": 2500})
    await home.act("light.turn_on", "light.desk", rgb_color=WHITE, brightness=255)
    assert max(home.pixels()[0]) < 60
    await edit(home, pixel_ma=10.0)
    assert set(home.pixels()) == {WHITE}
    assert text(await home.options("supply"), "worst_ma") == "2200"

    full = home.strips["Desk"].xyz()[1]
    await edit(home, max_percent=25.0)
    assert home.strips["Desk"].xyz()[1] == pytest.approx(full / 4, rel=0.02)
    form = await wiring_form(home)
    assert (text(form, "worst_ma"), text(form, "chip_ma")) == ("700", "57")
    form = await home.options("add_chain", {"pixels": 10})
    assert (text(form, "worst_ma"), text(form, "total_ma")) == ("580", "1280")

    assert "pixel_ma must be a whole number" in reason(await edit(home, pixel_ma=2.5))
    await edit(home, max_percent=100, pixel_ma=None)
    assert not {"pixel_ma", "max_percent"} & set(await on_board(home))


async def test_previews_name_what_changes_in_the_light(hass, make_home, make_rig, hass_client):
    home = await home_from_0_2(make_home, ("Desk", "sk6812_rgbw", 6))
    old, pixels = (await Backup.fetch(home.rig.client)).to_bytes(), await white(home, 40)
    new = {"dimming": "deep", "whites": "chip", "max_percent": 25, "pixel_ma": 10}
    await edit(home, page={"white_kelvin": 4500}, **new)
    assert home.pixels() != pixels

    result = await offer_backup(home, hass_client, old)
    assert text(result, "changes").endswith(
        "- Desk will have every pixel dimmed alike, whites mixed as for a screen, "
        "a white LED of 3000 K, the chip's own current, no brightness cap"
    )
    await accept(home, result)
    assert await white(home, 40) == pixels
    result = await home.options("undo")
    own = "a white LED of 4500 K, 10 mA a pixel, a brightness cap of 25%"
    assert text(result, "changes").endswith(f"Desk will have deep dimming, true whites, {own}")
    await accept(home, result)

    spare = await make_rig(connect=False)
    result = await home.entry.start_reconfigure_flow(hass)
    result = await submit(hass, result, host=spare.board.address)
    assert text(result, "changes").endswith(f"Desk will have deep dimming, {own}")


async def test_a_file_that_was_never_on_a_board_gets_a_new_chains_light(make_home, hass_client):
    home = await home_from_0_2(make_home, ("Desk", "lc8812b", 6))
    chain = {"name": "Desk", "chip": "lc8812b", "pixels": 6, "data_pin": 4, "white_tint": -3}
    result = await offer_backup(home, hass_client, backup_of(chain))
    assert text(result, "changes").endswith(
        "smooth dimming, true whites, a tint of -3 in its whites"
    )
    await accept(home, result)
    assert (await on_board(home)).items() >= {"dimming": "smooth", "whites": "chip"}.items()


async def test_older_firmware_keeps_its_dither_and_gets_none_of_this(hass, make_home, hass_client):
    home = await make_home(("Desk", "sk6812_rgbw", 60), ("Bar", "lc8812b", 1), release="0.2.0")
    await home.options("remove_chain", {"which": "2"}, {})
    values = suggested((await wiring_form(home))["data_schema"])
    assert not (LIGHT_FIELDS | {"white_kelvin"}) & {*values, *values["advanced"]}
    await edit(home, dither=True)
    assert (*DARK, 0) in await white(home, 1)
    assert not LIGHT_FIELDS & set(await on_board(home))

    before = await Backup.fetch(home.rig.client)
    capped, with_preset = json.loads(before.to_bytes()), json.loads(before.to_bytes())
    capped["config"]["chains"][0]["max_percent"] = 50
    with_preset["presets"] = [{"name": "Cosy", "fields": {"color": [9, 0, 0, 9, 0]}}]
    for document, name in ((capped, "Desk"), (with_preset, "Cosy")):
        told = reason(await accept(home, await offer_backup(home, hass_client, document)))
        assert told.startswith(f"{name} has settings for dimming, whites or current")
        assert "Update the firmware" in told
    assert await Backup.fetch(home.rig.client) == before
