"""Many commands, a client that stops reading, and long writes."""

import asyncio
import random
import socket
from itertools import pairwise

import pytest

from tests.rig import RED, pwm, rounds, until
from tests.wire import dial, frame


@pytest.mark.timeout(3600)
async def test_commands_from_three_clients_are_all_answered_and_the_heap_stays_flat(small_rig):
    rig = small_rig
    moving, _ = await rig.add("sk9822", 100)
    chain, strip = await rig.add("lc8812b", 30)
    await rig.show(moving, effect="aurora")
    clients = [rig.client, await rig.new_client(), await rig.new_client()]

    async def send(client, count):
        dice = random.Random(clients.index(client))
        for _ in range(count):
            color = [dice.randrange(256) for _ in range(3)]
            reply = await client.request("set", light=chain, on=True, color=color, transition_ms=30)
            assert reply["lights"][0]["color"] == color
            rig.writes.clear()

    live = []
    for count in (100, rounds(700, 33_334)):
        await asyncio.gather(*(send(client, count) for client in clients))
        await clients[1].set_light(chain, color=RED, brightness=255)
        await asyncio.sleep(2)  # For a save that is due, which loads names that then stay.
        live.append(await rig.live_bytes())
    assert live[1] < live[0] + 1024
    assert set(pwm(strip)) == {RED}
    assert {client.snapshot.lights[chain].color for client in clients} == {RED}


async def test_a_dragged_slider_builds_no_backlog(make_rig):
    rig = await make_rig()
    chain, _ = await rig.add("lc8812b", 1000)
    updates = []
    rig.client.on_update = updates.append
    await asyncio.gather(
        *(rig.client.set_light(chain, on=True, brightness=n) for n in range(1, 256))
    )
    assert rig.state(chain).brightness == 255
    assert len(updates) <= 5


async def test_a_client_that_stops_reading_is_dropped_and_the_frames_go_on(small_rig):
    rig = small_rig
    parts = [{"name": f"Part {n}", "start": n, "pixels": 1} for n in range(4)]
    chain, _ = await rig.add("sk9822", 60, segments=parts)
    await rig.show(chain, effect="rainbow")
    async with dial(rig.board.port) as deaf:
        await deaf.log_in(rig.board.key)
        deaf.writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        deaf.writer.transport.pause_reading()
        rig.writes.clear()
        for number in range(5000):
            if deaf.writer.is_closing():
                break
            await rig.client.request("set", light=chain, brightness=200 + number % 2)
            if number % 100 == 0:
                deaf.writer.write(frame(deaf.sealed({"type": "heartbeat"})))
        assert deaf.writer.is_closing()
    assert max(b.t_us - a.t_us for a, b in pairwise(rig.writes)) < 1_000_000


async def test_commands_are_served_while_4096_pixels_animate(make_rig):
    rig = await make_rig()
    chain, _ = await rig.add("lc8812b", 4096)
    await rig.show(chain, effect="rainbow")
    await until(lambda: len(rig.writes) > 3)
    for brightness in range(100, 110):
        rig.writes.clear()
        await rig.client.set_light(chain, brightness=brightness)
        assert len(rig.writes) <= 4
    await rig.new_client()
