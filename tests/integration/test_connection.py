"""Outages, impostors, and a device that sends nonsense."""

import asyncio
import copy
import json
import logging
import random
import shutil
import signal
from pathlib import Path

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.pixelchain import api, coordinator
from custom_components.pixelchain.api import link
from tests.fake_device import fake_device, recorded_replies
from tests.mutation import mutate_json
from tests.rig import BLUE, FIXTURES, RED, rounds, until


async def test_an_outage_is_logged_once_and_ends_with_the_true_state(home, caplog):
    caplog.set_level(logging.INFO, "custom_components.pixelchain")
    await home.act("light.turn_on", "light.desk", rgb_color=RED)
    await home.rig.power_off()
    await home.until_state("light.desk", "unavailable")
    await home.hass.services.async_call(
        "homeassistant", "update_entity", {"entity_id": "light.desk"}, blocking=True
    )
    await asyncio.sleep(1.7)
    assert {state.state for state in home.hass.states.async_all()} == {"unavailable"}
    await home.rig.start()
    await home.rig.show(1, BLUE)
    await home.until_state("light.desk", "on", timeout=10)
    assert home.state("light.desk").attributes["rgb_color"] == BLUE
    ours = [
        record.message for record in caplog.records if record.name == "custom_components.pixelchain"
    ]
    assert [message.split(":")[0] for message in ours] == ["Board is unavailable", "Board is back"]


async def test_a_connection_that_dies_with_no_fin(make_home, monkeypatch):
    assert link.SILENCE_S < 30
    assert max(coordinator.RETRY_S[:100]) + 5 < 10  # With one attempt that times out.
    monkeypatch.setattr(link, "SILENCE_S", 1)
    monkeypatch.setattr(link, "HEARTBEAT_S", 0.2)
    home = await make_home(("Desk", "sk9822", 1))
    home.rig.board.send_signal(signal.SIGSTOP)
    await home.until_state("light.desk", "unavailable")
    monkeypatch.setattr(link, "SILENCE_S", 20)
    home.rig.board.send_signal(signal.SIGCONT)
    await home.until_state("light.desk", "off")


async def test_commands_that_wait_fail_when_the_connection_goes(home):
    home.rig.board.send_signal(signal.SIGSTOP)
    client = home.entry.runtime_data.client
    waiting = [asyncio.create_task(client.set_light(1, brightness=n)) for n in range(1, 9)]
    await asyncio.sleep(0.1)
    await home.rig.power_off()
    outcomes = await asyncio.gather(*waiting, return_exceptions=True)
    assert all(isinstance(outcome, api.CannotConnectError) for outcome in outcomes)


async def test_another_device_at_the_old_address_is_sent_nothing(home):
    await home.rig.power_off()
    async with fake_device(key=home.rig.board.key, port=home.rig.board.port) as other:
        await until(lambda: other.socket)
        await asyncio.sleep(0.2)
        assert other.received == []
    assert home.state("light.desk").state == "unavailable"


async def test_set_up_waits_for_a_device_that_is_off(hass, home):
    await home.rig.power_off()
    await hass.config_entries.async_reload(home.entry.entry_id)
    assert home.entry.state is ConfigEntryState.SETUP_RETRY


async def test_the_leds_carry_on_when_home_assistant_stops(hass, home):
    await home.act("light.turn_on", "light.desk", effect="Rainbow")
    hass.bus.async_fire("homeassistant_stop")
    await hass.async_block_till_done()
    await home.rig.new_client(), await home.rig.new_client()  # Its place is free.
    before = home.pixels()
    await until(lambda: home.pixels() != before)


async def released_entry(hass, fake, release="0.1"):
    stored = json.loads(Path(FIXTURES, release, "config_entry.json").read_text())
    entry = MockConfigEntry(**stored | {"data": stored["data"] | {"port": fake.port}})
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    return entry


async def test_the_second_releases_entry_and_firmware_keep_their_unique_ids(hass, entity_registry):
    async with fake_device() as fake:
        fake.replies = recorded_replies("0.2")
        entry = await released_entry(hass, fake, "0.2")
        released = json.loads((FIXTURES / "0.2" / "unique_ids.json").read_text())
        assert set(released) <= {entity.unique_id for entity in entity_registry.entities.values()}
        await hass.config_entries.async_unload(entry.entry_id)


async def test_the_third_releases_board_keeps_its_unique_ids(make_home, make_rig, entity_registry):
    rig = await make_rig(start=False)
    own = shutil.ignore_patterns("device.json")  # It has the id.
    shutil.copytree(FIXTURES / "0.3" / "flash", rig.world.flash, ignore=own, dirs_exist_ok=True)
    await rig.start()
    await make_home(rig=rig)
    released = (FIXTURES / "0.3" / "unique_ids.json").read_text()
    present = {entity.unique_id for entity in entity_registry.entities.values()}
    assert set(json.loads(released.replace("020202020202", rig.world.id))) <= present


async def test_the_first_releases_entry_and_firmware_with_fields_from_the_future(
    hass, entity_registry
):
    async with fake_device() as fake:
        for reply in fake.replies.values():
            for part in (reply, *reply.get("lights", []), *reply.get("chips", [])):
                part["from_the_future"] = {"x": [1]}
        entry = await released_entry(hass, fake)
        await fake.push({"type": "from_the_future"})
        fake.replies["set"] = {"type": "error", "code": "from_the_future", "message": "No way"}
        with pytest.raises(HomeAssistantError, match="The controller refused: No way"):
            await hass.services.async_call(
                "light", "turn_on", {"entity_id": "light.whites"}, blocking=True
            )
        assert hass.states.get("light.whites").attributes["color_temp_kelvin"] == 2200
        released = json.loads((FIXTURES / "0.1" / "unique_ids.json").read_text())
        assert set(released) <= {entity.unique_id for entity in entity_registry.entities.values()}
        await hass.config_entries.async_unload(entry.entry_id)


@pytest.mark.timeout(3600)
async def test_nonsense_from_a_device_is_survived(hass, monkeypatch, caplog):
    monkeypatch.setattr(coordinator, "RETRY_S", (0,))
    dice, good = random.Random(4), recorded_replies()["get"] | {"type": "update"}
    async with fake_device() as fake:
        entry = await released_entry(hass, fake)
        junk = [b"", b"[]", b"\xff", b"[" * 50_000, b'{"type": "result", "id": []}']
        for number in range(rounds(150, 5000)):
            client = entry.runtime_data.client
            await fake.push(
                junk[number] if number < len(junk) else mutate_json(dice, copy.deepcopy(good))
            )
            while True:
                try:
                    await client.request("get")
                    break
                except api.CannotConnectError:
                    await asyncio.sleep(0.002)
            await hass.async_block_till_done()
        await fake.socket.send_bytes(bytes(40))
        await until(lambda: hass.states.get("light.whites").state == "on")
        await hass.config_entries.async_unload(entry.entry_id)
    assert [record.message for record in caplog.records if record.exc_info] == []
    # Nonsense can reuse a light's id, and this device takes no configuration that would mend that.
    caplog.records[:] = [each for each in caplog.records if "could not retire" not in each.message]
