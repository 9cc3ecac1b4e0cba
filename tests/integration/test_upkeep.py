"""Sensors, buttons, updates, repairs and diagnostics."""

import asyncio
import json

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from custom_components.pixelchain import update
from custom_components.pixelchain.api import link
from pixelchain_tools import build
from pixelchain_tools.simulator.world import DDP_PORT
from tests import ddp
from tests.rig import RED, WHITE, altered_firmware, until

UPDATE = "update.board_firmware"


async def test_power_and_energy_suit_the_energy_dashboard(make_home, make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    home = await make_home(("Desk", "sk9822", 100), rig=rig)
    await home.until_state("sensor.desk_estimated_power", "0.5")
    await home.act("light.turn_on", "light.desk", rgb_color=WHITE, brightness=255)
    await until(
        lambda: (
            float(home.state("sensor.desk_estimated_power").state) == pytest.approx(30.5, rel=0.01)
        )
    )
    await rig.skip(3_600_000)
    await until(lambda: home.state("sensor.desk_estimated_energy").state == "0.0305")
    attributes = home.state("sensor.desk_estimated_energy").attributes
    wanted = {
        "device_class": "energy",
        "state_class": "total_increasing",
        "unit_of_measurement": "kWh",
    }
    assert wanted.items() <= attributes.items()


async def test_an_effect_changes_no_state(hass, home):
    await home.act("light.turn_on", "light.desk", effect="Fire", transition=0)
    await asyncio.sleep(0.5)
    events = async_capture_events(hass, "state_changed")
    await asyncio.sleep(2)
    assert events == []


async def test_a_live_stream_shows(make_home):
    home = await make_home(("Desk", "sk9822", 1, {"ddp": True}))
    ddp.send(home.rig.world.ports[DDP_PORT], ddp.packet(bytes(RED)))
    await home.until_state("binary_sensor.desk_stream", "on")
    assert home.state("light.desk").state == "on"
    await home.until_state("binary_sensor.desk_stream", "off")
    assert home.state("light.desk").state == "off"


async def test_diagnostic_sensors_are_off_until_enabled(hass, home, entity_registry):
    sensors = [
        f"sensor.board_{key}"
        for key in ("signal_strength", "free_memory", "frame_rate", "last_restart")
    ]
    for sensor in sensors:
        assert home.state(sensor) is None
        entity_registry.async_update_entity(sensor, disabled_by=None)
    await hass.config_entries.async_reload(home.entry.entry_id)
    started = home.state(sensors[3]).state
    await home.act("light.turn_on", "light.desk", effect="Rainbow")
    await asyncio.sleep(1.2)
    await home.act("homeassistant.update_entity", sensors[2])
    signal, free_bytes, frame_rate, restart = (home.state(sensor).state for sensor in sensors)
    assert (signal, restart) == ("-55", started)
    assert min(int(free_bytes), int(frame_rate)) > 0


async def test_identify_and_restart(home):
    await home.act("button.press", "button.desk_identify")
    assert min(home.pixels()[0]) > 0
    assert home.state("light.desk").state == "off"
    await home.act("light.turn_on", "light.desk", rgb_color=RED)
    await home.hass.services.async_call(
        "button", "press", {"entity_id": "button.board_restart"}, blocking=True
    )
    await home.until_state("light.desk", "unavailable")
    await home.until_state("light.desk", "on")
    assert home.rig.board.boots == 2


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Puts firmware 99.0.0, with some changes, where the integration looks for it."""

    def make(*changes):
        source = altered_firmware(
            tmp_path / "new", ("__init__.py", build.firmware_version(), "99.0.0"), *changes
        )
        build.write_files(build.compile_firmware("x64", source), tmp_path / "bundle" / "x64")

    monkeypatch.setattr(update, "FIRMWARE_FOLDER", tmp_path / "bundle")
    monkeypatch.setattr(link, "HEARTBEAT_S", 0.3)
    return make


async def install(home):
    await home.hass.services.async_call("update", "install", {"entity_id": UPDATE}, blocking=True)


async def test_an_update_with_progress(hass, make_home, release):
    release()
    home = await make_home(("Desk", "sk9822", 6))
    assert home.state(UPDATE).state == "on"
    events = async_capture_events(hass, "state_changed")
    await install(home)
    await hass.async_block_till_done()
    states = [event.data["new_state"] for event in events if event.data["entity_id"] == UPDATE]
    assert {5, 45, 90} <= {state.attributes["update_percentage"] for state in states}
    assert (states[-1].state, states[-1].attributes["installed_version"]) == ("off", "99.0.0")
    assert home.issues() == {}


async def test_the_release_notes_are_those_that_the_board_has_not_had(
    hass, home, hass_ws_client, monkeypatch, tmp_path
):
    socket = await hass_ws_client(hass)

    async def notes():
        await socket.send_json_auto_id({"type": "update/release_notes", "entity_id": UPDATE})
        result = (await socket.receive_json())["result"]
        # Home Assistant 2026.10 answers with the text alone.
        return result if isinstance(result, str) else result["release_notes"]

    assert (await notes()).startswith("## ")
    monkeypatch.setattr(update, "RELEASE_NOTES", tmp_path / "notes.md")
    update.RELEASE_NOTES.write_text("## 99.1.0\nb\n## 99.0.0\na\n## 0.1.0\nold\n")
    assert await notes() == "## 99.1.0\nb\n## 99.0.0\na\n"


async def test_a_rollback_is_an_error_and_a_repair(make_home, release):
    run = "def run(boot: Boot) -> None:\n"
    release(("app.py", run, run + "    raise OSError\n"))
    home = await make_home(("Desk", "sk9822", 6))
    home.rig.expect_traceback = True
    with pytest.raises(HomeAssistantError, match=r"99\.0\.0 did not come up healthy"):
        await install(home)
    assert list(home.issues()) == ["rolled_back"]
    assert (home.state(UPDATE).state, home.state("light.desk").state) == ("on", "off")
    await home.hass.config_entries.async_remove(home.entry.entry_id)
    assert home.issues() == {}


async def test_a_board_that_never_returns_ends_the_wait(make_home, release, monkeypatch):
    release()
    monkeypatch.setattr(update, "VERDICT_TIMEOUT_S", 0.1)
    with pytest.raises(HomeAssistantError, match="has not come back"):
        await install(await make_home())


async def test_a_damaged_file_raises_a_repair_that_a_restart_clears(hass, home, hass_client):
    assert await async_setup_component(hass, "repairs", {})
    await home.rig.edit(1, order="RGB")
    await home.rig.power_off()
    (home.rig.world.flash / "config.json").write_text("{")
    await home.rig.start()
    issue = (await until(home.issues))["damaged"]
    assert issue.translation_placeholders == {"controller": "Board", "subject": "config.json"}

    async def fix():
        client = await hass_client()
        start = {"handler": "pixelchain", "issue_id": issue.issue_id}
        flow = await (await client.post("/api/repairs/issues/fix", json=start)).json()
        return await (
            await client.post(f"/api/repairs/issues/fix/{flow['flow_id']}", json={})
        ).json()

    await home.entry.runtime_data.client.close()
    assert (await fix())["reason"] == "cannot_connect"
    await home.until_state("light.desk", "off")
    assert (await fix())["type"] == "create_entry"
    await home.until_state("light.desk", "unavailable")
    await home.until_state("light.desk", "off")
    assert home.issues() == {}


async def test_a_name_in_a_repair_is_text_and_the_repair_goes_with_its_cause(make_home, make_rig):
    rig = await make_rig(start=False)
    rig.world.broken_pin, rig.expect_traceback = 27, True
    await rig.start()
    home = await make_home(("[a](b) <i>", "lc8812b", 1, {"data_pin": 27}), rig=rig)
    issue = (await until(home.issues))["output_failing"]
    assert issue.translation_placeholders["subject"] == "&#91;a&#93;(b) &#60;i&#62;"
    await rig.edit(1, data_pin=26)
    await until(lambda: not home.issues())


async def test_diagnostics_and_logs_hold_no_secret(hass, make_home, hass_client, caplog):
    caplog.set_level("DEBUG")
    home = await make_home(("Desk", "sk9822", 6))
    diagnostics = await get_diagnostics_for_config_entry(hass, hass_client, home.entry)
    assert diagnostics["chains"][0]["name"] == "Desk"
    for secret in (home.rig.board.key, "simulated"):
        assert secret not in json.dumps(diagnostics) + caplog.text + home.rig.board.console_text()
