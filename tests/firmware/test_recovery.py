"""Crashes, hangs, safe mode and a lost network."""

import asyncio
import json
import time

from pixelchain_tools.simulator.esp32 import Reset
from tests.rig import BLUE, DARK, GREEN, RED, altered_firmware, pwm, refusal, until

DRAWING = ("lights/effect_source.py", "        step_ms = ticks_diff(now, self._drawn_ms)\n")
FAULTY = {"effect": "candle", "intensity": 77}


async def with_candle(make_rig, tmp_path, code):
    """A board on which an effect of that intensity runs this line."""
    fault = f"        while self.program[INTENSITY] == 77:\n            {code}\n"
    rig = await make_rig("32-bit", start=False)
    rig.board.install(source=altered_firmware(tmp_path / "source", (*DRAWING, DRAWING[1] + fault)))
    await rig.start()
    return rig


def kinds(rig):
    return [problem.kind for problem in rig.client.snapshot.health.problems]


async def test_a_failing_effect_stops_only_its_own_light_now_and_at_boot(make_rig, tmp_path):
    rig = await with_candle(make_rig, tmp_path, "raise ValueError")
    rig.expect_traceback = True
    chain, strip = await rig.add(pixels=3, segments=[{"name": "Part", "start": 0, "pixels": 1}])
    await rig.show(chain, RED)
    await rig.set(2, **FAULTY)
    await until(lambda: not rig.state(2).on)
    assert pwm(strip) == [DARK, RED, RED]
    assert "firmware/pixelchain/lights/effect_source.py" in rig.board.console_text()

    await rig.board.stop()
    state = rig.world.flash / "state.json"
    lights = {
        key: each | FAULTY | {"on": True}
        for key, each in json.loads(state.read_text())["lights"].items()
    }
    state.write_text(json.dumps({"version": 1, "lights": lights}))
    await rig.start()
    await until(lambda: not rig.state(chain).on)
    await rig.show(chain, GREEN)
    assert set(pwm(strip)) == {GREEN}


async def test_a_failing_output_stops_only_its_own_chain(small_rig):
    small_rig.expect_traceback = True
    small_rig.world.broken_pin = 27
    broken, _ = await small_rig.add(data_pin=27)
    await until(lambda: kinds(small_rig) == ["output_failing"])
    working, strip = await small_rig.add()
    await small_rig.show(broken, effect="rainbow")
    await small_rig.show(working, BLUE)
    assert set(pwm(strip)) == {BLUE}
    await until(lambda: kinds(small_rig) == ["output_failing"])
    await small_rig.edit(broken, data_pin=26)
    assert kinds(small_rig) == []


async def test_a_simulator_that_stood_still_does_not_blame_the_board(small_rig):
    world = small_rig.world
    world.watchdog_speed, feeds = 10, world.watchdog_feeds
    await until(lambda: world.watchdog_feeds > feeds)
    world.watchdog_speed = 1  # From the next feed on. The running timer has 2 s.
    time.sleep(2.1)  # noqa: ASYNC251
    await asyncio.sleep(0.3)
    assert (small_rig.board.boots, world.watchdog_feeds > feeds + 1) == (1, True)


async def test_the_watchdog_restarts_a_hung_board(make_rig, tmp_path):
    rig = await with_candle(make_rig, tmp_path, "pass")
    chain, _ = await rig.add()
    rig.world.watchdog_speed = 10
    await asyncio.sleep(2.5)
    assert rig.board.boots == 1
    hanging = asyncio.create_task(rig.client.set_light(chain, on=True, **FAULTY))
    await rig.next_boot(1)
    await asyncio.gather(hanging, return_exceptions=True)
    assert rig.board.chip.reset_cause() == Reset.WATCHDOG
    assert rig.client.snapshot.health.restart_cause == "watchdog"


async def test_ctrl_c_leaves_the_watchdog_an_hour(small_rig):
    assert small_rig.board.chip.watchdog_ms == 20_000
    await small_rig.board.stop()
    assert small_rig.board.chip.watchdog_ms == 3_600_000


async def test_repeated_failed_boots_lead_to_a_dark_reachable_safe_mode(make_rig, tmp_path):
    rig = await with_candle(make_rig, tmp_path, "pass")
    (good, strip), (bad, _) = await rig.add(), await rig.add()
    await rig.show(good, RED)
    await rig.show(bad, BLUE)
    await rig.board.stop()
    state = rig.world.flash / "state.json"
    lights = json.loads(state.read_text())
    lights["lights"][str(bad)] |= FAULTY
    state.write_text(json.dumps(lights))

    rig.world.watchdog_speed = 20
    await rig.board.power_on(wait=False)
    await until(lambda: rig.board.boots == 5)
    rig.world.watchdog_speed = 1
    await rig.next_boot(4)
    assert kinds(rig) == ["safe_mode"]
    assert set(pwm(strip)) == {DARK}
    assert not rig.client.snapshot.lights
    assert (await refusal(rig.set(good, on=True))).code == "safe_mode"

    await rig.client.request("remove_chain", chain_id=bad)
    await rig.client.request("restart")
    await rig.next_boot(5)
    assert (kinds(rig), set(pwm(strip))) == ([], {RED})


async def test_flicking_the_wall_switch_is_no_failed_boot(small_rig):
    for _ in range(4):
        await until(lambda: small_rig.world.rtc_memory[1:2] == [1])
        small_rig.board.chip.halt(Reset.POWER_ON)  # Too short for the RTC memory to fade.
        await small_rig.next_boot(small_rig.board.boots)
        assert kinds(small_rig) == []


async def test_it_rejoins_by_itself_while_the_leds_carry_on_and_opens_no_access_point(make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    radio = rig.board.chip.radio
    assert radio.settings[0] == {"pm": 0}
    assert radio.dhcp_name == f"pixelchain-{rig.world.id[-6:]}"
    chain, _ = await rig.add()
    await rig.show(chain, effect="rainbow")
    await until(lambda: "Wi-Fi: 127" in rig.board.console_text())

    radio.disconnect(0)  # As when the driver gives up.
    await until(lambda: "Wi-Fi: lost" in rig.board.console_text())
    rig.writes.clear()
    await until(lambda: len(rig.writes) > 5)
    await rig.skip(31_000)
    await until(lambda: radio.joined)
    assert not radio.is_active[1]
