"""The forms, untouched, lead to a safe light."""

import pytest
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from tests.integration.flows import accept, reason, suggested, text
from tests.rig import WHITE, pwm, until

LIMITED = "binary_sensor.led_strip_dimmed_by_power_limit"


async def test_a_first_chain_is_limited_lit_in_its_area_and_one_click_away(hass, make_home):
    home, area = await make_home(), ar.async_get(hass).async_create("Hall")
    result = await accept(home, await home.options("add_chain", {"pixels": 300, "area": area.id}))
    device_id = er.async_get(hass).async_get("light.led_strip").device_id
    assert (result["reason"], text(result, "path")) == (
        "chain_added",
        f"/config/devices/device/{device_id}",
    )
    assert dr.async_get(hass).async_get(device_id).area_id == area.id
    strip = home.rig.world.wiring.strips[4]
    await until(lambda: all(map(any, pwm(strip))))

    await home.act("light.turn_on", "light.led_strip", rgb_color=WHITE, brightness=255)
    await home.until_state(LIMITED, "on")
    assert 700 < strip.draw_ma() <= 850
    await home.act("light.turn_on", "light.led_strip", brightness=128)
    assert (strip.draw_ma() < 500, home.state(LIMITED).state) == (True, "on")
    await home.options("supply", {"no_limit": True})
    await home.until_state(LIMITED, "off")


@pytest.mark.parametrize("model", ["ESP32", "ESP32-C3"])
async def test_every_form_works_untouched(hass, make_home, model):
    home = await make_home(model=model)
    for chip in ("apa102", "ws2812b"):
        result = await accept(home, await home.options("add_chain", {"chip": chip}))
        assert result["reason"] == "chain_added"
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    edits = ("edit_chain", "supply", "add_segment", "add_segment", "edit_segment")
    for choice in (*edits, "remove_segment", "undo", "remove_chain", "undo"):
        assert (await accept(home, await home.options(choice)))["type"] == "create_entry", choice
    assert (await home.submit(menu, {"next_step_id": "add_segment"}))["reason"] == "no_gap"
    assert home.state("light.led_strip_2_segment").state == "on"
    assert home.state("light.led_strip_segment")


async def test_the_safe_limit_is_above_what_dark_leds_draw(make_home):
    home = await make_home()
    result = await accept(home, await home.options("add_chain", {"pixels": 900}))
    assert result["reason"] == "chain_added"
    assert home.entry.runtime_data.data.supply_ma == 1200


async def test_no_limit_is_a_choice_and_a_controller_keeps_its_own(home):
    async def supply_after(**changes):
        result = await home.options("supply")
        await home.submit(result, suggested(result["data_schema"]) | changes)
        return home.entry.runtime_data.data.supply_ma

    await accept(home, await home.options("add_chain"))
    assert await supply_after() is None
    assert await supply_after(no_limit=False) == 850
    assert await supply_after(no_limit=True) is None
    assert await supply_after(supply_ma=2000) == 2000
    await home.options("add_chain", {}, {"advanced": {}})
    assert await supply_after() == 2000


async def test_a_chain_that_is_added_in_safe_mode_says_so(make_home, make_rig):
    rig = await make_rig(start=False)
    await rig.board.power_on(wait=False)
    rig.world.rtc_memory = [3, 0]  # The count of failed boots.
    await rig.board.until_listening()
    home = await make_home(rig=rig)
    await until(lambda: "safe_mode" in home.issues())
    result = await accept(home, await home.options("add_chain"))
    assert result["reason"] == "chain_added_dark"
    assert "safe mode" in reason(result)
    assert "safe mode" in reason(await home.options("wizard"))
