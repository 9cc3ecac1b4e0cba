"""A takeover has a way on from each answer, and says first what does not fit."""

import pytest
from homeassistant.config_entries import ConfigEntryDisabler

from tests.integration.flows import (
    entity_ids,
    offered,
    reason,
    start,
    submit,
    suggested,
    text,
)
from tests.integration.home import DOMAIN
from tests.rig import RED, pwm, until


async def new_board(home, make_rig, *runtime, **settings):
    await home.rig.power_off()
    await home.until_state("light.desk", "unavailable")
    home.rig = await make_rig(*runtime, connect=False, **settings)


async def assert_desk_lights(home, pin):
    home.rig.client = await home.rig.new_client()
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255, transition=0)
    await until(lambda: set(pwm(home.rig.world.wiring.strips[pin])) == {RED})


@pytest.mark.parametrize("old_is", ["disabled", "deleted", "reconfigured"])
async def test_a_board_that_was_added_empty_can_still_take_over(hass, make_home, make_rig, old_is):
    home, entries = await make_home(("Desk", "lc8812b", 2)), hass.config_entries
    before = entity_ids(hass)
    await new_board(home, make_rig)
    if old_is == "disabled":
        await entries.async_set_disabled_by(home.entry.entry_id, ConfigEntryDisabler.USER)
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    assert offered(result, "set_up") == [home.entry.unique_id, "nothing"]
    spare = (await submit(hass, result))["result"]
    assert "take over the chains of Board" in text(
        await entries.options.async_init(spare.entry_id), "room"
    )
    if old_is == "deleted":
        await entries.async_remove(home.entry.entry_id)

    entry_id = (home.entry if old_is == "reconfigured" else spare).entry_id
    result = await entries.flow.async_init(
        DOMAIN, context={"source": "reconfigure", "entry_id": entry_id}
    )
    result = await submit(hass, result, host=home.rig.board.address)
    choice = {} if old_is == "reconfigured" else {"set_up": home.entry.unique_id}
    assert (await submit(hass, result, **choice))["reason"] == "taken_over"
    assert entries.async_entries(DOMAIN) == [spare if old_is == "deleted" else home.entry]
    assert {e for e in entity_ids(hass) if "desk" in e} == {e for e in before if "desk" in e}
    assert not home.issues()
    await assert_desk_lights(home, 4)


@pytest.mark.older_firmware
async def test_giving_up_after_the_empty_controller_has_gone_says_so(hass, make_home, make_rig):
    home = await make_home(("Desk", "lc8812b", 2))
    await new_board(home, make_rig, release="0.2.0")
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    spare = (await submit(hass, result))["result"]
    context = {"source": "reconfigure", "entry_id": spare.entry_id}
    result = await hass.config_entries.flow.async_init(DOMAIN, context=context)
    result = await submit(hass, result, host=home.rig.board.address)
    result = await submit(hass, result, set_up=home.entry.unique_id)
    assert "Update the firmware" in reason(result)
    await hass.config_entries.async_remove(spare.entry_id)
    assert (await submit(hass, result, set_up="nothing"))["reason"] == "add_again"


async def test_a_relay_on_the_new_models_console_gets_another_pin_once(hass, make_home, make_rig):
    home = await make_home(("Desk", "lc8812b", 2, {"data_pin": 7}), model="ESP32-C3")
    await home.rig.client.set_relay({"pin": 1})
    await home.rig.client.set_buttons([{"name": "Wall", "pin": 0, "kind": "switch"}])
    await until(lambda: home.entry.runtime_data.data.config.get("buttons"))
    await new_board(home, make_rig)
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    result, asked = await submit(hass, result, set_up=home.entry.unique_id), {}
    pins = {"the data wire of Desk": "13", "the wire of the relay": "14", "the wire of Wall": "27"}
    while result.get("step_id") == "rewire":
        assert text(result, "wire") not in asked
        asked[text(result, "wire")] = offered(result, "pin")
        result = await submit(hass, result, pin=pins[text(result, "wire")])
    assert (result["reason"], asked.keys()) == ("taken_over", pins.keys())
    assert not {"1", "3", "13"} & set(asked["the wire of the relay"])
    await assert_desk_lights(home, 13)
    assert home.rig.world.pins.level(14) == 1


async def test_a_smaller_board_is_offered_what_fits_and_the_whole_is_kept(
    hass, make_home, make_rig
):
    home = await make_home(("Desk", "lc8812b", 3000), ("Bar", "lc8812b", 5))
    await new_board(home, make_rig, "32-bit")
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    result = await submit(hass, result, set_up=home.entry.unique_id)
    assert text(result, "changes").startswith("**Does not fit this board")
    result = await submit(hass, result, **suggested(result["data_schema"]))
    assert result["reason"] == "taken_in_part"
    desk, bar = home.entry.runtime_data.data.chains.values()
    assert (500 < desk.pixels < 3000, bar.pixels, home.issues()) == (True, 5, {})
    (undo,) = home.entry.runtime_data.keeper.copy.undos
    assert undo.replaced.before.config["chains"][0]["pixels"] == 3000
