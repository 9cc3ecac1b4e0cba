"""Seeded nonsense into every parser: no crash, no hang, no leak, nothing half applied."""

import asyncio
import copy
import itertools
import json
import random
import socket
import time
from contextlib import suppress
from pathlib import Path

import pytest

from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter
from pixelchain_tools.simulator.script import run_script
from pixelchain_tools.simulator.world import (
    ARTNET_PORT,
    DDP_PORT,
    DNS_PORT,
    E131_PORT,
    HTTP_PORT,
    SSDP_PORT,
)
from tests import ddp, dmx, improv
from tests.mutation import mutate_bytes, mutate_json
from tests.rig import FIXTURES, RED, pwm, rounds, until
from tests.wire import BINARY, PING, TEXT, UPGRADE, dial, frame

pytestmark = pytest.mark.timeout(7200)
INPUTS = rounds(500, 100_000)
SEGMENTS = [{"name": "Part", "start": 1, "pixels": 3, "reverse": True}]
SOON = {"duration_ms": 9, "brightness": 7}
JOIN = {"id": 7, "name": "Cove", "parts": 2, "order": 1, "x": 3, "width": 12, "height": 1}
COMMANDS = [
    {
        "type": "set",
        "light": 1,
        "on": True,
        "brightness": 9,
        "color": [1, 2, 3],
        "transition_ms": 20,
    },
    {"type": "set", "light": 2, "effect": "comet", "palette": "ice", "speed": 9, "intensity": 100},
    {"type": "set", "light": 1, "color": 3000, "flash": "short", "keep_segments": True},
    {"type": "paint", "light": 2, "start": 1, "count": 2, "gradient": False, "transition_ms": 5},
    {"type": "set", "light": 1, "brightness": 70, "lit_only": True, "keep_fades": True},
    {"type": "set", "light": 1, "parts": [{"light": 2, "on": False, "color": 2000}]},
    {"type": "set", "light": 1, "preset": "Two", "color": [1, 2, 3, 4], "nearest": True},
    {"type": "set", "light": 1, "parts": [{"light": 2, "preset": "Two", "across": True}]},
    {
        "type": "set",
        "light": 1,
        "parts": [{"light": 2, "exact": True, "own_tuning": ["ice", 1, 2]}],
    },
    {"type": "set", "light": 1, "on": True, "effect": "fire", "spare": [2]},
    {"type": "wipe", "light": 1, "on": True, "spare": [2, 1]},
    {"type": "show_text", "light": 2, "rows": 1, "step_ms": 3, "color": 3000, "duration_ms": 9},
    {"type": "mark", "light": 2, "name": "Door", "start": 1, "count": 2, "color": [1, 2, 3]},
    {"type": "mark", "light": 1, "name": "A", "start": 0, "color": 3000, "blink": True} | SOON,
    {"type": "unmark", "light": 1, "name": "Door", "joined": False},
    {"type": "dim", "lights": [1, 2], "direction": "stop", "brightness": 9, "spare": [2]},
    {"type": "set", "light": 2, "effect": "fire", "joined": True, "direction": "left", "at_ms": 5},
    {"type": "put_chain", "chain": {"id": 1, "join": JOIN}},
    {"type": "get_picture", "light": 1, "start": 3},
    {"type": "put_picture", "light": 1, "start": 3, "transition_ms": 5},
    {"type": "notify", "light": 2, "effect": "blink", "color": [1, 2, 3], "duration_ms": 9},
    {"type": "wipe", "light": 1, "on": True, "transition_ms": 30, "reverse": True},
    {"type": "wipe", "light": 2, "on": False, "transition_ms": 30, "brightness": 4},
    {"type": "paint", "light": 1, "gradient": True},
    {"type": "preview", "light": 1, "start": 0, "count": 4},
    {"type": "save_pattern", "light": 2, "name": "One"},
    {"type": "delete_pattern", "name": "One"},
    {"type": "get_pattern", "name": "One", "start": 0},
    {"type": "put_pattern", "name": "One", "emitters": "RGB", "pixels": 2},
    {"type": "put_pattern", "name": "One", "emitters": "RGB", "pixels": 4, "start": 0, "crc": 7},
    {"type": "put_pattern", "name": "One", "emitters": "RGB", "pixels": 4, "start": 6, "crc": 7},
    {"type": "paint", "light": 1, "start": 4, "run_start": 1},
    {"type": "notify", "light": 2, "also": [2, 1], "effect": "fire", "duration_ms": 9},
    {"type": "put_chain", "chain": {"id": 1, "name": "New"}, "check": True},
    {"type": "put_chain", "chain": {"id": 1, "order": "RGB", "gains": [9, 9, 9], "budget_ma": 90}},
    {
        "type": "put_chain",
        "chain": {"id": 1, "segments": [SEGMENTS[0] | {"id": 2}]},
        "supply_ma": 500,
    },
    {
        "type": "put_config",
        "config": {"chains": [{"id": 1, "name": "x", "chip": "apa102"}], "next_id": 4},
    },
    {"type": "set_relay", "relay": {"pin": 6, "active_high": False, "settle_ms": 0}},
    {"type": "set_buttons", "buttons": [{"name": "A", "pin": 34, "kind": "switch", "light": 2}]},
    {"type": "set_buttons", "buttons": [{"name": "A", "pin": 34, "hold": {"preset": "Two"}}]},
    {"type": "remove_chain", "chain_id": 77},
    {"type": "probe", "chain_id": 1, "marks": [0, 5], "byte": 1},
    {"type": "update_write", "file": "x.mpy", "offset": 0},
    {"type": "update_finish", "signature": "00" * 32},
    {"type": "status", "deadline_ms": 5},
]


@pytest.fixture
async def target(make_rig):
    """A lit board with its set-up page open. Afterwards it must still work, and have lost no heap."""
    asyncio.get_running_loop().set_debug(False)  # Its tracebacks would take most of the time.
    rig = await make_rig("32-bit", start=False)
    await rig.start()
    chain, strip = await rig.add("lc8812b", 8, ddp=True, e131=True, artnet=True, segments=SEGMENTS)
    await rig.show(chain, RED)
    rig.world.on_write.remove(rig.writes.append)
    look = {"effect": "fire", "palette": "ice", "speed": 1, "intensity": 2, "brightness": 3}
    parts = [[0, 8, True, 9, 2700, "comet", "auto", 1, 2, False]]
    preset = json.dumps(look | {"color": RED, "parts": parts}).encode()
    await rig.client.put_saved("preset", "Two", preset)

    async def fuzz(one_input, come_to_rest=lambda: asyncio.sleep(0.6)):
        dice, live = random.Random(11), []
        for count in (INPUTS // 5, INPUTS * 4 // 5):
            for _ in range(count):
                async with asyncio.timeout(20):
                    await one_input(dice)
            await come_to_rest()
            live.append(await rig.live_bytes())
        assert live[1] < live[0] + 4096  # A module's names stay once it has been loaded.

    rig.fuzz = fuzz
    yield rig
    assert rig.board.boots == 1, rig.board.console_text()
    await until(lambda: not rig.state(chain).streaming)
    await rig.edit(chain, order="GRB", gains=[100] * 3, budget_ma=None)
    await rig.client.request("notify", light=chain, duration_ms=0)
    await rig.client.request("set_supply", supply_ma=None)
    await rig.show(chain, RED, effect=None, transition_ms=0)
    assert set(pwm(strip)) == {RED}


async def open_portal(rig):
    for pin in (None, 0):
        rig.world.pressed_pin = pin
        rig.board.chip.refresh()
        await asyncio.sleep(0.3)
    await until(lambda: rig.board.chip.radio.is_active[1])
    rig.world.pressed_pin = None
    rig.board.chip.refresh()
    await asyncio.sleep(0.2)


def all_was_read(port):
    """Asks Linux about the UDP socket, which must have dropped nothing."""
    rows = [line.split() for line in Path("/proc/net/udp").read_text().splitlines()]
    ours = [row for row in rows if row[1].endswith(f":{port:04X}")]
    assert all(row[-1] == "0" for row in ours)
    return [row[4] for row in ours] == ["00000000:00000000"]


async def say_and_hang_up(wire, data):
    with suppress(OSError):
        wire.writer.write(data)
        wire.writer.write_eof()
        await wire.reader.read()


async def test_http_upgrade_and_handshake(target):
    auth = json.dumps({"type": "auth", "nonce": "0" * 32, "proof": "0" * 63}).encode()
    seeds = [UPGRADE, UPGRADE + frame(auth, TEXT), b"GET /description.xml HTTP/1.1\r\n\r\n"]

    async def one_input(dice):
        async with dial(target.board.port) as wire:
            await say_and_hang_up(wire, mutate_bytes(dice, dice.choice(seeds)))

    await target.fuzz(one_input)


async def test_websocket_frames(target):
    async def one_input(dice):
        async with dial(target.board.port) as wire:
            await wire.log_in(key)
            message = wire.sealed({"type": "get", "id": 1})
            frames = frame(message[:9], BINARY, False) + frame(b"p", PING) + frame(message[9:], 0)
            await say_and_hang_up(wire, mutate_bytes(dice, frames))

    key = target.board.key
    await target.fuzz(one_input)


async def test_commands(target):
    async def everything():
        reply = await wire.ask({"type": "get", "id": 0})
        for light in reply["lights"]:
            light.pop("limited", None)  # It follows an earlier command by up to half a second.
        return [reply[part] for part in ("config", "lights", "patterns", "marks")]

    async def one_input(dice):
        nonlocal before
        command = mutate_json(dice, copy.deepcopy(dice.choice(COMMANDS)))
        attachment = dice.choice(
            [bytes((0, 1, 2, 3, 0, 1, 0, 9, 0, 0)), bytes(12), dice.randbytes(5)]
        )
        if command.get("type") == "remove_chain" and command.get("chain_id") == 1:
            return
        reply = await wire.ask(json.dumps(command).encode() + b"\n" + attachment)
        after = await everything()
        assert reply["type"] == "result" or (reply["code"] != "internal" and after == before), (
            command
        )
        before = after
        if reply["type"] == "result" and command["type"].startswith(("put_c", "set_")):
            await wire.ask({"type": "put_config", "config": config})
            before = await everything()
        if reply["type"] == "result" and command["type"] == "mark":
            await wire.ask({"type": "unmark", "light": command["light"]})
            before = await everything()

    async with dial(target.board.port) as wire:
        await wire.log_in(target.board.key)
        before = await everything()
        config = before[0]
        # Their code stays once a command has set them up, and that is no leak.
        controls = {
            "relay": {"pin": 25},
            "buttons": [{"id": 9, "name": "A", "pin": 34}],
            "next_id": 10,
        }
        for each in (config | controls, config):
            assert (await wire.ask({"type": "put_config", "config": each}))["type"] == "result"
        await target.client.mark(1, "First", 0, RED)
        await target.client.unmark(1)
        before = await everything()
        await target.fuzz(one_input)


@pytest.mark.parametrize(
    ("port", "seed"),
    [
        (
            DDP_PORT,
            ddp.packet(bytes(range(30)), offset=3, flags=ddp.PUSH | ddp.TIMECODE, kind=0x1B),
        ),
        (DDP_PORT, ddp.packet(bytes(range(24)))),
        (E131_PORT, dmx.e131(1, bytes(range(30)))),
        (ARTNET_PORT, dmx.artnet(1, bytes(range(21)))),
        (SSDP_PORT, b'M-SEARCH * HTTP/1.1\r\nMAN: "ssdp:discover"\r\nST: ssdp:all\r\n\r\n'),
        (DNS_PORT, b"id\x01\0\0\x01\0\0\0\0\0\0\x07example\x03com\0\0\x01\0\x01"),
    ],
    ids=["ddp-rgbw", "ddp", "e131", "artnet", "ssdp", "dns"],
)
async def test_datagrams(target, port, seed):
    if port == DNS_PORT:
        await open_portal(target)

    async def one_input(dice):
        datagram, host_port = mutate_bytes(dice, seed), target.world.ports[port]
        sender.sendto(datagram, ("127.0.0.1", host_port))
        if next(sent) % 25 == 0 or not datagram:  # After an empty one, the socket is opened anew.
            await target.client.request("get")
            if not all_was_read(host_port):
                await until(lambda: all_was_read(host_port))
                await target.client.request("get")

    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sent = itertools.count(1)
        await target.fuzz(one_input)


async def test_set_up_page(target):
    opened_at = time.monotonic()
    await open_portal(target)
    body = b'{"ssid": "' + b"s" * 45 + b'", "password": "\\u00e9"}'
    head = b"POST /join HTTP/1.1\r\nOrigin: http://127.0.0.1\r\nContent-Length: %d\r\n\r\n" % len(
        body
    )
    seeds = [head + body, b"GET /status HTTP/1.1\r\n\r\n", b"GET / HTTP/1.1\r\n\r\n"]

    async def one_input(dice):
        nonlocal opened_at
        try:
            async with dial(target.world.ports[HTTP_PORT]) as wire:
                await say_and_hang_up(wire, mutate_bytes(dice, dice.choice(seeds)))
        except ConnectionRefusedError:  # The long form can outlast the page's ten minutes.
            assert time.monotonic() - opened_at > 600
            opened_at = time.monotonic()
            await open_portal(target)

    await target.fuzz(one_input)
    assert json.loads((target.world.flash / "wifi.json").read_text())["ssid"] == "Simulated"


async def test_improv(target):
    seeds = [improv.command(n)[9:-2] for n in (2, 3, 4)] + [improv.command(1, "s" * 40, "p")[9:-2]]
    output = asyncio.Queue()
    target.board.on_console.append(output.put_nowait)

    async def one_input(dice):
        # Whole packets, since a Ctrl-C between two rightly stops the firmware.
        packet = bytearray(
            improv.packet(improv.COMMAND, mutate_bytes(dice, dice.choice(seeds))[:255])
        )
        if dice.random() < 0.2:
            packet[dice.choice((6, 7, -2))] = dice.randrange(256)
        noise = dice.randbytes(dice.randrange(4)).replace(b"\x03", b"")
        target.board.console.clear()
        target.board.type_on_console(noise + packet + improv.command(3))
        while b"PixelChain" not in b"".join(target.board.console):
            await output.get()
        assert "Traceback" not in target.board.console_text()

    async def until_not_joining():
        """A packet that names a network starts an attempt, which holds 4.5 KB of code for 10 s."""
        ready, online = (improv.STATE, 2), (improv.STATE, 4)
        async with asyncio.timeout(60):
            while True:
                target.board.console.clear()
                target.board.type_on_console(improv.command(2))
                await asyncio.sleep(0.6)
                replies = improv.replies(b"".join(target.board.console))
                if ready in replies or online in replies:
                    return

    await target.fuzz(one_input, until_not_joining)


BOOT_FROM = """
import os
from binascii import unhexlify
from pixelchain.config.visiting import buses, starting
from pixelchain.lights.installation import Installation
from pixelchain.lights.visiting import lighting_up
from pixelchain.system import budgets, paging
from pixelchain.system.health import problems
from pixelchain.system.identity import Identity
from pixelchain.system.supervisor import Supervisor
from pixelchain.system.visiting import credentials
from pixelchain.visiting import start_up
# The source is several times as large as the linked firmware, and each collection goes through it.
budgets.JOB_GARBAGE_BYTES = budgets.LEAST_GARBAGE_BYTES = budgets.GARBAGE_BYTES = 100_000
class Boot:
    record = {}
started = 0
for line in open("inputs"):
    name, content = json.loads(line)
    present = os.listdir()
    for each in present:
        if each.endswith((".bad", ".bak")):
            os.remove(each)
    for each, good in given.items():
        wanted = unhexlify(content if each == name else good)
        if each in present:
            with open(each, "rb") as file:
                if file.read() == wanted:
                    continue
        with open(each, "wb") as file:
            file.write(wanted)
    problems.clear()
    supervisor, installation = Supervisor(Boot()), Installation()
    supervisor.note()
    start_up.run(supervisor, installation)
    starting.run(installation, supervisor)
    lighting_up.run(installation)
    credentials.load_network()
    credentials.load_identity(Identity(), b"123456")
    for chain in installation.chains:
        started += not chain.strip.failed
        buses.close_output(installation, chain)
    assert len(installation.chains) == 2 or name == "config.json", name
give(started)
"""


@pytest.mark.parametrize("seed", range(rounds(1, 40)))
async def test_stored_files(seed):
    good = {path.name: path.read_bytes() for path in (FIXTURES / "0.1" / "flash").iterdir()}
    del good["boot.json"]
    dice, inputs = random.Random(5 + seed), []
    for name in dice.choices(sorted(good), k=rounds(60, 1000)):
        if name.endswith(".json") and dice.random() < 0.6:
            content = json.dumps(mutate_json(dice, json.loads(good[name]))).encode()
        else:
            content = mutate_bytes(dice, good[name])
        inputs.append(json.dumps((name, content.hex())))
    started = await run_script(
        BOOT_FROM,
        {name: content.hex() for name, content in good.items()},
        interpreter=find_interpreter(SMALL_BOARD),
        files={"inputs": "\n".join(inputs).encode()},
        heap="400K",  # Each start collects its garbage, in a time that grows with this.
    )
    assert started > len(inputs)
