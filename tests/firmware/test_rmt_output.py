"""RMT, while ESP-IDF's heap is short for a moment."""

import asyncio

import pytest

from tests.rig import BLUE, pwm, rounds, until

SHORTAGES = {  # What is left of the heap, step by step until a write fails, and what that says.
    "no driver": ("ESP32", [100], "ESP_ERR_NO_MEM"),
    "no translator": ("ESP32", range(1500, 0, -100), "ESP_FAIL"),
    "no task on the C3": ("ESP32-C3", [2000], "OSError"),
    "no task on the C6": ("ESP32-C6", [2000], "OSError"),
}


async def fail_once(rig, steps, words):
    rig.expect_traceback = True
    await rig.client.close()  # Nothing else may ask for memory meanwhile.
    await until(lambda: rig.world.watchdog_feeds > 4)
    for left_bytes in steps:
        await rig.board.gauges.starve(left_bytes)
        rig.writes.clear()
        await until(lambda: len(rig.writes) > 1 or "OSError" in rig.board.console_text())
        if "OSError" in rig.board.console_text():
            break
    await until(lambda: words in rig.board.console_text())
    await rig.board.gauges.starve(30_000)


@pytest.mark.parametrize("shortage", list(SHORTAGES)[: rounds(3, 4)])
async def test_the_chains_go_on_once_there_is_memory(make_rig, shortage):
    """The rig fails if one chain's frame also leaves by the pin of the other, which failed."""
    model, steps, words = SHORTAGES[shortage]
    rig = await make_rig("small", model=model)
    (failing, _), (other, strip) = [await rig.add(output="rmt") for _ in range(2)]
    await rig.show(failing, effect="rainbow", speed=100)
    await fail_once(rig, steps, words)
    rig.client = await rig.new_client()
    await rig.show(other, BLUE)
    assert set(pwm(strip)) == {BLUE}
    rig.writes.clear()
    await until(lambda: len(rig.writes) > 5)
    assert rig.board.boots == 1


async def test_with_no_channel_left_the_board_restarts_with_its_light(make_rig):
    rig = await make_rig("small", start=False, heap="200K")
    rig.bend_time()
    await rig.start()
    chain, _ = await rig.add(output="rmt", power_on="off")
    await rig.show(chain, effect="rainbow", speed=100)
    rig.board.chip.rmt_channel(0)
    await fail_once(rig, *SHORTAGES["no translator"][1:])
    for seconds in range(1, 100):
        if rig.board.boots > 1:
            break
        rig.world.publish("skipped", 1000 * seconds)
        await asyncio.sleep(0.1)
    await rig.next_boot(1)
    assert rig.client.snapshot.health.restart_cause == "network_memory"
    rig.writes.clear()
    await until(lambda: len(rig.writes) > 5)
