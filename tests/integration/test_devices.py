"""A segment is a child device of its chain."""

from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from tests.rig import DARK, RED, until

PARTS = [{"name": "Left", "start": 0, "pixels": 2}, {"name": "Right", "start": 2, "pixels": 2}]


def device_of(hass, entity_id):
    return dr.async_get(hass).async_get(er.async_get(hass).async_get(entity_id).device_id)


async def test_a_segment_has_its_own_area_and_labels(hass, make_home):
    home = await make_home(("Shelf", "lc8812b", 4, {"segments": PARTS}))
    shelf, left = device_of(hass, "light.shelf"), device_of(hass, "light.shelf_left")
    assert (left.name, left.parent_device_id) == ("Left", shelf.id)
    assert device_of(hass, "number.shelf_left_effect_speed") == left
    names = [state.name for state in hass.states.async_all()]
    assert len(set(names)) == len(names)
    entry = er.async_get(hass).async_get("light.shelf_left")
    assert er.async_get_entity_aliases(hass, entry) == ["Shelf Left"]  # What Assist listens for.

    hall, study = (ar.async_get(hass).async_create(name).id for name in ("Hall", "Study"))
    dr.async_get(hass).async_update_device(shelf.id, area_id=hall)
    dr.async_get(hass).async_update_child_device(left.id, area_id=study)
    await home.act("light.turn_on", area_id=study, rgb_color=RED, brightness=255)
    assert home.pixels("Shelf") == [RED, RED, DARK, DARK]


async def test_each_device_shows_its_own_length(hass, make_home):
    home = await make_home(("Shelf", "lc8812b", 4, {"segments": PARTS}))
    assert device_of(hass, "light.shelf").model == "LC8812B"  # A child's page shows its parent's.
    assert device_of(hass, "sensor.shelf_left_pixels") == device_of(hass, "light.shelf_left")
    await home.rig.edit(1, pixels=9)
    await home.until_state("sensor.shelf_pixels", "9")
    assert home.state("sensor.shelf_left_pixels").state == "2"


async def test_entities_of_version_0_1_move_to_the_child_and_keep_their_ids(hass, make_home):
    home = await make_home(("Shelf", "lc8812b", 4, {"segments": PARTS}))
    await hass.config_entries.async_unload(home.entry.entry_id)
    entities, left = er.async_get(hass), device_of(hass, "light.shelf_left")
    entities.async_update_entity("light.shelf_left", new_entity_id="light.mine")
    for entity in er.async_entries_for_device(entities, left.id):
        entities.async_update_entity(entity.entity_id, device_id=left.parent_device_id)
    dr.async_get(hass).async_remove_device(left.id)
    before = set(entities.entities)

    await hass.config_entries.async_setup(home.entry.entry_id)
    await hass.async_block_till_done()
    assert set(entities.entities) == before
    assert device_of(hass, "light.mine").name == "Left"


async def test_ids_that_change_their_kind_or_their_chain(hass, make_home):
    home = await make_home(("Shelf", "lc8812b", 4, {"segments": PARTS}))
    config = (await home.rig.client.request("get"))["config"]
    [shelf] = config["chains"]
    left, right = shelf["segments"]
    shelf["id"], left["id"] = left["id"], shelf["id"]
    await home.rig.client.request("put_config", config=config)
    await until(lambda: home.entry.runtime_data.places[right["id"]][0].id == shelf["id"])
    await hass.async_block_till_done()
    lights = {state.name: state for state in hass.states.async_all("light")}
    assert {name: state.state for name, state in lights.items()} == dict.fromkeys(
        ("Shelf", "Left", "Right"), "off"
    )
    await home.act("light.turn_on", lights["Left"].entity_id, rgb_color=RED, brightness=255)
    assert home.pixels("Shelf") == [RED, RED, DARK, DARK]
