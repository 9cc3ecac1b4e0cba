"""Dimming for as long as a remote's key is held."""

import asyncio

from tests.rig import DARK, WHITE, pwm, until


async def test_dimming_from_every_state(small_rig):
    rig = small_rig
    segments = [{"name": name, "start": at, "pixels": 1} for at, name in enumerate("ABC")]
    chain, strip = await rig.add(pixels=3, segments=segments)
    bright, half, dark = chain + 1, chain + 2, chain + 3

    def dim(direction):
        return rig.client.dim([chain], direction)

    def told(light):
        return rig.client.snapshot.lights[light].look.brightness

    await rig.set(chain, on=False, color=WHITE, brightness=200)
    assert await dim("down") == (0, [])
    assert set(pwm(strip)) == {DARK}
    await dim("up")
    await until(lambda: pwm(strip)[0] != DARK)
    await until(lambda: rig.client.snapshot.lights[chain].on)
    assert told(chain) == 1  # It is told at once, and then not until it stops.
    level, stopped = await dim("stop")
    assert (stopped, told(chain)) == ([chain], level)
    assert level % 8 == 1  # It began at the lowest.

    await rig.set(bright, brightness=200)
    await rig.set(half, brightness=100)
    await rig.set(dark, on=False)
    before = pwm(strip)[0]
    await dim("down")
    await until(lambda: pwm(strip)[0][0] < before[0] * 0.8)
    assert told(bright) == 200
    level, _ = await dim("stop")
    assert (told(bright), told(half), pwm(strip)[2]) == (level, level // 2, DARK)

    await dim("up")
    await rig.client.set(chain, brightness=30, lit_only=True)
    await asyncio.sleep(0.25)
    assert await dim("stop") == (30, [])
    await dim("down")  # No stop comes.
    await until(lambda: told(bright) == 1)
    assert rig.client.snapshot.lights[chain].on

    await rig.client.set(bright, brightness=255, transition_ms=400)
    assert not (await dim("stop")).stopped
    await until(lambda: pwm(strip)[0] == WHITE)
    await rig.client.set(bright, brightness=1, transition_ms=600_000)
    await dim("down")
    assert (await dim("stop")).brightness > 128  # From where the fade was, and not from its end.

    await rig.client.set(chain, on=True, effect="rainbow", brightness=255)
    await dim("down")
    assert (await dim("stop")).stopped
    assert rig.client.snapshot.lights[chain].effect == "rainbow"
    await dim("down")
    await rig.client.request("notify", light=chain, effect="blink", duration_ms=500)
    assert not (await dim("stop")).stopped


async def test_it_needs_no_client_keeps_the_limit_and_spares_the_flash(small_rig):
    rig = small_rig
    chain = {"id": 1, "name": "A", "chip": "lc8812b", "pixels": 30, "data_pin": 4, "budget_ma": 300}
    await rig.client.put_config({"chains": [chain], "relay": {"pin": 25, "settle_ms": 20}})
    await until((rig.world.flash / "state.json").exists)
    await rig.settle()
    chain, strip = 1, rig.world.wiring.strips[4]
    drawn_ma = rig.record(strip, lambda strip: strip.draw_ma())
    await rig.client.dim([chain], "up")
    await rig.client.close()
    rig.world.files_opened.clear()
    await until(lambda: drawn_ma and drawn_ma[-1] > 60)
    assert not any("state.json" in path for path in rig.world.files_opened)
    rig.client = await rig.new_client()
    await until(lambda: rig.state(chain).brightness == 255)
    assert max(drawn_ma) <= 300
