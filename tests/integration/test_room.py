"""A classic ESP32's memory, as Home Assistant tells of it."""

import json
import re

import pytest
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.pixelchain import api
from custom_components.pixelchain.api import client
from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.api.models import Room
from custom_components.pixelchain.storage.copies import Copy
from custom_components.pixelchain.texts.room import describe_room
from tests.integration.flows import accept, backup_of, copy_of, offer_backup, reason, text
from tests.integration.shelves import stored
from tests.rig import DARK, RED, pwm, until

CAUSE = "sensor.board_restart_cause"


@pytest.fixture
async def home(make_home):
    home = await make_home(("Desk", "ws2812b", 10), runtime="small")
    await home.rig.client.close()
    return home


def number_in(words, pattern):
    return int(re.search(pattern, words)[1])


async def test_the_room_that_the_forms_show_can_be_filled_even_if_that_restarts_the_board(
    hass, home, hass_client
):
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert number_in(text(menu, "room"), r"^(\d+)% of the board's memory") > 80
    result = await home.submit(menu, {"next_step_id": "add_chain"})
    most = number_in(text(result, "room"), r"at least (\d+) pixels")
    result = await accept(home, await home.submit(result, {"name": "Long", "pixels": 4080}))
    assert result["step_id"] == "chain"
    fits = number_in(reason(result), r"^Long does not fit .* It would with (\d+) pixels$")
    assert 1400 < most <= fits < most + 50

    events = async_capture_events(hass, "state_changed")
    result = await accept(home, await home.submit(result, {"name": "Long", "pixels": most}))
    assert (result["reason"], home.state("light.long").state) == ("chain_added", "on")
    result = await home.options("add_segment", {"which": "2"})
    assert text(result, "room") == "There may be no room for another segment."
    assert reason(await accept(home, result)).endswith("with 0 segments")

    boots = home.rig.board.boots
    document = (await Backup.fetch(home.entry.runtime_data.client)).to_document()
    document["config"]["chains"][1] |= {"pixels": most - 1, "data_pin": 13, "order": "RGB"}
    result = await accept(home, await offer_backup(home, hass_client, document))
    assert (result["type"], home.rig.board.boots) == ("create_entry", boots + 1)
    assert home.state(CAUSE).state == "edit"
    color = {"entity_id": "light.long", "rgb_color": RED, "brightness": 255}
    await hass.services.async_call("light", "turn_on", color, blocking=True)
    await until(lambda: pwm(home.rig.world.wiring.strips[13])[0] == (0, 255, 0))
    # A chain whose adding restarts the board has no state at first, which is no outage.
    states = [event.data["new_state"] for event in events if event.data["old_state"]]
    assert [state.entity_id for state in states if state and state.state == "unavailable"] == []
    assert home.issues() == {}

    for pixels, segments, ending in [
        (40, 1, "at least 40 more pixels, or at least 1 more segment."),
        (1, 0, "enough for at least 1 more pixel."),
        (0, 2, "enough for at least 2 more segments."),
        (0, 0, "no room for more pixels or segments."),
    ]:
        assert describe_room(hass, "room_left", Room(1, pixels, 0, segments)).endswith(ending)


async def test_a_board_that_does_not_return_from_an_edit_becomes_unavailable(home, monkeypatch):
    monkeypatch.setattr(client, "RESTART_TIMEOUT_S", 0.01)
    own = home.entry.runtime_data.client
    pixels = 10 + own.snapshot.room.pixels
    for length in (pixels, pixels - 1):
        if (await own.request("put_chain", chain={"id": 1, "pixels": length})).get("restarting"):
            break
    with pytest.raises(api.CannotConnectError):
        await own.status()
    await home.until_state("light.desk", "unavailable")
    await home.until_state("light.desk", "off")


async def test_a_stored_chain_that_is_too_large_has_a_repair_until_it_fits(home, hass_client):
    await home.rig.power_off()
    path = home.rig.world.flash / "config.json"
    config = json.loads(path.read_text())
    config["chains"][0] |= {"pixels": 4080}
    path.write_text(json.dumps(config))
    await home.rig.start(connect=False)
    told = (await until(home.issues))["too_large"].translation_placeholders
    assert (told["subject"], told["pixels"], home.state(CAUSE).state) == ("Desk", "4080", "power")
    assert 1500 <= int(told["running_pixels"]) < 4080

    chains = [
        {"name": f"N{p}", "pixels": 2000, "chip": "sk6812_rgbw", "data_pin": p} for p in (4, 13)
    ]
    result = await offer_backup(home, hass_client, backup_of(*chains))
    assert result["description_placeholders"]["changes"].startswith("**Does not fit this board")
    await accept(home, await home.options("edit_chain", {"pixels": int(told["running_pixels"])}))
    assert (home.issues(), home.state("light.desk").state) == ({}, "off")


async def test_what_runs_of_too_many_segments_takes_scenes_and_settings(hass, home):
    await home.rig.power_off()
    path = home.rig.world.flash / "config.json"
    config = json.loads(path.read_text()) | {"next_id": 40}
    steps = [{"id": n + 2, "name": f"S{n}", "start": 30 * n, "pixels": 30} for n in range(32)]
    config["chains"][0] |= {"pixels": 960, "segments": steps}
    path.write_text(json.dumps(config))
    await home.rig.start(connect=False)
    await home.until_state("light.desk_s0", "off")
    assert home.state("light.desk_s31").state == "unavailable"
    assert await async_setup_component(hass, "scene", {})

    async def act(action, **data):
        await hass.services.async_call(*action.split("."), data, blocking=True)

    await act("light.turn_on", entity_id="light.desk", rgb_color=RED, brightness=255)
    await act("light.turn_off", entity_id="light.desk_s1")
    scene = stored(home, ["light.desk"])
    await act("pixelchain.set_effect", entity_id="light.desk", effect="Fire", speed=20)
    await act("light.turn_on", entity_id="light.desk")
    await act("scene.apply", entities=scene)
    strip = home.rig.world.wiring.strips[4]
    await until(lambda: pwm(strip) == [RED] * 30 + [DARK] * 30 + [RED] * 900)


async def test_home_assistant_says_why_the_board_restarted(home):
    home.rig.expect_traceback = True
    await home.rig.board.gauges.starve(0)
    await home.until_state(CAUSE, "network_memory", 60)
    told = home.issues()["restarted"].translation_placeholders
    assert told["subject"] == "its Wi-Fi ran out of memory"


@pytest.mark.parametrize(
    ("change", "heading", "is_lost"),
    [
        ({"pixels": 20_000}, "if the board then lacks the memory", True),
        ({"pixels": 301}, "if the board then lacks the memory", False),
        ({"chip": "sk6812_rgbw"}, "since the new chip has other colors", True),
        ({"pixels": 4080, "data_pin": 13, "name": "Other"}, None, True),
    ],
    ids=["no room", "room", "other emitters", "removed"],
)
async def test_an_undo_brings_back_the_picture_that_a_restore_took(
    make_home, hass_client, change, heading, is_lost
):
    home = await make_home(("Desk", "ws2812b", 300, {"dimming": "uniform"}), runtime="32-bit")
    await home.act("pixelchain.set_gradient", "light.desk", colors=["red", "blue"], transition=0)
    await home.act("light.turn_on", "light.desk", brightness=200, transition=0)
    await home.rig.client.close()
    strips = home.rig.world.wiring.strips
    before, chain = (
        pwm(strips[4]),
        {"name": "Desk", "chip": "ws2812b", "pixels": 300, "data_pin": 4},
    )

    def effect():
        return (state := home.state("light.desk")) and state.attributes["effect"]

    result = await offer_backup(
        home, hass_client, backup_of(chain | {"dimming": "uniform"} | change)
    )
    assert not heading or f"{heading}**\n- The picture on Desk" in text(result, "changes")
    assert (await home.submit(result, {}))["type"] == "create_entry"
    assert (effect() != "Picture") == is_lost
    copy = copy_of(home)
    copy.undos = Copy.from_stored(json.loads(json.dumps(copy.to_stored()))).undos

    result = await home.options("undo")
    assert not heading or text(result, "changes").endswith("before that change**\n- Desk")
    assert (await home.submit(result, {}))["type"] == "create_entry"
    assert (effect(), home.state("light.desk").attributes["brightness"]) == ("Picture", 200)
    await until(lambda: pwm(strips[4])[:300] == before[:300])


async def test_the_menu_says_what_marks_and_pictures_take_of_the_room(hass, home):
    async def room():
        return text(await hass.config_entries.options.async_init(home.entry.entry_id), "room")

    assert "at present" not in await room()
    await home.entry.runtime_data.client.mark(1, "Door", 0, RED)
    assert 5 < number_in(await room(), r"take (\d+)% of that free memory at present") < 30
