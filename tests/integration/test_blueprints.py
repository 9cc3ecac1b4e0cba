"""The blueprints, as Home Assistant imports and runs them."""

import hashlib
import re
import shutil
from datetime import timedelta
from pathlib import Path

import pytest
from aiohttp import web
from homeassistant.components.blueprint.importer import GITHUB_FILE_PATTERN
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component import common

from tests.integration.shelves import home_with_clock, skip
from tests.integration.test_joins import COVE, cove  # noqa: F401
from tests.rig import BLUE, DARK, RED, until

ROOT = Path(__file__).parents[2]
DESK = "light.desk"
SPEED = "number.desk_effect_speed"


@pytest.fixture(autouse=True)
def _time_passes_only_for_automations(monkeypatch):
    """The connections would take a jump for silence."""
    scheduled = common.get_scheduled_timer_handles
    modules = ("homeassistant.helpers.script", "homeassistant.helpers.event")

    def of_automations(loop):
        return [e for e in scheduled(loop) if getattr(e._callback, "__module__", "") in modules]

    monkeypatch.setattr(common, "get_scheduled_timer_handles", of_automations)


@pytest.fixture
async def desk(hass, make_home, make_rig, tmp_path):
    """Six pixels that are off, and red when on. `use` makes automations of a blueprint."""
    home = await home_with_clock(make_home, make_rig, ("Desk", "sk9822", 6))
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(ROOT / "blueprints", tmp_path / "blueprints")
    await home.act("light.turn_on", DESK, rgb_color=RED, brightness=255, transition=0)
    await home.act("light.turn_off", DESK, transition=0)

    async def use(name, *inputs):
        uses = [{"use_blueprint": {"path": f"pixelchain/{name}.yaml", "input": i}} for i in inputs]
        assert await async_setup_component(hass, "automation", {"automation": uses})
        assert [state.state for state in hass.states.async_all("automation")] == ["on"] * len(uses)

    async def shows(pixels):
        await until(lambda: home.pixels() == pixels)

    home.use, home.shows = use, shows
    yield home
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)


async def test_each_link_in_the_manual_imports(hass, hass_ws_client, aiohttp_server, tmp_path):
    hass.config.config_dir = str(tmp_path)
    github = web.Application()
    github.router.add_static("/OWNER/REPOSITORY/blob/main/blueprints", ROOT / "blueprints")
    mock = await aiohttp_server(github, host="127.0.0.1")
    assert await async_setup_component(hass, "automation", {})
    socket = await hass_ws_client(hass)
    manual = (ROOT / "docs" / "blueprints.md").read_text()
    links = re.findall(r"/redirect/blueprint_import/\?blueprint_url=([^)\s]+)", manual)
    files = (ROOT / "blueprints").rglob("*.yaml")
    assert sorted(Path(link).name for link in links) == sorted(file.name for file in files)
    for link in links:
        assert GITHUB_FILE_PATTERN.match(link)
        url = str(mock.make_url(link.removeprefix("https://github.com")))
        await socket.send_json_auto_id({"type": "blueprint/import", "url": url})
        found = (await socket.receive_json())["result"]
        assert found["validation_errors"] is None
        saving = {"domain": "automation", "path": Path(link).name, "yaml": found["raw_data"]}
        await socket.send_json_auto_id({"type": "blueprint/save", **saving})
        assert (await socket.receive_json())["success"]


STAIRS = {"light": DESK, "first_sensor": "binary_sensor.foot", "last_sensor": "binary_sensor.head"}


async def later(home, seconds):
    """Home Assistant's timers run out, once the automation has reached its wait."""
    for _ in range(2):
        await home.rig.settle()
    common.async_fire_time_changed(home.hass, dt_util.utcnow() + timedelta(seconds=seconds))
    await home.rig.settle()


async def test_the_staircase_with_its_defaults(hass, desk):
    await desk.use("staircase", STAIRS)
    seen = desk.rig.record(desk.strips["Desk"], lambda s: [p.light[0] for p in s.pixels()])
    hass.states.async_set("binary_sensor.head", "on")
    await until(lambda: any(frame[5] > frame[0] == 0 for frame in seen))
    hass.states.async_set("binary_sensor.foot", "on")
    await desk.shows([RED] * 6)
    hass.states.async_set("binary_sensor.foot", "off")
    await later(desk, 60)  # The other still sees someone.
    hass.states.async_set("binary_sensor.head", "unavailable")
    await later(desk, 15)
    assert desk.state(DESK).state == "on"
    seen.clear()
    await later(desk, 31)
    await desk.until_state(DESK, "off")
    await until(lambda: any(frame[0] > frame[5] == 0 for frame in seen))


async def test_the_staircase_in_the_dark_is_not_fooled_by_its_own_light(hass, desk):
    dark = [{"condition": "numeric_state", "entity_id": "sensor.lux", "below": 20}]
    await desk.use("staircase", STAIRS | {"darkness": dark, "wipe_time": 0})

    async def walk(lux):
        hass.states.async_set("sensor.lux", lux)
        hass.states.async_set("binary_sensor.foot", "on")
        await desk.rig.settle()
        hass.states.async_set("binary_sensor.foot", "off")

    await walk(300)
    await later(desk, 0)
    assert desk.pixels() == [DARK] * 6
    for lux in (5, 300):  # The second time, the sensor has not yet reported the dark.
        await walk(lux)
        await desk.shows([RED] * 6)
        await later(desk, 31)
        await desk.shows([DARK] * 6)


async def test_the_wake_up_light(hass, desk):
    start = dt_util.now() + timedelta(hours=1)
    await desk.act("pixelchain.set_effect", DESK, palette="ocean", speed=30, transition=0)
    await desk.use("wake_up", {"lights": [DESK], "start_time": start.strftime("%H:%M:%S")})
    sunday = start + timedelta(days=6 - start.weekday())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dt_util, "now", lambda *_: sunday)
        await desk.act("automation.trigger", "all", skip_condition=False)
        assert desk.pixels() == [RED] * 6
        patch.setattr(dt_util, "now", lambda *_: sunday + timedelta(days=1))
        common.async_fire_time_changed(hass, start + timedelta(seconds=1))
        await until(lambda: desk.state(SPEED).state == "50")  # Half an hour.
    assert desk.state(DESK).attributes["effect"] == "Sunrise"
    await desk.rig.settle()
    first = max(desk.strips["Desk"].pixels()[0].light)
    await skip(desk, 60)
    assert first < max(desk.strips["Desk"].pixels()[0].light) < 0.01
    await desk.act("pixelchain.set_effect", DESK, speed=100, temporary=True)  # One minute.
    await until(lambda: desk.state(DESK).attributes["effect"] == "off")
    assert desk.state(DESK).attributes["brightness"] == 255
    await until(lambda: min(desk.strips["Desk"].pixels()[0].light) > 0.1)
    assert (desk.state(SPEED).state, desk.state("select.desk_palette").state) == ("30", "ocean")


async def test_the_doorbell(hass, desk):
    bells = {"event.bell": "2027-01-01T10:00:00", "binary_sensor.bell": "on"}
    await desk.use("doorbell", *({"doorbell": bell, "lights": [DESK]} for bell in bells))
    for bell, ring in bells.items():
        for no_ring in (ring, "unavailable", ring, "unknown" if "event" in bell else "off"):
            hass.states.async_set(bell, no_ring)
    await hass.async_block_till_done()
    assert not any(
        each.attributes["last_triggered"] for each in hass.states.async_all("automation")
    )
    for (bell, ring), afterwards in zip(bells.items(), (DARK, RED), strict=True):
        before = desk.state(DESK)
        hass.states.async_set(bell, ring)
        await desk.shows([BLUE] * 6)
        assert desk.state(DESK) is before
        await skip(desk, 6)
        assert desk.pixels() == [afterwards] * 6
        await desk.act("light.turn_on", DESK, transition=0)


async def test_the_wall_dimmer(hass, desk):
    def button(*kinds):
        return [{"trigger": "event", "event_type": kind} for kind in kinds]

    holds = {"brighten": button("up", "up_2"), "darken": button("down")}
    required = {"lights": [DESK], **holds, "release": button("up_end", "down_end")}
    told = common.async_capture_events(hass, "dimmed")
    other = {name: button(f"other_{name}") for name in ("brighten", "darken")}
    presses = {"switch_on": button("press_on"), "switch_off": button("press_off")}
    other |= {"release": button("up_end"), "afterwards": [{"event": "dimmed"}]}
    await desk.use("wall_dimmer", required, {"lights": [DESK], **other, **presses})

    def level():
        return desk.strips["Desk"].pixels()[0].light[0]

    async def hold(kind, release, reached):
        hass.bus.async_fire(kind)
        await until(reached)
        hass.bus.async_fire(release)
        await hass.async_block_till_done()
        await desk.rig.settle()
        stopped = level()
        await skip(desk, 10)
        assert level() == pytest.approx(stopped, rel=0.1)
        return desk.state(DESK).attributes["brightness"]

    hass.bus.async_fire("press_on")
    await desk.shows([RED] * 6)
    full = level()
    low = await hold("down", "down_end", lambda: level() < full / 2)
    dimmed = level()
    assert low < await hold("up_2", "up_end", lambda: level() > dimmed * 1.2)
    assert len(told) == 1
    hass.bus.async_fire("press_off")
    await desk.shows([DARK] * 6)


async def test_the_status_mark(hass, desk):
    async def window(state, name="window"):
        hass.states.async_set(f"binary_sensor.{name}", state)
        await hass.async_block_till_done()
        await desk.rig.settle()

    await window("on")
    await window("off", "door")
    hass.set_state(CoreState.not_running)
    first = {"watched": ["binary_sensor.window"], "light": DESK}
    both = {"watched": ["binary_sensor.door", "binary_sensor.window"], "light": DESK}
    await desk.use("status_mark", first, both | {"start": 4, "count": 2, "color": list(BLUE)})
    await hass.async_start()

    def marked():
        hues = {(True, False, False): "r", (False, False, True): "b", (False, False, False): "."}
        return "".join(hues[tuple(map(bool, pixel))] for pixel in desk.pixels())

    await until(lambda: marked() == "r...bb")
    assert desk.state(DESK).state == "off"
    await window("unavailable")
    await until(lambda: marked() == "r.....")
    await hass.config_entries.async_unload(desk.entry.entry_id)
    await window("off")
    await window("on", "door")
    await hass.config_entries.async_setup(desk.entry.entry_id)
    await until(lambda: marked() == "....bb")
    for state in ("unknown", "off"):  # There is no mark to remove.
        await window(state)
    await window("off", "door")
    await desk.shows([DARK] * 6)


async def test_a_status_mark_reaches_the_part_that_was_away(hass, cove, tmp_path):  # noqa: F811
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(ROOT / "blueprints", tmp_path / "blueprints")
    inputs = {"watched": ["lock.door"], "light": COVE, "count": 8, "parts": ["light.right_arm"]}
    use = {"use_blueprint": {"path": "pixelchain/status_mark.yaml", "input": inputs}}
    assert await async_setup_component(hass, "automation", {"automation": use})
    await hass.config_entries.async_unload(cove.right.entry.entry_id)
    hass.states.async_set("lock.door", "unlocked")
    await cove.lit(6)
    await hass.config_entries.async_setup(cove.right.entry.entry_id)
    await cove.lit(8)


async def test_a_status_mark_has_its_automations_name_and_leaves_no_older_one(hass, desk):
    code = hashlib.md5(b"7").hexdigest()[:8]
    for name in (f"Old name ({code})", "Bins"):
        await desk.act("pixelchain.mark", DESK, name=name, start=3, color="blue")
    inputs = {"watched": ["lock.door"], "light": DESK}
    use = {"use_blueprint": {"path": "pixelchain/status_mark.yaml", "input": inputs}}
    use |= {"id": "7", "alias": "The back door is not locked at night"}
    assert await async_setup_component(hass, "automation", {"automation": use})
    hass.states.async_set("lock.door", "unlocked")
    names = ["Bins", f"The back door is not locked a ({code})"]
    await until(lambda: [each["name"] for each in desk.state(DESK).attributes["marks"]] == names)
