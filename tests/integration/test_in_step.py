"""Two controllers show one effect in step, whatever their own clocks do."""

import asyncio
import time

from custom_components.pixelchain.api import shared_clock
from tests.effects import effect
from tests.rig import pwm, until

PERIOD_MS, PIXELS = 2048, 256
# A clock that can be read from the LEDs: one more pixel is lit every 8 ms.
HAND = effect({"type": "front", "position": {"follow": "saw", "period": PERIOD_MS / 1000}})
DRIFT_MS = 50e-6 * shared_clock.INTERVAL_S * 1000  # In each interval, at 50 ppm.


def lag_of(strip):
    lit = sum(pixel[0] for pixel in pwm(strip)) / 255
    return time.monotonic() * 1000 - lit / PIXELS * PERIOD_MS


def shortest(difference_ms):
    return (difference_ms + PERIOD_MS / 2) % PERIOD_MS - PERIOD_MS / 2


async def test_a_board_that_is_left_alone_starts_its_effects_from_their_beginning(make_home):
    home, other = [await make_home((name, "lc8812b", PIXELS)) for name in ("Left", "Right")]
    await home.hass.config_entries.async_reload(home.entry.entry_id)
    await home.act("pixelchain.save_effect", "light.left", name="Hand", definition=HAND)
    seen = home.rig.record(home.strips["Left"], lambda strip: sum(any(each) for each in pwm(strip)))

    async def lit_at_first():
        await home.act("light.turn_off", "light.left")
        seen.clear()
        await home.act("light.turn_on", "light.left", effect="Hand", transition=0)
        return await until(lambda: next(filter(None, seen), None))

    async with asyncio.timeout(15):
        while await lit_at_first() < PIXELS // 2:  # Until it goes by the shared clock.
            pass
    await home.hass.config_entries.async_remove(other.entry.entry_id)
    await home.rig.settle()
    for _ in range(4):
        assert await lit_at_first() < PIXELS // 4
        await asyncio.sleep(PERIOD_MS / 4000)


async def test_two_boards_stay_in_step_through_drift_and_a_reconnection(
    make_home, make_rig, monkeypatch
):
    monkeypatch.setattr(shared_clock, "INTERVAL_S", 0.1)
    homes, lags = [], []
    for name, uptime_ms in (("Left", 0), ("Right", (1 << 30) - 6000)):  # One counter will wrap.
        rig = await make_rig(start=False)
        rig.bend_time()
        rig.world.publish("skipped", uptime_ms)
        await rig.start()
        home = await make_home((name, "lc8812b", PIXELS), rig=rig)
        light = f"light.{name.lower()}"
        await home.act("pixelchain.save_effect", light, name="Hand", definition=HAND)
        await home.act("light.turn_on", light, effect="Hand", brightness=255, rgb_color=(255, 0, 0))
        homes.append(home)
        lags.append(rig.record(home.strips[name], lag_of))

    async def apart_ms():
        """By the frame of each that reached this process soonest."""
        for seen in lags:
            seen.clear()
        await until(lambda: min(map(len, lags)) >= 30)
        left, right = (min(seen, key=lambda lag, s=seen: shortest(lag - s[0])) for seen in lags)
        return abs(shortest(left - right))

    async def come_into_step():
        async with asyncio.timeout(15):
            while await apart_ms() > 20:
                pass

    await come_into_step()
    right, clock = homes[1], homes[1].entry.runtime_data.client
    request, drift_ms = clock.request, 0.0

    async def drifting(command, *attached, **fields):
        nonlocal drift_ms
        reply = await request(command, *attached, **fields)
        if "offset_ms" in fields and drift_ms < 45:
            drift_ms += DRIFT_MS
            right.rig.world.publish("skipped", uptime_ms + round(drift_ms))
        return reply

    monkeypatch.setattr(clock, "request", drifting)
    while drift_ms < 45:
        assert (
            await apart_ms() <= 20 or await apart_ms() <= 20
        )  # A busy host can spoil one reading.

    # From here on only a new connection sets the clock.
    monkeypatch.setattr(shared_clock, "INTERVAL_S", 3600)
    await asyncio.sleep(0.5)
    right.rig.world.publish("skipped", uptime_ms + 400)
    assert await apart_ms() > 200
    await clock._link.close()
    await come_into_step()

    for home, name in zip(homes, ("left", "right"), strict=True):
        for speed in (80, 50):  # At different moments.
            await home.act("pixelchain.set_effect", f"light.{name}", speed=speed, transition=0)
            await asyncio.sleep(0.1 if name == "left" else 0.02)
        await home.hass.config_entries.async_unload(home.entry.entry_id)
    assert await apart_ms() <= 20 or await apart_ms() <= 20
