"""Pictures, patterns and effects fill a small heap. The board must stay within reach."""

import asyncio
import random
from contextlib import suppress

import pytest

from custom_components.pixelchain import api
from tests.rig import RED, altered_firmware, pwm, refusal, rounds

LAYOUTS = {
    "one long chain": [(1000, 0)],
    "many chains": [(60, 0)] * 7,
    "many segments": [(300, 8)],
    "some of each": [(300, 3), (150, 2), (150, 0)],
}


async def aged_rig(make_rig):
    """A board that has been up long enough to restart by itself."""
    rig = await make_rig("32-bit", start=False)
    rig.bend_time()
    await rig.start()
    await rig.skip(61_000)
    return rig


async def reconnect(rig):
    """Keep trying, as the integration does."""
    boots = rig.board.boots
    for _ in range(20):
        with suppress(api.PixelChainError):
            await rig.client.connect()
            if rig.board.boots > boots:
                await rig.skip(61_000)
            return
        await asyncio.sleep(0.5)
    pytest.fail("the board stays out of reach")


async def any_command(client, dice):
    chain, light = dice.choice(list(client.snapshot.places().values()))
    effects = [*chain.chip.effects, *[f"pattern:{name}" for name in client.snapshot.patterns] * 5]
    await dice.choice(
        [
            lambda: client.set_light(light.id, on=True, color=RED, transition_ms=200),
            lambda: client.set_light(light.id, on=True, effect=dice.choice(effects)),
            lambda: client.set_light(light.id, on=True, effect=dice.choice(effects)),
            lambda: client.paint(light.id, [RED, 2700], count=light.pixels),
            lambda: client.preview(light.id, light.pixels),
            lambda: client.request("save_pattern", light=light.id, name=dice.choice("ABC")),
            client.connect,
        ]
    )()


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("layout", LAYOUTS)
async def test_no_run_of_commands_locks_a_client_out(make_rig, layout):
    rig = await aged_rig(make_rig)
    rig.expect_traceback = True  # A save that finds no memory says so, and is tried again.
    for pixels, parts in LAYOUTS[layout]:
        segments = [{"name": f"Part {n}", "start": 30 * n, "pixels": 30} for n in range(parts)]
        await rig.add("ws2812b", pixels, segments=segments)
    dice, done, refusals = random.Random(1), 0, set()
    for _ in range(count := rounds(60, 1000)):
        try:
            await any_command(rig.client, dice)
            done += 1
        except api.RefusedError as error:
            refusals.add(error.code)
            await reconnect(rig)
        except api.CannotConnectError:
            await reconnect(rig)
    assert refusals == {"no_memory"}
    assert done > count // 4
    for chain in rig.client.snapshot.chains:
        await rig.set(chain, on=False, effect=None, transition_ms=0)
    assert not any(any(map(any, pwm(strip))) for strip in rig.world.wiring.strips.values())
    await rig.client.request("remove_chain", chain_id=1)  # The way to more room.
    assert 1 not in rig.client.snapshot.chains


async def test_a_picture_that_would_leave_no_room_for_a_client_is_refused(small_rig):
    chain, strip = await small_rig.add("ws2812b", 900)
    await small_rig.show(chain, RED)
    assert (await refusal(small_rig.paint(chain, [2700]))).code == "no_memory"
    await small_rig.client.connect()
    assert not small_rig.state(chain).painted
    assert set(pwm(strip)) == {RED}


async def test_a_board_with_no_room_for_any_client_restarts_as_it_was(make_rig, tmp_path):
    clogged = (
        "    if device.uptime_s >= 60:\n        raise MemoryError\n    return device.snapshot()"
    )
    change = ("commands/visiting/describing.py", "    return device.snapshot()", clogged)
    rig = await make_rig("32-bit", start=False)
    rig.board.install(source=altered_firmware(tmp_path / "source", change))
    rig.bend_time()
    await rig.start()
    chain, strip = await rig.add()
    await rig.show(chain, RED)
    shown = rig.record(strip, pwm)
    await refusal(rig.skip(61_000))
    await asyncio.sleep(0.6)
    for _ in range(2):
        await refusal(rig.client.connect())
    await rig.next_boot(1)
    assert rig.state(chain).color == RED
    assert shown == [[RED] * 8]
