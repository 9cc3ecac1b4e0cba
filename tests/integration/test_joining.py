"""Joined lights in the options, in backups, in an undo and in a takeover."""

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.pixelchain import async_remove_config_entry_device
from custom_components.pixelchain.diagnostics import async_get_config_entry_diagnostics
from tests.integration.flows import (
    accept,
    backup_of,
    copy_of,
    offer_backup,
    offered,
    reason,
    start,
    submit,
    suggested,
    text,
)
from tests.rig import pwm, until

COVE = "light.cove"


def key(home, name):
    board = home.entry.runtime_data
    return next(f"{board.id}_{n}" for n, (_, place) in board.places.items() if place.name == name)


def joins(home):
    return {p.name: p.join for _, p in home.entry.runtime_data.places.values() if p.join}


async def join(home, parts, arrangement="in_line", **layout):
    form = {"name": "Cove", "parts": parts, "arrangement": arrangement}
    result = await home.options("add_join", form)
    result = await home.submit(result, suggested(result["data_schema"]) | layout)
    assert result["reason"] == "join_saved"
    await home.until_state(COVE, "off")


async def shows(home, percent, strips, expected, light=COVE):
    await home.act(
        "pixelchain.set_effect", light, effect="Progress", intensity=percent, color="red"
    )
    await until(lambda: " ".join("".join(".#"[any(p)] for p in pwm(s)) for s in strips) == expected)


async def laid_out(home, name, x, width):
    await until(lambda: (own := joins(home).get(name)) and (own.x, own.width) == (x, width))
    await home.hass.async_block_till_done()


@pytest.fixture
async def cove(make_home):
    """Both wires start at the corner. Arm is the first 4 of Right's 6 LEDs."""
    left = await make_home(("Left", "lc8812b", 6))
    arm = {"segments": [{"name": "Arm", "start": 0, "pixels": 4}]}
    right = await make_home(("Right", "lc8812b", 6, arm))
    await join(left, [key(left, "Left"), key(right, "Arm")], "from_corner")
    return left, right, [left.strips["Left"], right.strips["Right"]]


async def test_a_cove_is_made_changed_and_removed(cove):
    left, right, strips = cove
    await shows(left, 20, strips, "....## ......")
    await shows(left, 80, strips, "###### ##....")
    assert (await right.options("add_join"))["reason"] == "nothing_to_join"
    [members] = (await async_get_config_entry_diagnostics(left.hass, left.entry))["joins"]
    assert [each["x"] for each in members] == [0, 6]

    parts = [key(right, "Arm"), key(left, "Left")]
    result = await right.options("edit_join")
    for name, picked, words in (
        ("Cove", parts[:1], "2 to 64"),
        (" ", parts, "a name"),
        ("Cove", [*parts, key(right, "Right")], "cannot both"),
    ):
        result = await right.submit(result, {"name": name, "parts": picked})
        assert words in reason(result)
    result = await right.submit(result, {"name": "x" * 200, "parts": parts}, {})
    assert (result["step_id"], bool(result["errors"])) == ("join", True)
    result = await right.submit(result, {"name": "Roof", "parts": parts})
    assert suggested(result["data_schema"])["backwards"] == parts[1:]
    gap = "Pixels of distance before Left (Board) (part 2)"
    assert "4096" in reason(await right.submit(result, {gap: 4096}))
    assert "whole number" in reason(await right.submit(result, {gap: 0.5}))
    assert joins(left)["Left"].name == "Cove"
    await right.submit(result, {gap: 10})
    await shows(left, 80, strips, "##.... ####..")
    assert left.state(COVE).name == "Roof"

    await accept(left, await left.options("remove_join"))
    await until(lambda: not left.state(COVE))
    assert not joins(left) | joins(right)


async def test_strips_become_rows_and_stay_shaped(make_home):
    home = await make_home(("Top", "lc8812b", 4), ("Low", "lc8812b", 4))
    await join(home, [key(home, "Top"), key(home, "Low")], "rows", backwards=[key(home, "Low")])
    await shows(home, 50, home.strips.values(), "##.. ..##")
    result = await home.options("shape", {"which": "1"}, {"next_step_id": "shape_straight"}, {})
    assert "Top is part of Cove, which has rows" in reason(result)
    assert (await accept(home, await home.options("edit_join")))["reason"] == "join_saved"
    assert joins(home)["Low"].y == 1


async def test_four_panels_become_a_square(make_home):
    panel = {"shape": {"kind": "matrix", "width": 2, "height": 2, "serpentine": False}}
    home = await make_home(*((name, "lc8812b", 4, panel) for name in "ABCD"))
    parts = [key(home, name) for name in "ABCD"]
    await join(home, parts, new_rows=parts[2:3], backwards=parts[3:])
    await shows(home, 75, home.strips.values(), "#### #.#. #### .#.#")
    await accept(home, await home.options("edit_join", {"name": "Cove", "parts": parts[::-1]}))
    await shows(home, 75, home.strips.values(), "#.#. #### #.#. ####")
    assert [(each.x, each.y) for each in joins(home).values()] == [(2, 2), (0, 2), (2, 0), (0, 0)]


async def test_the_wizard_keeps_it_and_a_removed_segment_leaves_it(cove):
    left, right, _ = cove
    answers = [{"seen": "green"}, {"seen": "red"}, {"lit": 0}, {"lit": 0}, {"lit": 5}, {}]
    await left.options("wizard", *answers)
    await laid_out(right, "Arm", 5, 9)
    entity = er.async_get(left.hass).async_get("light.left")
    device = dr.async_get(left.hass).async_get(entity.device_id)
    with pytest.raises(HomeAssistantError, match="Cove loses that part"):
        await async_remove_config_entry_device(left.hass, left.entry, device)
    result = await right.options("remove_segment", {"which": key(right, "Arm").split("_")[1]})
    assert "Arm is part of the joined light Cove" in text(result, "joins")
    await right.submit(result, {})
    await laid_out(left, "Left", 0, 5)
    assert not copy_of(left).undos


async def test_edits_keep_it_and_an_undo_puts_a_part_back(cove):
    left, right, strips = cove
    form = {"name": "Left", "chip": "ws2812b", "pixels": 5}
    await accept(left, await left.options("edit_chain", form))
    await laid_out(right, "Arm", 5, 9)
    await accept(left, await left.options("split"))
    await right.options("edit_segment", {"name": "Arm", "start": 0, "pixels": 5})
    await laid_out(left, "Left", 0, 10)
    await accept(left, await left.options("edit_chain", form | {"chip": "lc8812b"}))

    result = await left.options("remove_chain", {"which": "1"})
    assert "Left is part of the joined light Cove" in text(result, "joins")
    await left.submit(result, {})
    await laid_out(right, "Arm", 0, 5)
    assert not copy_of(right).undos
    result = await left.options("undo")
    assert "Left becomes part of the joined light Cove" in text(result, "changes")
    await left.submit(result, {})
    await laid_out(right, "Arm", 5, 10)
    await shows(left, 70, strips[1:], "##....")

    result = await right.options("split", {"name": "Part", "count": 2})
    assert "Arm is part of the joined light Cove" in text(result, "joins")
    await right.submit(result, {})
    await laid_out(left, "Left", 0, 5)
    await accept(left, await left.options("remove_join"))
    result = await right.options("undo")
    assert "Cove has been removed" in text(result, "changes")
    await right.submit(result, {})
    assert not joins(left) | joins(right)


async def test_a_backup_rejoins_only_its_own_controller(cove, make_home, hass_client):
    left, right, strips = cove
    backup, other = copy_of(left).backup.to_document(), await make_home()
    result = await offer_backup(other, hass_client, backup)
    assert "Left is left out of the joined light Cove" in text(result, "changes")
    await other.submit(result, {})
    assert not joins(other)

    [chain] = backup["config"]["chains"]
    result = await offer_backup(left, hass_client, backup_of(chain | {"join": {"id": "x"}}))
    assert "join is missing" in reason(result)
    result = await offer_backup(left, hass_client, backup_of(chain | {"join": None}))
    assert text(result, "changes").endswith("**\n- Left leaves the joined light Cove")
    await left.submit(result, {})
    await laid_out(right, "Arm", 0, 4)
    await accept(left, await offer_backup(left, hass_client, backup))
    await laid_out(right, "Arm", 6, 10)
    await shows(left, 80, strips, "###### ##....")
    for x in (0, 6):  # Undo that restore, and then the undo.
        await accept(left, await left.options("undo"))
        await laid_out(right, "Arm", x, x + 4)
    await shows(left, 20, strips, "....## ......")
    assert not copy_of(right).undos


async def test_a_whole_join_in_another_controllers_backup_is_a_new_one(make_home, hass_client):
    home, other = await make_home(("A", "lc8812b", 2), ("B", "lc8812b", 2)), await make_home()
    await join(home, [key(home, "A"), key(home, "B")])
    backup = copy_of(home).backup.to_document()
    await accept(other, await offer_backup(other, hass_client, backup))
    await other.until_state("light.cove_2", "off")
    copied = [other.rig.world.wiring.strips[c["data_pin"]] for c in backup["config"]["chains"]]
    await shows(other, 75, [*home.strips.values(), *copied], ".. .. ## #.", "light.cove_2")


@pytest.mark.parametrize("is_deleted", [False, True])
async def test_a_replacement_board_keeps_the_joined_light(cove, make_rig, is_deleted):
    left, right, strips = cove
    hass, entities = left.hass, er.async_get(left.hass)
    hall = ar.async_get(hass).async_create("Hall")
    before = entities.async_update_entity(COVE, name="Mine", area_id=hall.id)
    await left.rig.power_off()
    await left.until_state("light.left", "unavailable")
    assert (await right.options("edit_join"))["reason"] == "join_part_away"
    assert "Board cannot be reached" in text(await right.options("add_join"), "left_out")
    if is_deleted:
        await hass.config_entries.async_remove(left.entry.entry_id)
    left.rig = await make_rig(connect=False)
    result = await submit(hass, await start(hass), host=left.rig.board.address)
    assert offered(result, "set_up")[0] == left.entry.unique_id
    assert (await submit(hass, result, set_up=left.entry.unique_id))["type"] != "form"
    await left.until_state("light.left", "off")
    await shows(right, 80, [left.rig.world.wiring.strips[4], strips[1]], "###### ##....")
    after = entities.async_get(COVE)
    assert (after.id, after.name, after.area_id) == (before.id, "Mine", "hall")
    assert after.device_id == before.device_id


@pytest.mark.older_firmware
async def test_older_firmware_is_asked_to_update(make_home, hass_client):
    home = await make_home(("A", "lc8812b", 2), ("B", "lc8812b", 2))
    old = await make_home(("Desk", "lc8812b", 2), release="0.2.0")
    assert (await old.options("add_join"))["reason"] == "needs_update"
    assert "update its firmware" in text(await home.options("add_join"), "left_out")
    await join(home, [key(home, "A"), key(home, "B")])
    [desk] = copy_of(old).backup.config["chains"]
    backup = backup_of(desk | {"join": joins(home)["A"].to_json() | {"id": 5}})
    assert "Desk is part of a joined light" in reason(await offer_backup(old, hass_client, backup))
