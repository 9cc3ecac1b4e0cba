"""The fall-backs for firmware 0.1."""

from custom_components.pixelchain.api.backup import Backup
from tests.integration.flows import (
    accept,
    backup_of,
    copy_of,
    entity_ids,
    offer_backup,
    reason,
    start,
    submit,
    suggested,
    text,
)
from tests.rig import BLUE, WHITE, until


async def test_the_forms_offer_nothing_that_it_lacks_and_a_limit_still_shows(hass, make_home):
    home = await make_home(release="0.1.0")
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert not {"relay", "add_button"} & set(menu["menu_options"])
    assert text(menu, "room") == ""
    result = await home.options("add_chain", {"name": "Desk"})
    assert not {"skip", "e131", "transition_s"} & set(suggested(result["data_schema"])["advanced"])
    await accept(home, result)
    assert home.state("sensor.board_restart_cause") is None
    for brightness, limited in ((255, "on"), (10, "off")):
        await home.act("light.turn_on", "light.desk", rgb_color=WHITE, brightness=brightness)
        await home.until_state("binary_sensor.desk_dimmed_by_power_limit", limited)


async def test_copying_naming_a_bad_field_and_adding_it_again(hass, make_home, hass_client):
    home = await make_home(("Desk", "sk9822", 6), release="0.1.0")
    for color in (WHITE, BLUE):
        await home.act("pixelchain.set_pixels", "light.desk", colors=[color])
        await home.act("pixelchain.save_pattern", "light.desk", name="Dot")
        on_board = await Backup.fetch(home.rig.client)
        await until(lambda on_board=on_board: copy_of(home).backup == on_board)

    good = {"name": "Good", "chip": "ws2812b", "pixels": 5, "data_pin": 27}
    parts = [{"name": name, "start": start, "pixels": 1} for start, name in enumerate("AB")]
    for fault, words in [
        ({"resend_s": -1}, "Bad: resend_s must be"),
        ({"segments": [parts[0], parts[1] | {"reverse": 1}]}, "Bad, B: reverse must be"),
        ({"segments": [parts[0], parts[1] | {"start": 0}]}, "Bad: The segment"),
        ({"data_pin": 27}, "Bad: GPIO 27 is already used"),
    ]:
        document = backup_of(good, good | {"name": "Bad", "data_pin": 26} | fault)
        result = await accept(home, await offer_backup(home, hass_client, document))
        assert reason(result).startswith(words)
    assert await Backup.fetch(home.rig.client) == on_board

    before, copy = entity_ids(hass), copy_of(home)
    await hass.config_entries.async_remove(home.entry.entry_id)
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    assert (result["type"], entity_ids(hass), copy.key) == ("create_entry", before, None)
