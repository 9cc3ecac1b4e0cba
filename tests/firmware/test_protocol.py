"""The conversation, and the door in front of it."""

import asyncio
import json
import signal
from contextlib import AsyncExitStack

import pytest
import websockets

from custom_components.pixelchain import api
from custom_components.pixelchain.api import link
from tests.rig import BLUE, GREEN, RED, pwm, refusal, until
from tests.wire import BINARY, PING, TEXT, UPGRADE, Keys, dial, frame

TURN_RED = {"type": "set", "id": 1, "light": 1, "on": True, "color": [255, 0, 0], "brightness": 255}


@pytest.fixture
async def strip(small_rig):
    return (await small_rig.add())[1]


async def test_a_stranger_learns_only_the_identity_and_changes_nothing(small_rig, strip):
    small_rig.writes.clear()
    for message in (TURN_RED, {"type": "get"}, {"type": "auth", "nonce": "", "proof": ""}):
        async with dial(small_rig.board.port) as wire:
            assert set(await wire.greet()) == {"type", "protocol", "id", "nonce"}
            wire.writer.write(frame(json.dumps(message).encode(), TEXT))
            assert await wire.reader.read() == b"\x88\x02\x03\xea"
    assert small_rig.writes == []


async def test_a_wrong_key_is_refused_slowly(small_rig):
    started = asyncio.get_running_loop().time()
    with pytest.raises(api.WrongKeyError):
        await api.Client(small_rig.session, small_rig.address, "0" * 32).connect()
    assert asyncio.get_running_loop().time() - started >= 0.99


async def test_a_recorded_handshake_cannot_be_replayed(small_rig):
    async with dial(small_rig.board.port) as first, dial(small_rig.board.port) as second:
        await first.log_in(small_rig.board.key)
        await second.greet()
        second.writer.write(frame(first.keys.auth().encode(), TEXT))
        assert await second.close_code() == 4001


@pytest.mark.parametrize("trick", ["untagged", "altered", "replayed", "reflected", "skipped"])
async def test_a_message_slipped_into_a_session_ends_it(small_rig, strip, trick):
    async with dial(small_rig.board.port) as wire:
        await wire.log_in(small_rig.board.key)
        harmless = wire.sealed(TURN_RED | {"on": False})
        wire.writer.write(frame(harmless))
        await wire.reply()
        await small_rig.show(1, BLUE)
        body = json.dumps(TURN_RED).encode()
        forged = {
            "untagged": lambda: body,
            "altered": lambda: wire.sealed(TURN_RED).replace(b"255, 0", b"254, 0"),
            "replayed": lambda: harmless,
            "reflected": lambda: wire.keys.tagged(body, b"D"),
            "skipped": lambda: [wire.sealed(TURN_RED), wire.sealed(TURN_RED)][1],
        }
        wire.writer.write(frame(forged[trick]()))
        assert await wire.close_code() == 4003
    await small_rig.settle()
    assert set(pwm(strip)) == {BLUE}


async def test_three_clients_see_each_others_changes_and_a_fourth_is_told_why_not(rig):
    chain, _ = await rig.add()
    others = [await rig.new_client() for _ in range(2)]
    await others[0].set_light(chain, on=True, color=GREEN)
    await until(lambda: all(c.snapshot.lights[chain].color == GREEN for c in (rig.client, *others)))
    await rig.edit(chain, name="Renamed")
    await until(lambda: all(c.snapshot.chains[chain].name == "Renamed" for c in others))
    with pytest.raises(api.DeviceBusyError):
        await rig.new_client()


async def test_idle_and_slow_strangers_keep_nobody_out_and_hold_few_sockets(small_rig, strip):
    async with AsyncExitStack() as stack:
        strangers = [await stack.enter_async_context(dial(small_rig.board.port)) for _ in range(30)]
        for wire in strangers[::2]:
            wire.writer.write(UPGRADE[:40])
        await until(
            lambda: sum(not (w.reader.at_eof() or w.reader.exception()) for w in strangers) <= 3
        )
        await (await small_rig.new_client()).set_light(1, on=True, color=RED, brightness=255)
        assert await strangers[-1].close_code() is None
    assert set(pwm(strip)) == {RED}


async def test_traffic_passes_byte_by_byte_and_in_fragments(small_rig, strip):
    async def dribble(data, size=1):
        for at in range(0, len(data), size):
            wire.writer.write(data[at : at + size])
            await asyncio.sleep(0.0005)

    async with dial(small_rig.board.port) as wire:
        cookie = b"Cookie: " + b"c" * 247 + b"\r\nX: " + b"x" * 700 + b"\r\n"
        before, _, after = UPGRADE.partition(b"Upgrade: websocket")
        await dribble(before)
        await dribble(cookie, 51)  # Byte by byte, it could outlast the time for a handshake.
        await dribble(b"UPGRADE:WebSocket" + after)
        await wire.read_hello()
        await wire.log_in(small_rig.board.key)
        message = wire.sealed(TURN_RED)
        pieces = [frame(message[:5], BINARY, False), frame(b"hi", PING), frame(b"", 0, False)]
        await dribble(b"".join([*pieces, frame(message[5:], 0)]))
        assert await wire.receive_frame() == b"hi"
        assert (await wire.reply())["lights"][0]["color"] == [255, 0, 0]


async def test_the_websockets_library(small_rig, strip):
    async with websockets.connect(f"ws://{small_rig.board.address}/", proxy=None) as socket:
        keys = Keys(small_rig.board.key, json.loads(await socket.recv()))
        await socket.send(keys.auth())
        await socket.recv()
        # As Python's json writes an emoji: two escapes.
        chain = {"id": 1, "name": "Tree 🎄"}
        message = keys.tagged(json.dumps({"type": "put_chain", "id": 7, "chain": chain}).encode())
        await socket.send([message[:20], message[20:]])
        await (await socket.ping())
        while (reply := keys.opened(await socket.recv()))["type"] == "heartbeat":
            pass
    assert (reply["id"], reply["config"]["chains"][0]["name"]) == (7, "Tree 🎄")


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"\x82\xff" + (1 << 40).to_bytes(8), 1009),
        (b"\x82\xfe" + (34_000).to_bytes(2), 1009),
        (b"\x82\x01x", 1002),
        (b"\xc2\x80aaaa", 1002),
        (frame(b"x", 0), 1002),
        (frame(b"x", 3), 1002),
    ],
)
async def test_a_bad_frame_is_refused_before_its_payload(small_rig, data, code):
    async with dial(small_rig.board.port) as wire:
        (await wire.log_in(small_rig.board.key)).writer.write(data)
        assert await wire.close_code() == code


@pytest.mark.parametrize(
    ("body", "code"), [(b"[" * 200, 1009), (b" " * 11_000, 1009), (b"[]", 1002), (b'{"a":', 1002)]
)
async def test_json_beyond_the_limits_ends_the_session(make_rig, body, code):
    rig = await make_rig()
    async with dial(rig.board.port) as wire:
        await wire.log_in(rig.board.key)
        wire.writer.write(frame(wire.sealed(body)))
        assert await wire.close_code() == code


async def test_a_command_with_one_bad_field_changes_nothing(rig):
    chain, _ = await rig.add()
    before = rig.state(chain)
    for fields, code in [
        ({"brightness": 256}, "invalid_value"),
        ({"color": [1, 2]}, "invalid_value"),
        ({"transition_ms": 6_553_001}, "invalid_value"),
        ({"flash": "often"}, "invalid_value"),
        ({"effect": "nope"}, "unknown_effect"),
        ({"colour": RED}, "unknown_field"),
    ]:
        assert (await refusal(rig.set(chain, on=True, **fields))).code == code
    assert (await refusal(rig.client.request("dance"))).code == "unknown_command"
    assert (await rig.new_client()).snapshot.lights[chain] == before


async def test_the_board_sends_heartbeats_and_drops_a_silent_client(make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start(connect=False)
    async with dial(rig.board.port) as wire:
        await wire.log_in(rig.board.key)
        await rig.skip(15_000)
        assert (await wire.receive())["type"] == "heartbeat"
        assert (await wire.ask({"type": "get", "id": 1}))["type"] == "result"
        await rig.skip(15_000)
        assert (await wire.ask({"type": "get", "id": 2}))["id"] == 2
        await rig.skip(21_000)
        assert await wire.close_code() is None


async def test_a_command_that_was_held_up_is_not_carried_out_late(small_rig, strip, monkeypatch):
    await small_rig.show(1, BLUE)
    monkeypatch.setattr(link, "COMMAND_TIMEOUT_S", 0.5)
    small_rig.board.send_signal(signal.SIGSTOP)
    with pytest.raises(api.CannotConnectError):
        await small_rig.client.set_light(1, color=RED)
    await asyncio.sleep(0.1)
    small_rig.board.send_signal(signal.SIGCONT)
    monkeypatch.undo()
    await small_rig.client.connect()
    assert small_rig.state(1).color == BLUE
    assert set(pwm(strip)) == {BLUE}


async def test_a_rotated_key_replaces_the_old_one_everywhere(rig):
    old, other, kept = rig.board.key, await rig.new_client(), []
    await rig.client.rotate_key(kept.append)
    await other.until_disconnected()
    assert kept == [rig.board.key] != [old]
    assert not any(old.encode() in path.read_bytes() for path in rig.world.flash.glob("device.*"))
    with pytest.raises(api.WrongKeyError):
        await other.connect()
    await rig.restart()
    assert not {old, rig.board.key, "simulated"} & set(rig.board.console_text().split())


async def test_each_board_makes_its_own_key(make_rig):
    assert (await make_rig()).board.key != (await make_rig()).board.key


async def test_a_new_board_hands_its_key_to_the_first_that_asks_and_never_again(make_rig):
    rig = await make_rig("32-bit", connect=False)
    async with dial(rig.board.port) as page:
        await page.greet(UPGRADE.replace(b"Host:", b"Origin: https://example.com\r\nHost:"))
        page.writer.write(frame(b'{"type":"pair"}', TEXT))
        assert await page.close_code() == 4004
    assert await api.pair(rig.session, rig.address, rig.world.id) == rig.board.key
    for _ in range(2):
        with pytest.raises(api.NotPairingError):
            await api.pair(rig.session, rig.address, rig.world.id)
        await rig.board.cut_power()
        await rig.start(connect=False)


async def test_a_board_whose_key_was_typed_in_counts_as_paired(small_rig):
    with pytest.raises(api.NotPairingError):
        await api.pair(small_rig.session, small_rig.address, small_rig.world.id)
