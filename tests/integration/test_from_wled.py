"""WLED's files in the options."""

import pytest

from tests.integration.flows import offer_backup, reason, text
from tests.integration.home import upload
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm
from tests.wled.samples import cfg, encoded, output, presets, segment

SETTINGS = encoded(cfg(output(16, 4), def__ps=1, hw__ir__pin=5, hw__ir__type=1))
PRESETS = encoded(presets(segment(0, 2, "*Left*"), segment(2, 4, "Right")))


async def test_the_result_is_shown_before_it_is_applied(hass, home, hass_client):
    files = {"file": SETTINGS.decode().encode("utf-16"), "presets": PRESETS}
    result = await home.options(
        "from_wled", {f: await upload(hass_client, files[f]) for f in files}
    )
    assert "&#42;Left&#42;" in text(result, "carried")
    assert "infrared" in text(result, "notes").lower()
    assert "entities**\n- Desk (SK9822, 6 pixels, GPIO 4)" in text(result, "changes")
    assert hass.states.async_entity_ids("light") == ["light.desk"]

    assert (await home.submit(result, {}))["type"] == "create_entry"
    await home.act(
        "light.turn_on", "light.kuche_right", rgb_color=BLUE, brightness=255, transition=0
    )
    assert pwm(home.rig.world.wiring.strips[16]) == [DARK, DARK, BLUE, BLUE]
    await home.options("undo", {})
    assert hass.states.async_entity_ids("light") == ["light.desk"]


@pytest.mark.parametrize(
    ("changes", "words", "share"),
    [
        ({"hw__led__maxpwr": 2500}, "10 mA a pixel", 1),
        ({"hw__led__maxpwr": 0, "light__scale-bri": 25}, "capped at 25% of its light", 0.25),
    ],
)
async def test_full_brightness_is_as_bright_as_it_was(
    make_home, hass_client, changes, words, share
):
    home, file = await make_home(), encoded(cfg(output(16, 200, ledma=10), **changes))
    result = await home.options("from_wled", {"file": await upload(hass_client, file)})
    assert words in text(result, "carried")
    await home.submit(result, {})
    await home.act("light.turn_on", "light.kuche", rgb_color=WHITE, brightness=255)
    pixels = pwm(home.rig.world.wiring.strips[16])
    assert sum(map(sum, pixels)) / (200 * 3 * 255) == pytest.approx(share, abs=0.002)


async def test_a_map_and_a_segments_mirroring_reach_the_leds(home, hass_client):
    files = {
        "file": cfg(output(16, 7), def__ps=1),
        "presets": presets(segment(0, 3, "Sign"), segment(3, 7, "Arch", mi=True, rev=True)),
        "ledmap": {"map": [6, 4, 5, 0, 1, 2, 3]},
    }
    uploads = {field: await upload(hass_client, encoded(files[field])) for field in files}
    result = await home.options("from_wled", uploads)
    assert "a map of 5 by 1" in text(result, "carried")
    assert (await home.submit(result, {}))["type"] == "create_entry"
    for light, colors in (("sign", [RED, GREEN, BLUE]), ("arch", [RED, BLUE])):
        light = f"light.kuche_{light}"
        await home.act("light.turn_on", light, brightness=255, transition=0)
        await home.act("pixelchain.set_pixels", light, colors=colors, transition=0)
    assert pwm(home.rig.world.wiring.strips[16]) == [BLUE, RED, RED, BLUE, GREEN, BLUE, RED]


async def test_the_restore_step_takes_them_too_and_a_wrong_file_is_named(home, hass_client):
    assert "cfg.json is needed" in reason(await offer_backup(home, hass_client, PRESETS))
    result = await offer_backup(home, hass_client, SETTINGS)
    assert result["step_id"] == "confirm_wled"
    assert (await home.submit(result, None))["step_id"] == "confirm_wled"
    assert home.state("light.desk")
    result = await home.options("from_wled", {"file": await upload(hass_client, b"<html>")})
    assert (result["step_id"], result["errors"]) == ("from_wled", {"base": "refused"})
