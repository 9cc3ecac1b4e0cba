"""The actions for marks, on shapes and joins, and through an undo and a takeover."""

import re

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from custom_components.pixelchain.api.backup import Backup, BadBackupError
from custom_components.pixelchain.joins.editing import async_put
from tests.integration import flows
from tests.integration.home import HAS_2026_11
from tests.integration.test_joins import COVE, JOIN_ID, cove, wanted  # noqa: F401 - a fixture
from tests.integration.test_previews import PARTS, SHELF, changes, undo
from tests.integration.test_takeover import new_board
from tests.rig import BLUE, DARK, GREEN, RED, pwm, until

FULL = {"brightness": 255}


async def test_marks_count_row_by_row_and_move_to_a_new_board(hass, make_home, make_rig):
    shape = {"kind": "map", "width": 2, "height": 2, "places": [[1, 1], None, [0, 1], [1, 0]]}
    home = await make_home(("Desk", "lc8812b", 4, {"shape": shape}))
    await home.act("pixelchain.mark", "light.desk", name="All", start=0, count=4, color="blue")
    await home.act("pixelchain.mark", "light.desk", name="Door", start=2, color="red", **FULL)
    shown = [(0, 0, 48), DARK, RED, (0, 0, 48)]
    assert home.pixels() == shown
    state = home.state("light.desk")
    assert state.state == "off"
    door = {"name": "Door", "start": 2, "count": 1, "color": list(RED), "blink": False, **FULL}
    assert state.attributes["marks"][1] == door

    for wrong, words in [
        ({"start": 4}, "past"),
        ({"duration": 86_401}, "86400"),
        ({"color": "nothing"}, "nothing"),
        ({"name": ""}, "name"),
    ]:
        with pytest.raises(ServiceValidationError, match=words):
            await home.act("pixelchain.mark", "light.desk", **door | wrong)
    await home.act("pixelchain.mark", "light.desk", **door | {"name": "Bins", "duration": 86_400})

    pin = home.entry.runtime_data.data.chains[1].pins[0]
    await new_board(home, make_rig)
    result = await flows.submit(hass, await flows.start(hass), host=home.rig.board.address)
    result = await flows.submit(hass, result, set_up=home.entry.unique_id)
    assert result["reason"] == "taken_over"
    await until(lambda: pwm(home.rig.world.wiring.strips[pin]) == shown)
    await home.until_state("light.desk", "off")
    assert [each["name"] for each in home.state("light.desk").attributes["marks"]] == [
        "All",
        "Door",
    ]


async def test_a_joins_mark_crosses_the_seam_and_no_pattern_holds_it(cove):  # noqa: F811
    act, home = cove.act, cove.left
    await act("light.turn_on", COVE, rgb_color=GREEN, transition=0, **FULL)
    await act("pixelchain.mark", COVE, name="Door", start=5, count=3, color="red", **FULL)
    await act("pixelchain.mark", "light.left", name="Door", start=0, color="blue", **FULL)
    await cove.shows([BLUE] + [GREEN] * 4 + [RED] * 3 + [GREEN] * 2)
    assert [each["start"] for each in home.state(COVE).attributes["marks"]] == [5]
    await act("pixelchain.save_pattern", COVE, name="Plain")
    await act("pixelchain.unmark", COVE)
    await cove.shows([BLUE] + [GREEN] * 9)
    await act("pixelchain.unmark", "light.left", name="door")
    await cove.shows([GREEN] * 10)
    assert "marks" not in home.state(COVE).attributes


async def test_a_part_that_was_away_gets_the_marks_that_it_missed(cove):  # noqa: F811
    act, right = cove.act, cove.right
    await act("pixelchain.mark", COVE, name="Door", start=5, count=2, color="red", **FULL)
    await cove.left.hass.config_entries.async_unload(right.entry.entry_id)
    await act("pixelchain.unmark", COVE)
    await act("pixelchain.mark", COVE, name="Post", start=7, color="lime", **FULL)
    await act("pixelchain.mark", COVE, name="post", start=8, color="blue", **FULL)
    await act("pixelchain.mark", COVE, name="Bell", start=7, color="red", duration=0.001)
    await act("pixelchain.mark", COVE, name="Bins", start=9, color="lime", duration=600, **FULL)
    with pytest.raises(ServiceValidationError):
        await act("pixelchain.mark", COVE, name="", start=6, color="red")
    assert cove.pixels() == [DARK] * 6 + [RED] + [DARK] * 3
    await cove.left.hass.config_entries.async_setup(right.entry.entry_id)
    await cove.shows([DARK] * 8 + [BLUE, GREEN])


async def test_a_joins_mark_keeps_its_number_when_the_parts_move(cove):  # noqa: F811
    left, right = cove.left, cove.right
    await cove.act("pixelchain.mark", COVE, name="Door", start=4, count=2, color="red", **FULL)
    await left.rig.edit(1, pixels=5)
    await until(lambda: right.pixels("Right") == [DARK] * 3 + [RED] + [DARK] * 2)
    strip = left.rig.world.wiring.strips[left.rig.client.snapshot.chains[1].pins[0]]
    await until(lambda: pwm(strip)[:5] == [DARK] * 4 + [RED])
    # The whole of Right is a new part, in place of its segment.
    await async_put(left.hass, JOIN_ID, "Cove", [wanted(right, "Right"), wanted(left, "Left")])
    await until(lambda: right.pixels("Right") == [DARK] * 4 + [RED] * 2)
    await until(lambda: pwm(strip)[:5] == [DARK] * 5)


async def test_an_undo_brings_back_the_marks_that_a_join_was_too_short_for(cove):  # noqa: F811
    left, right = cove.left, cove.right
    await cove.act("pixelchain.mark", COVE, name="Far", start=5, count=3, color="red", **FULL)
    await cove.act("pixelchain.mark", COVE, name="Moved", start=0, color="blue", **FULL)
    result = await right.options("remove_segment", {"which": "2"})
    await right.submit(result, {})
    await until(lambda: left.pixels("Left") == [BLUE] + [DARK] * 5)
    await cove.act("pixelchain.mark", COVE, name="Moved", start=1, color="blue", **FULL)
    await cove.act("pixelchain.mark", COVE, name="New", start=5, color="lime", **FULL)
    await right.submit(await right.options("undo"), {})
    await cove.shows([DARK, BLUE] + [DARK] * 3 + [GREEN, RED, RED, DARK, DARK])
    marks = {each["name"]: each["start"] for each in left.state(COVE).attributes["marks"]}
    assert marks == {"Far": 5, "Moved": 1, "New": 5}


async def test_a_backup_holds_the_marks_that_last(make_home, hass_client):
    home = await make_home(("Shelf", "lc8812b", 4, {"segments": PARTS}))

    async def mark(light, name, start, color, **more):
        await home.act("pixelchain.mark", light, name=name, start=start, color=color, **FULL | more)

    async def shows(*pixels):
        await until(lambda: home.pixels("Shelf") == list(pixels))

    await mark("light.shelf", "Door", 0, "red")
    await mark("light.shelf_right", "Post", 1, "blue")
    await mark("light.shelf", "Bell", 1, "red", duration=600)
    link = (await home.options("backup"))["description_placeholders"]["link_start"]
    path, http = re.search('href="([^?]*)', link)[1], await hass_client()
    file = await (await http.get(path)).json()
    door, post = file["marks"]
    assert (door["name"], post["name"]) == ("Door", "Post")

    await home.act("pixelchain.unmark", ["light.shelf"])
    await home.act("pixelchain.unmark", ["light.shelf_right"])
    await mark("light.shelf", "door", 1, "lime")
    await mark("light.shelf", "Bins", 2, "lime")
    for field, value in {"light": 9, "start": 2, "count": 2, "color": "red", "joined": 1}.items():
        with pytest.raises(BadBackupError, match=f"mark Post has a bad {field}"):
            Backup.from_document(file | {"marks": [door, post | {field: value}]})
    bad = file | {"marks": [door, post | {"brightness": 0}]}
    assert "its mark Post" in flows.reason(await flows.offer_backup(home, hass_client, bad))
    old = {key: file[key] for key in file.keys() - {"marks"}}
    assert changes(await flows.offer_backup(home, hass_client, old)) == "Nothing changes."

    # As from a board that gave the two segments each other's ids.
    first, second = file["config"]["chains"][0]["segments"]
    first["id"], second["id"], post["light"] = second["id"], first["id"], first["id"]
    result = await flows.offer_backup(home, hass_client, file)
    assert changes(result) == "**Will be added**\n- 2 marks"
    await flows.accept(home, result)
    await shows(RED, DARK, GREEN, BLUE)
    assert changes(await flows.offer_backup(home, hass_client, file)) == "Nothing changes."
    await home.submit(await undo(home), {})
    await shows(DARK, GREEN, GREEN, DARK)

    if HAS_2026_11:
        with pytest.raises(ServiceValidationError, match="cannot leave out a segment"):
            await mark("light.shelf", "Post", 3, "red", exclude={"entity_id": "light.shelf_right"})
        assert home.pixels("Shelf") == [DARK, GREEN, GREEN, DARK]

    await home.hass.config_entries.async_unload(home.entry.entry_id)
    away = await (await http.get(path)).json()
    assert {each["name"] for each in away["marks"]} == {"door", "Bins"}


@pytest.mark.older_firmware
async def test_older_firmware_is_asked_to_update(make_home, hass_client):
    home = await make_home(("Desk", "lc8812b", 2), release="0.2.0")
    with pytest.raises(HomeAssistantError, match=r"pixelchain\.mark"):
        await home.act("pixelchain.mark", "light.desk", name="Door", start=0, color="red")
    door = {"light": 7, "name": "Door", "start": 0, "color": list(RED)}
    file = flows.backup_of(SHELF | {"id": 7}) | {"marks": [door]}
    result = await flows.offer_backup(home, hass_client, file)
    assert "since this firmware has no marks: 1 mark" in changes(result)
    await flows.accept(home, result)
    await home.until_state("light.shelf", "off")


async def test_a_joins_mark_that_one_part_refuses_is_taken_back(cove):  # noqa: F811
    left, right = (home.entry.runtime_data.client for home in (cove.left, cove.right))
    await cove.left.act("pixelchain.mark", COVE, name="Door", start=0, color="red", duration=600)
    await right.unmark(right.snapshot.marks[0].light, "Door", joined=True)
    for number in range(16):
        await right.mark(next(iter(right.snapshot.chains)), f"M{number}", 0, GREEN)
    before = [(m.name, m.count, m.color, False) for m in left.snapshot.marks]
    await cove.left.rig.settle()
    shown = cove.pixels()[:6]
    for name in ("New", "door"):
        with pytest.raises(ServiceValidationError, match="16") as refused:
            await cove.left.act("pixelchain.mark", COVE, name=name, start=0, count=8, color="blue")
        assert "did reach" not in str(refused.value)
        assert [(m.name, m.count, m.color, m.lasts) for m in left.snapshot.marks] == before
        await until(lambda: cove.pixels()[:6] == shown)
