"""Marks, as the chips show them."""

import asyncio

import pytest

from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm, refusal, until


async def mark(rig, light, name, start, color=RED, **fields):
    await rig.client.mark(light, name, start, color, **{"brightness": 255} | fields)
    await rig.settle()


async def unmark(rig, light, name=None):
    await rig.client.unmark(light, name)
    await rig.settle()


def names(rig):
    return [each.name for each in rig.client.snapshot.marks]


async def test_a_mark_stays_over_whatever_each_kind_of_chain_shows(small_rig):
    rig = small_rig
    for chip, settings in [
        ("lc8812b", {"reverse": True, "skip": 1, "gains": [100, 80, 60], "output": "uart"}),
        ("sk9822", {"dimming": "smooth"}),
        ("sk9822", {"current_mode": "per_pixel", "reverse": True}),
        ("sk9822", {"current_mode": "fixed", "fixed_current": 9}),
        ("sk6812_rgbw", {"output": "spi"}),
        ("lc8812wwa", {"dimming": "uniform"}),
    ]:
        light, strip = await rig.add(chip, 8, **settings)
        skip, way = settings.get("skip", 0), -1 if settings.get("reverse") else 1

        def shown(strip=strip, skip=skip, way=way):
            return strip.pixels()[skip:][::way]

        await rig.show(light, RED, nearest=True, transition_ms=0)
        red = shown()[0]
        for look in ({"brightness": 30}, {"effect": "progress", "brightness": 90}, {"on": False}):
            await rig.set(light, color=BLUE, transition_ms=0, nearest=True, **look)
            before, state = shown(), rig.state(light)
            await mark(rig, light, "First", 0)
            await mark(rig, light, "Run", 3, count=2)
            marked = [red if n in (0, 3, 4) else each for n, each in enumerate(before)]
            assert shown() == marked, (chip, settings, look)
            # At the marks' own current.
            await rig.show(light, RED, nearest=True, effect=None, transition_ms=0)
            assert shown() == [red] * 8
            await rig.set(light, parts=[{"light": light, **state.look.exactly()}], transition_ms=0)
            assert shown() == marked
            await unmark(rig, light)
            assert shown() == before, (chip, settings, look)
        await rig.client.remove_chain(light)


async def test_names_overlaps_edits_and_a_restart(small_rig):
    rig = small_rig
    part = {"name": "Part", "start": 4, "pixels": 4, "reverse": True}
    light, strip = await rig.add("lc8812b", 8, strip_length=8, segments=[part])
    segment = rig.client.snapshot.chains[light].segments[0].id
    await mark(rig, light, "Door", 0, count=3)
    await mark(rig, light, "Window", 2, GREEN, count=2)
    await mark(rig, segment, "Door", 0, BLUE)
    assert pwm(strip) == [RED, RED, GREEN, GREEN, DARK, DARK, DARK, BLUE]
    await mark(rig, light, "door", 1, count=2)
    shown = [DARK, RED, RED, GREEN, DARK, DARK, DARK, BLUE]
    assert pwm(strip) == shown
    assert not rig.state(light).on
    assert await rig.client.preview(light, 8) == bytes(sum(shown, ()))
    assert await rig.client.preview(segment, 4) == bytes(BLUE + 3 * DARK)

    await rig.client.notify(light, 60_000, color=WHITE, brightness=255)
    await rig.settle()
    assert pwm(strip) == [WHITE if each == DARK else each for each in shown]
    await rig.client.notify(light, 0)
    await rig.settle()
    seen = rig.record(strip, lambda strip: pwm(strip)[1])
    await rig.edit(light, dimming="uniform")
    assert pwm(strip) == shown
    assert set(seen) == {RED}

    await mark(rig, light, "Short", 0, duration_ms=60_000)
    await rig.restart()
    await rig.settle()
    assert pwm(strip) == shown
    assert names(rig) == ["Window", "Door", "door"]
    await rig.edit(light, pixels=3, segments=[])
    assert pwm(strip)[:3] == [DARK, RED, RED]
    assert names(rig) == ["door"]

    assert (await refusal(mark(rig, light, "Far", 2, count=2))).code == "out_of_range"
    assert (await refusal(mark(rig, light, " ", 2))).code == "invalid_value"
    for n in range(15):
        await rig.client.mark(light, f"Mark {n}", 0, GREEN)
    assert (await refusal(mark(rig, light, "One more", 0))).code == "too_many_marks"
    await unmark(rig, light, "DOOR")
    assert len(names(rig)) == 15
    assert pwm(strip)[1] == DARK


async def test_a_dark_light_gets_only_the_frames_that_its_marks_need_and_its_relay_stays_on(
    small_rig,
):
    rig = small_rig
    light, strip = await rig.add("lc8812b", 3)
    await rig.client.set_relay({"pin": 23, "active_high": True, "settle_ms": 0, "off_delay_ms": 0})
    await mark(rig, light, "Steady", 0)
    await until(lambda: pwm(strip)[0] == RED)
    await mark(rig, light, "Blinking", 1, GREEN, blink=True, duration_ms=1700)
    seen = rig.record(strip, pwm)
    await until(lambda: names(rig) == ["Steady"])
    await rig.settle()
    assert 2 <= len(seen) <= 5
    assert {each[1] for each in seen} == {GREEN, DARK}
    assert {each[0] for each in seen} == {RED}
    assert seen[-1][1] == DARK
    frames = len(seen)
    await mark(rig, light, "Steady", 0)
    await asyncio.sleep(0.3)
    assert len(seen) == frames
    assert (await rig.client.status()).power[light].draw_ma > 0
    await unmark(rig, light)
    for _ in range(500):
        if not (await rig.client.status()).power[light].draw_ma:
            break
        await asyncio.sleep(0.02)
    else:
        pytest.fail("the relay stayed on")


@pytest.mark.parametrize("runtime", ["32-bit", "no-viper"])
async def test_marks_are_inside_the_limits_and_in_the_estimate(make_rig, runtime):
    rig = await make_rig(runtime)
    rig.expect_redone_frame = runtime == "no-viper"  # There, each pointer is an object.
    first, one = await rig.add("sk9822", 40, budget_ma=700)
    second, other = await rig.add("ws2815", 40)
    await rig.client.set_supply(900)
    draws = []
    rig.world.on_write.append(lambda _: draws.append((one.draw_ma(), other.draw_ma())))

    async def check():
        await rig.settle()
        power = (await rig.client.status()).power
        told = [power[first].draw_ma, power[second].draw_ma]
        assert told == pytest.approx([one.draw_ma(), other.draw_ma()], rel=0.01, abs=1)

    await rig.show(first)
    alone = one.pixels()
    for step in (
        mark(rig, second, "All", 0, WHITE, count=40),  # The other chain has to make way.
        mark(rig, first, "Some", 1, WHITE, count=3),
        mark(rig, first, "All", 0, WHITE, count=40),
        rig.show(second),
        unmark(rig, second),
        rig.edit(first, budget_ma=300),
        unmark(rig, first, "All"),
        rig.set(first, on=False),
    ):
        await step
        await check()
        assert all(any(each) for each in pwm(other)[:3]) or not rig.client.snapshot.marks
    assert max(own for own, _ in draws) <= 700
    assert 800 < max(map(sum, draws)) <= 900
    assert one.draw_ma() <= 300
    assert any(pwm(one)[1])
    await unmark(rig, first)
    await rig.edit(first, budget_ma=700)
    await rig.set(second, on=False)
    await rig.show(first)
    assert one.pixels() == alone


async def test_a_full_board_refuses_a_mark_and_an_edit_leaves_marks_their_room(small_rig):
    rig = small_rig
    light, _ = await rig.add("lc8812b", 8, output="rmt")
    most = (await refusal(rig.edit(light, pixels=4096))).details["fits_pixels"]
    await mark(rig, light, "Door", 0)
    fewer = (await refusal(rig.edit(light, pixels=4096))).details["fits_pixels"]
    assert most - 500 < fewer < most - 200
    boots = rig.board.boots
    reply = await rig.client.request("put_chain", chain={"id": light, "pixels": fewer})
    if reply.get("restarting"):
        await rig.next_boot(boots)
    assert (await refusal(mark(rig, light, "Post", 1))).code == "no_room_to_mark"
    await mark(rig, light, "Door", 1, GREEN)
    strip = rig.world.wiring.strips[rig.client.snapshot.chains[light].pins[0]]
    await until(lambda: pwm(strip)[:2] == [DARK, GREEN])


async def test_only_a_change_is_saved_and_it_outlasts_a_power_cut(make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    light, strip = await rig.add("sk9822", 8)
    await rig.show(light, effect="rainbow")

    async def saves_after(*marks):
        rig.world.flash_log.clear()
        for name, start, fields in marks:
            await mark(rig, light, name, start, **fields)
        await rig.skip(30_000)
        return rig.world.flash_log.count(("rename", "state.json"))

    both = [("Door", 0, {}), ("Post", 1, {})]
    assert await saves_after(*both)
    assert not await saves_after(*both, ("Bell", 2, {"duration_ms": 5000}), both[0])
    assert names(rig) == ["Door", "Post"]
    await rig.power_off()
    await rig.start()
    await until(lambda: pwm(strip)[:2] == [RED, RED] and len(set(pwm(strip))) > 3)
