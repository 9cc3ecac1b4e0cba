"""Lights that are parts of one picture: the board's side, with places that are spelt out here."""

import pytest

from pixelchain_tools.simulator.world import DDP_PORT
from tests import ddp
from tests.firmware.test_shapes import PANEL, lit, shaped
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm, refusal, until


def join(order, x, width, **more):
    return {"id": 7, "name": "Cove", "parts": 2, "order": order, "x": x} | {
        "width": width,
        "height": 1,
        **more,
    }


async def cove(rig):
    """Six LEDs, a gap of two, and the middle four of another chain backwards. And 12 to compare."""
    first, left = await rig.add(pixels=6, join=join(0, 0, 12))
    part = {"name": "Arm", "start": 1, "pixels": 4, "join": join(1, 8, 12, reverse=True)}
    other, right = await rig.add(pixels=6, segments=[part])
    plain, line = await rig.add(pixels=12)
    second = rig.client.snapshot.chains[other].segments[0].id

    def joined():
        return pwm(left) + pwm(right)[4:0:-1]

    return (first, second), joined, plain, lambda: pwm(line)[:6] + pwm(line)[8:]


def close(a, b):
    """What is left of a step is spread along each strip."""
    return all(
        abs(x - y) <= 1 for p, q in zip(a, b, strict=True) for x, y in zip(p, q, strict=True)
    )


async def test_parts_show_what_one_chain_would(small_rig):
    rig = small_rig
    parts, joined, plain, whole = await cove(rig)

    async def each(command, *arguments, **fields):
        for light in parts:
            await command(light, *arguments, joined=True, **fields)
        await command(plain, *arguments, **fields)
        await rig.settle()
        assert close(joined(), whole())
        return joined()

    bar = await each(rig.show, effect="progress", intensity=75, transition_ms=0)
    assert (any(bar[6]), any(bar[8])) == (True, False)
    await each(rig.paint, [RED, BLUE], gradient=True)
    assert (await each(rig.paint, [RED, GREEN, BLUE], start=5, count=5))[5:8] == [RED, RED, GREEN]
    await rig.client.save_pattern(plain, "Mine")
    await each(rig.show, GREEN, effect=None, transition_ms=0)
    pattern = await each(rig.show, effect="pattern:Mine", transition_ms=0)
    await each(rig.client.notify, 60_000, effect="progress", intensity=20, color=BLUE)
    await rig.restart()
    await until(lambda: joined() == pattern)

    await each(rig.show, effect="progress", intensity=25, transition_ms=0)
    for light in parts:
        await rig.set(light, direction="left", transition_ms=0)
    assert [any(pixel) for pixel in joined()] == [False] * 7 + [True] * 3
    await rig.set(parts[0], effect="progress", intensity=50, transition_ms=0)  # By itself again.
    assert [any(pixel) for pixel in joined()[:6]] == [True] * 3 + [False] * 3
    assert (await refusal(rig.client.paint(plain, [RED], joined=True))).code == "not_joined"


async def test_a_wipe_and_a_moving_effect_cross_the_seam(rig):
    parts, joined, _, _ = await cove(rig)
    seen = []
    rig.world.on_write.append(lambda _: seen.append([pixel[0] for pixel in joined()]))
    at_ms = await rig.client.read_clock_ms() + 300
    for light in parts:
        fields = {"on": True, "color": RED, "brightness": 255, "joined": True, "at_ms": at_ms}
        await rig.client.wipe(light, transition_ms=600, **fields)
    await until(lambda: joined() == [RED] * 10)
    assert all(frame[:6] == [255] * 6 for frame in seen if any(frame[6:]))
    assert all(frame == sorted(frame, reverse=True) for frame in seen)

    # They are started apart, and their time stands nearly still.
    for light in (*parts, parts[0]):
        await rig.show(light, effect="rainbow", speed=0, joined=True, transition_ms=0)
    part = rig.client.snapshot.places()[parts[1]]
    segment = part[1].settings | {"pixels": 6, "start": 0, "join": join(1, 0, 12)}
    await rig.edit(part[0].id, segments=[segment])
    strips = [rig.world.wiring.strips[c.pins[0]] for c in rig.client.snapshot.chains.values()]
    await until(lambda: pwm(strips[0]) == pwm(strips[1]) and any(pwm(strips[0])[0]))


@pytest.mark.parametrize("kind", ["set", "notify", "paint"])
async def test_a_command_shows_when_it_is_due(rig, kind):
    chain, strip = await rig.add(pixels=4, join=join(0, 0, 8))
    await rig.show(chain, RED)
    fields = {"color": list(BLUE)} if kind != "paint" else {"count": 4}
    fields |= {"duration_ms": 60_000} if kind == "notify" else {}
    at_ms = await rig.client.read_clock_ms() + 400
    colors = bytes([0, *BLUE, 0]) * (kind == "paint")
    await rig.client.request(kind, colors, light=chain, at_ms=at_ms, **fields)
    await rig.settle()
    shown = pwm(strip)
    assert shown == [RED] * 4 or await rig.client.read_clock_ms() >= at_ms
    await until(lambda: pwm(strip) == [BLUE] * 4)
    assert await rig.client.read_clock_ms() >= at_ms


async def test_a_late_board_catches_up_and_a_wrong_time_is_now(rig):
    chain, strip = await rig.add(pixels=4, join=join(0, 0, 8))
    now_ms = await rig.client.read_clock_ms()
    await rig.show(chain, RED, transition_ms=8000, at_ms=(now_ms - 8000) % (1 << 30))
    assert pwm(strip) == [RED] * 4
    await rig.show(chain, BLUE, at_ms=now_ms + 3_600_000)
    await until(lambda: pwm(strip) == [BLUE] * 4, 5)


async def test_tiles_are_one_picture_for_painting_and_streams(small_rig):
    rig = small_rig
    size = {"width": 8, "height": 3}
    left, a = await shaped(rig, PANEL, 4, 3, ddp=True, join=join(0, 0, 8) | size)
    turned = join(1, 4, 8, reverse=True) | size
    right, b = await shaped(rig, PANEL, 4, 3, ddp=True, join=turned)
    for light in (left, right):
        await rig.show(light, effect="progress", intensity=63, joined=True, transition_ms=0)
    assert (lit(a), lit(b)) == (list(range(12)), [3, 4, 11])
    for light in (left, right):
        await rig.show(light, WHITE, effect=None, transition_ms=0)
        await rig.paint(light, [RED, GREEN], start=3, joined=True)
    assert (pwm(a)[3], pwm(b)) == (RED, [WHITE] * 11 + [GREEN])
    ddp.send(rig.world.ports[DDP_PORT], ddp.packet(bytes(66) + bytes(BLUE) + bytes(3)))
    await until(lambda: pwm(a) + pwm(b) == [DARK] * 13 + [BLUE] + [DARK] * 10)

    assert (await refusal(rig.edit(left, shape=None))).code == "join_needs_shape"
    part = {"name": "Row", "start": 0, "pixels": 4, "join": join(0, 0, 8)}
    assert (await refusal(rig.edit(left, segments=[part]))).code == "joined_twice"
    wrong = await refusal(rig.edit(left, join=join(0, 0, 5000)))
    assert wrong.details["field"] == "width"
