"""Lines, matrices and maps, from the options to the light."""

import json
import random

import pytest

from custom_components.pixelchain.api import BadShapeError
from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.api.lineage import Lineage
from custom_components.pixelchain.api.shapes import shape_from
from custom_components.pixelchain.api.shapes.map_files import read_map
from tests.integration.flows import (
    accept,
    backup_of,
    copy_of,
    offer_backup,
    reason,
    start,
    submit,
    suggested,
    text,
)
from tests.integration.home import upload
from tests.rig import BLUE, DARK, GREEN, RED, until

R, G, B, X = RED, GREEN, BLUE, DARK


async def shape(home, kind, **answers):
    result = await home.options("shape", {"next_step_id": f"shape_{kind}"})
    return await home.submit(result, suggested(result["data_schema"]) | answers)


async def painted(home, colors, light="light.desk"):
    await home.act("light.turn_on", light, brightness=255)
    await home.act("pixelchain.set_pixels", light, colors=colors)
    return home.pixels()


async def resize(home, pixels):
    basics = {"name": "Desk", "chip": "sk9822", "pixels": pixels}
    return await accept(home, await home.options("edit_chain", basics))


async def test_each_kind_of_shape_moves_the_light(home, hass_client):
    await shape(home, "matrix")
    assert await painted(home, [R, G, B, R, X, X]) == [R, G, B, X, X, R]
    await shape(home, "matrix", corner="bottom_right", columns=True, serpentine=False)
    assert await painted(home, [R, G, B, R, X, X]) == [X, B, X, G, R, R]
    assert "is for 6 LEDs, and the chain would have 5" in reason(await resize(home, 5))
    assert "8 LEDs, and the chain has 6. Correct" in reason(await shape(home, "matrix", width=4))
    assert "is for 1 LED, and" in reason(await shape(home, "matrix", width=1, height=1))

    ledmap = b'{"width": 2, "height": 2, "map": [5, -1, 0, 2]}'
    await shape(home, "map", file=await upload(hass_client, ledmap))
    assert await painted(home, [R, R, G, B]) == [G, X, B, X, X, R]
    refused = await shape(home, "map", file=await upload(hass_client, b'{"map": [0, 6]}'))
    assert "map[1] must be -1, or an LED from 0 to 5" in reason(refused)

    await shape(home, "line", dark="1-2", distances="4:1")
    assert await painted(home, [R, G, R, B, G]) == [R, X, X, G, B, G]
    assert '"2-1" is not an LED' in reason(await shape(home, "line", dark="2-1"))
    await shape(home, "line", dark="", distances="", mirror=True)
    assert await painted(home, [R, G, B]) == [R, G, B, B, G, R]
    assert (await resize(home, 5))["type"] == "create_entry"
    (home.strips["Desk"],) = home.rig.world.wiring.strips.values()  # A new model, of 5 LEDs.
    assert await painted(home, [R, G, B]) == [R, G, B, G, R]
    await shape(home, "straight")
    assert await painted(home, [R, G, B, B, B]) == [R, G, B, B, B]


async def test_a_rings_segment_wraps_round_the_end(home):
    await shape(home, "line", ring=True, offset=2)
    assert await painted(home, [R, G, B, X, X, X]) == [X, X, R, G, B, X]
    await home.act("light.turn_off", "light.desk")
    await home.options("add_segment", {"name": "Seam", "start": 5, "pixels": 3})
    assert await painted(home, [R, G, B], "light.desk_seam") == [G, B, X, X, X, R]
    form = await home.options("add_segment")
    assert suggested(form["data_schema"]).items() >= {"start": 2, "pixels": 3}.items()
    assert "only a ring allows" in reason(await shape(home, "straight"))


async def test_a_long_map_from_another_client_is_copied_restored_and_undone(make_home, hass_client):
    home = await make_home(("Desk", "sk9822", 600))
    order = random.Random(1).sample(range(600), 600)
    places = [[n % 30, n // 30] for n in order]
    mapped = {"kind": "map", "width": 30, "height": 20, "places": places}
    await home.rig.edit(1, shape=mapped)
    await until(lambda: copy_of(home).backup.config["chains"][0].get("shape") == mapped)
    backup = (await Backup.fetch(await home.rig.new_client())).to_bytes()

    async def first_pixel():
        return (await painted(home, [R] + [X] * 599)).index(R)

    await shape(home, "matrix", corner="top_right")
    preview = await offer_backup(home, hass_client, backup)
    assert (
        "a matrix of 25 \xd7 24 (from the top right, in serpentine rows) now, "
        "a map of 30 \xd7 20 afterwards"
    ) in text(preview, "changes")
    await accept(home, preview)
    assert await first_pixel() == order.index(0)
    await accept(home, await home.options("undo"))
    assert await first_pixel() == 24

    damaged = json.loads(backup)
    damaged["config"]["chains"][0]["shape"]["places"][7] = [30, 0]
    refused = await offer_backup(home, hass_client, damaged)
    assert reason(refused) == "Desk: The shape's places[7][0] must be a whole number from 0 to 29"


async def test_a_damaged_table_comes_back_from_the_copy(hass, home):
    await shape(home, "matrix")
    home.rig.expect_traceback = True
    await home.rig.power_off()
    (table,) = home.rig.world.flash.glob("shape-*")
    table.write_bytes(table.read_bytes()[:-1])
    await home.rig.start()
    assert await hass.config_entries.async_reload(home.entry.entry_id)
    await home.until_state("light.desk", "off")
    assert await painted(home, [R, G, B, R, X, X]) == [R, G, B, X, X, R]


async def test_a_new_board_takes_over_the_shape(hass, home, make_rig):
    await shape(home, "matrix")
    await home.rig.power_off()
    await home.until_state("light.desk", "unavailable")
    home.rig = await make_rig(connect=False)
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    assert (await submit(hass, result, set_up=home.entry.unique_id))["reason"] == "taken_over"
    home.rig.client = await home.rig.new_client()
    await home.until_state("light.desk", "off")
    (home.strips["Desk"],) = home.rig.world.wiring.strips.values()
    assert await painted(home, [R, G, B, R, X, X]) == [R, G, B, X, X, R]


@pytest.mark.older_firmware
async def test_older_firmware_is_asked_to_update(make_home, hass_client):
    home = await make_home(("Desk", "sk9822", 6), release="0.1.0")
    assert (await home.options("shape"))["reason"] == "needs_update"
    chain = home.rig.client.snapshot.config["chains"][0] | {"shape": {"kind": "line"}}
    assert "needs newer firmware" in reason(await offer_backup(home, hass_client, backup_of(chain)))


def test_groups_and_every_nth():
    line = shape_from({"kind": "line", "group": 2, "every": 2}, 7)
    assert [place and place[0] for place in line.places] == [0, 0, None, None, 1, 1, None]


@pytest.mark.parametrize(
    "content",
    [
        b'{"width": 3, "map": [0, -1, 2, -1, 1]}',
        b'[[10, 5], {"x": 11, "y": 6}, [12, 5, 9], null]',
        b"\xef\xbb\xbfled,y,x\r\n0,0,0\r\n1,0.25,0.25\r\n2,0,0.5\r\n",
        b"0;0\n1,5;1,5\n3;0\n;\n",
        b"sep=,\n0,0,\n1,1,\n2,0,\n",
        b"My sign;\n;\nMade;2026\nX (mm);Y (mm)\n0;0\n1;1\n2;0\n",
        b'{"width": 3.0, "map": [0.0, -1.0, 2.0, -1.0, 1.0]}',
        b"0 0\n9000 9000\n18000 0",
    ],
)
def test_each_kind_of_file_gives_the_same_map(content):
    places = [[0, 0], [1, 1], [2, 0], None]
    assert read_map(content, 4) == {"kind": "map", "width": 3, "height": 2, "places": places}


def test_coordinates_are_scaled_down_to_fit():
    diagonal = shape_from(read_map(json.dumps([[n, n] for n in range(500)]).encode(), 500), 500)
    assert (diagonal.width, diagonal.height, diagonal.places[-1]) == (64, 64, (63, 63))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "no coordinates"),
        (b"0,0\n1,nan", "line 2 must be the numbers x and y, and is 1,nan"),
        (b"0,0\n1,", "line 2 must be"),
        (b"0,0\nx,y\n1,1", "line 2 must be"),
        (b"[[0, 0], true]", r"entry \[1\] must be"),
        (b"[[0, 0],", "line 1 has a mistake"),
        (b"1\n2\n3\n4\n5", "is for 5 LEDs"),
        (b'{"map": [-1, -1, -1, -1]}', "no LED lit"),
        (b'{"map": [0], "width": 256, "height": 2}', "256 by 2"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(content, words):
    with pytest.raises(BadShapeError, match=words):
        read_map(content, 4)


async def test_a_shaped_line_is_promised_less_room_than_a_straight_one(home):
    await shape(home, "line", mirror=True)
    straight = home.entry.runtime_data.client.snapshot.room.pixels
    menu = await home.hass.config_entries.options.async_init(home.entry.entry_id)
    for form in (await home.options("edit_chain"), menu):
        assert f"at least {straight * 4 // 5} more pixels" in text(form, "room")


def test_a_rings_segment_is_known_by_its_leds_past_the_end_too():
    def ring(start, pixels, **known):
        segment = {"name": "Seam", "start": start, "pixels": pixels, **known}
        chain = {"id": 1, "name": "Desk", "chip": "sk9822", "data_pin": 4, "pixels": 10}
        shape = {"kind": "line", "ring": True}
        return {"chains": [chain | {"shape": shape, "segments": [segment]}], "next_id": 3}

    def id_after(had, restored):
        lineage = Lineage()
        lineage.note(ring(*had, id=2))
        return lineage.renumbered(ring(*restored))["chains"][0]["segments"][0]["id"]

    assert id_after((8, 4), (1, 3)) == id_after((1, 3), (8, 4)) == 2
    assert id_after((8, 4), (2, 3)) == 3
