"""What differs on the boards and networks that people really have, and taking a board back."""

import asyncio
import json

import pytest

from custom_components.pixelchain import api
from pixelchain_tools.simulator.world import NETWORK, AccessPoint
from tests.rig import RED, until
from tests.wire import TEXT, UPGRADE, dial, frame

MINE, THEIRS = "11" * 16, "22" * 16


@pytest.mark.parametrize("paired", [False, True])
async def test_a_c6_has_its_own_id_unless_it_was_paired_under_the_shared_one(make_rig, paired):
    rig = await make_rig(model="ESP32-C6", start=False)
    stored = {"version": 1, "key": "ab" * 16, "paired": paired}
    (rig.world.flash / "device.json").write_text(json.dumps(stored))
    shared = rig.world.id[:6] + "fffe" + rig.world.id[6:8]
    await rig.start()
    await rig.client.rotate_key(lambda _: None)
    await rig.restart()
    assert rig.client.device_id == (shared if paired else rig.world.id)


async def test_it_joins_the_strongest_access_point_and_another_when_that_goes(make_rig):
    rig = await make_rig(start=False)
    far, near = (
        AccessPoint(NETWORK["ssid"], bytes([n] * 6), dbm) for n, dbm in ((1, -85), (2, -50))
    )
    rig.world.access_points = [far, near]
    rig.bend_time()
    await rig.start(connect=False)
    radio = rig.board.chip.radio
    assert radio.access_point == near
    rig.world.access_points = [far]
    radio.refresh()
    await until(lambda: not radio.joined)
    await rig.skip(21_000)
    await until(lambda: radio.joined)


async def test_a_board_that_cannot_join_at_full_power_tries_less(make_rig):
    rig = await make_rig(model="ESP32-C3", start=False)
    rig.world.joins_only_at_low_power = True
    rig.bend_time()
    await rig.start(connect=False)
    assert not rig.board.chip.radio.joined
    await rig.skip(21_000)
    await until(lambda: rig.board.chip.radio.joined)


async def test_a_router_that_is_off_does_not_lower_the_power(make_rig):
    rig = await make_rig(start=False)
    rig.world.networks.clear()
    rig.bend_time()
    await rig.start(connect=False)
    await rig.skip(21_000)
    await asyncio.sleep(0.6)
    assert rig.board.chip.radio.txpower_dbm > 19


async def press(rig, times):
    await rig.world.pins.play(0, *[True, False] * times)


async def claim(rig, token):
    return await api.claim(rig.session, rig.address, rig.world.id, token)


async def test_three_presses_give_a_new_key_to_the_one_who_was_waiting(small_rig):
    rig, old = small_rig, small_rig.board.key
    chain, _ = await rig.add()
    await rig.show(chain, RED)
    with pytest.raises(api.NotPairingError):
        await claim(rig, MINE)  # Its owner is connected.
    await rig.client.close()
    await press(rig, 3)
    assert await claim(rig, MINE) is None
    await press(rig, 2)
    assert await claim(rig, MINE) is None
    await press(rig, 1)
    async with dial(rig.board.port) as page:
        await page.greet(UPGRADE.replace(b"Host:", b"Origin: https://example.com\r\nHost:"))
        page.writer.write(frame(json.dumps({"type": "claim", "token": MINE}).encode(), TEXT))
        assert await page.close_code() == 4004
    assert await claim(rig, MINE) == rig.board.key != old
    assert await claim(rig, MINE) is None
    assert (await rig.new_client()).snapshot.lights[chain].color == RED


async def test_two_who_wait_at_once_both_get_nothing(small_rig):
    old = small_rig.board.key
    await small_rig.client.close()
    assert await claim(small_rig, THEIRS) is None
    for token, presses in ((MINE, 3), (THEIRS, 0), (MINE, 0)):
        async with dial(small_rig.board.port) as wire:
            await wire.greet()
            wire.writer.write(frame(json.dumps({"type": "claim", "token": token}).encode(), TEXT))
            assert await wire.close_code() == 4005
        await press(small_rig, presses)
    assert small_rig.board.key == old
