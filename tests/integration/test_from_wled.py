"""WLED's files in the options."""

from tests.integration.flows import offer_backup, reason, text
from tests.integration.home import upload
from tests.rig import BLUE, DARK, pwm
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
    assert text(result, "changes").endswith("entities**\n- Desk (SK9822, 6 pixels, GPIO 4)")
    assert hass.states.async_entity_ids("light") == ["light.desk"]

    assert (await home.submit(result, {}))["type"] == "create_entry"
    await home.act(
        "light.turn_on", "light.kuche_right", rgb_color=BLUE, brightness=255, transition=0
    )
    assert pwm(home.rig.world.wiring.strips[16]) == [DARK, DARK, BLUE, BLUE]
    await home.options("undo", {})
    assert hass.states.async_entity_ids("light") == ["light.desk"]


async def test_the_restore_step_takes_them_too_and_a_wrong_file_is_named(home, hass_client):
    assert "cfg.json is needed" in reason(await offer_backup(home, hass_client, PRESETS))
    result = await offer_backup(home, hass_client, SETTINGS)
    assert result["step_id"] == "confirm_wled"
    assert (await home.submit(result, None))["step_id"] == "restore"
    assert home.state("light.desk")
    result = await home.options("from_wled", {"file": await upload(hass_client, b"<html>")})
    assert (result["step_id"], result["errors"]) == ("from_wled", {"base": "refused"})
