"""E1.31 and Art-Net, and what they share with DDP: offsets, channels, brightness and the note."""

import asyncio
import socket
from contextlib import AsyncExitStack, ExitStack, suppress

import pytest
import sacn
from sacn.sending import sender_socket_udp
from stupidArtnet import StupidArtnet

from pixelchain_tools import build
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.simulator.world import ARTNET_PORT, DDP_PORT, E131_PORT
from tests import ddp
from tests.dmx import PROTOCOLS, artnet, channels_of, e131, picture, universes
from tests.rig import BLUE, DARK, RED, pwm, refusal, rounds, until
from tests.wire import dial

FULL = {"stream_full_brightness": True}
EVERY = {"ddp": True, "e131": True, "artnet": True}


@pytest.fixture
async def rig(make_rig):
    return await make_rig("32-bit")


def send(rig, port, *packets):
    ddp.send(rig.world.ports[port], *packets)


def send_frame(rig, protocol, data, width=510, first=1):
    port, packet = PROTOCOLS[protocol]
    send(rig, port, *(packet(*each) for each in universes(data, width, first)))


async def note(rig):
    await rig.settle()
    return (await rig.client.request("status"))["stream_note"]


async def end_stream(rig, chain, universe=1):
    send(rig, E131_PORT, e131(universe, b"\0", streamTerminated=True))
    await until(lambda: not rig.state(chain).streaming, 2)


@pytest.fixture
def sacn_sender(rig, monkeypatch):
    """Its own address keeps its multicast on loopback."""
    monkeypatch.setattr(sender_socket_udp, "DEFAULT_PORT", rig.world.ports[E131_PORT])
    sender = sacn.sACNsender("127.0.0.1", 0, universeDiscovery=False)
    sender.start()
    yield sender
    sender.stop()


async def test_a_port_is_closed_until_its_protocol_is_allowed(rig):
    def open_ports():
        found = set()
        for port in (DDP_PORT, E131_PORT, ARTNET_PORT):
            with socket.socket(type=socket.SOCK_DGRAM) as probe:
                try:
                    probe.bind(("127.0.0.1", rig.world.ports[port]))
                except OSError:
                    found.add(port)
        return found

    files = {u.statements[-1][0]: u.name for u in build.link(FIRMWARE, True) if u.statements}

    def loaded(module):
        name = files[f"pixelchain/network/optional/{module}.py"]
        return any(path.endswith(f"{name}.mpy") for path in rig.world.files_opened)

    chain, _ = await rig.add()
    assert open_ports() == set()
    assert (loaded("streams"), loaded("dmx")) == (False, False)
    await rig.edit(chain, e131=True)
    assert open_ports() == {E131_PORT}
    assert loaded("dmx")
    await rig.edit(chain, e131=False, artnet=True, universe=0)
    assert open_ports() == {ARTNET_PORT}

    for wrong in ({"e131": True}, {"universe": 32768}, {"stream_channels": 2}):
        assert (await refusal(rig.edit(chain, **wrong))).code == "invalid_value"
    await rig.edit(chain, artnet=False, universe=1)
    assert open_ports() == set()
    assert not {"e131", "artnet", "universe"} & set(rig.client.snapshot.chains[chain].settings)


async def test_the_sacn_and_stupidartnet_packages(rig, sacn_sender):
    chain, strip = await rig.add("ws2812b", 200, e131=True, artnet=True, universe=300, **FULL)
    for universe, data in universes(channels_of(picture(200)), first=300):
        sacn_sender.activate_output(universe)
        sacn_sender[universe].destination = "127.0.0.1"
        sacn_sender[universe].dmx_data = tuple(data)
    await until(lambda: pwm(strip) == picture(200))
    sacn_sender.manual_flush = True
    for universe in (300, 301):
        sacn_sender.deactivate_output(universe)
    await until(lambda: not rig.state(chain).streaming, 2)  # Sooner than by its silence.

    for universe, data in universes(channels_of(picture(200, seed=9)), first=300):
        sender = StupidArtnet(
            "127.0.0.1", universe, artsync=True, port=rig.world.ports[ARTNET_PORT]
        )
        sender.set(bytearray(data.ljust(512, b"\0")))
        sender.show()
        sender.close()
    await until(lambda: pwm(strip) == picture(200, seed=9))


async def test_multicast_reaches_the_universes_that_the_board_has_joined(make_rig, monkeypatch):
    """The simulated board listens at 127.0.0.1. So a socket that joins nothing passes on what the
    interface lets in, as lwIP would."""
    rig = await make_rig("64-bit")  # The small board joins no groups.
    _, strip = await rig.add("ws2812b", 200, e131=True, universe=1023, **FULL)
    port, loop, let_in = rig.world.ports[E131_PORT], asyncio.get_running_loop(), set()
    monkeypatch.setattr(sender_socket_udp, "DEFAULT_PORT", port)

    def pass_on(door, universe):
        let_in.add(universe)
        ddp.send(port, door.recv(1000))

    with ExitStack() as stack:
        sender = sacn.sACNsender("127.0.0.1", 0, universeDiscovery=False)
        data = dict(universes(channels_of(picture(200)), first=1023))
        for universe in (1022, 1025, 1023, 1024):
            door = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            door.bind((f"239.255.{universe >> 8}.{universe & 255}", port))
            loop.add_reader(door, pass_on, door, universe)
            stack.callback(loop.remove_reader, door)
            sender.activate_output(universe)
            sender[universe].multicast, sender[universe].ttl = True, 0
            sender[universe].dmx_data = tuple(data.get(universe, b"\xff"))
        sender.start()
        stack.callback(sender.stop)
        await until(lambda: pwm(strip) == picture(200))
    assert let_in == {1023, 1024}


@pytest.mark.parametrize(
    ("chip", "channels"), [("lc8812wwa", 3), ("sk6812_rgbw", 4), ("ws2805", 5)]
)
async def test_what_xlights_and_hyperhdr_send_for_each_number_of_channels(rig, chip, channels):
    chain, strip = await rig.add(chip, 350, **EVERY, **FULL)
    for seed, (protocol, width) in enumerate((p, w) for p in PROTOCOLS for w in (510, 512)):
        wanted = picture(350, channels, seed)
        send_frame(rig, protocol, channels_of(wanted), width)
        await until(lambda wanted=wanted: pwm(strip) == wanted)
        await end_stream(rig, chain)

    def send_ddp(pixels, kind):
        data = channels_of(pixels)
        for at in range(0, len(data), 1440):
            flags = ddp.PUSH * (at + 1440 >= len(data))
            send(rig, DDP_PORT, ddp.packet(data[at : at + 1440], at, flags, kind))

    # xLights names no type. Nor do some senders of RGB.
    for seed, (sent, kind) in enumerate(
        [(channels, 0), (3, 1), (channels, 1), (3, 0x0B), (4, 0x1B)]
    ):
        pixels = picture(350, sent, 10 + seed)
        wanted = [(*pixel, 0, 0)[:channels] for pixel in pixels]
        for _ in range(2):  # Only a frame's end tells.
            send_ddp(pixels, kind)
            await rig.settle()
        await until(lambda wanted=wanted: pwm(strip) == wanted)


async def test_the_settings_overrule_what_a_stream_seems_to_be(rig):
    settings = {"stream_channels": 3, "universe_channels": 510}
    chain, strip = await rig.add("sk6812_rgbw", 200, **EVERY, **FULL, **settings)
    wanted = [(*pixel, 0) for pixel in picture(200)]
    for universe, data in universes(channels_of(picture(200))):
        send(rig, E131_PORT, e131(universe, data.ljust(512, b"\xff")))
    await until(lambda: pwm(strip) == wanted)

    await rig.edit(chain, universe_channels=300, stream_channels=4)
    send_frame(rig, "artnet", channels_of(picture(200, 4)), 300)
    await until(lambda: pwm(strip) == picture(200, 4))
    send(rig, DDP_PORT, ddp.packet(channels_of(picture(300, 4, 5)), kind=0))
    await until(lambda: pwm(strip) == picture(200, 4, 5))


async def test_chains_lie_at_their_offsets_or_after_the_one_before_in_their_universe(rig):
    _, first = await rig.add(pixels=2, stream_offset=507, **EVERY, **FULL)
    _, closed = await rig.add(pixels=2)
    _, apart = await rig.add(pixels=2, e131=True, universe=9, **FULL)
    _, second = await rig.add(pixels=2, **EVERY, **FULL)
    for seed, protocol in enumerate(EVERY):
        data = channels_of(pixels := picture(180, seed=seed))
        if protocol == "ddp":
            send(rig, DDP_PORT, ddp.packet(data))
        else:
            send_frame(rig, protocol, data)
        await until(lambda pixels=pixels: pwm(first) + pwm(second) == pixels[169:173])
    assert pwm(closed) + pwm(apart) == [DARK] * 4
    send(rig, E131_PORT, e131(9, bytes(RED + BLUE)))
    await until(lambda: pwm(apart) == [RED, BLUE])


async def test_full_brightness_is_a_setting_and_keeps_to_the_power_limit(rig):
    chain, strip = await rig.add("ws2812b", 100, ddp=True)
    await rig.set(chain, on=False, brightness=10)
    send(rig, DDP_PORT, ddp.packet(bytes((255, 128, 40) * 100)))
    await until(lambda: 0 < pwm(strip)[0][0] < 5)
    await rig.edit(chain, **FULL)
    send(rig, DDP_PORT, ddp.packet(bytes((255, 128, 40) * 100)))
    await until(lambda: set(pwm(strip)) == {(255, 128, 40)})
    assert rig.state(chain).brightness == 10
    await rig.edit(chain, budget_ma=1000)
    send(rig, DDP_PORT, ddp.packet(bytes((255, 128, 40) * 100)))
    await until(lambda: 900 < strip.draw_ma() <= 1000)


async def test_a_stream_powers_the_leds_and_follows_the_chains_layout(rig):
    chain, strip = await rig.add(pixels=2, artnet=True, reverse=True, skip=1, **FULL)
    await rig.client.request("set_relay", relay={"pin": 27, "settle_ms": 80, "off_delay_ms": 0})
    await rig.set(chain, on=False, transition_ms=0)
    await until(lambda: rig.world.pins.level(27) == 0)
    rig.world.wiring.attach_relay(27, settle_ms=80)
    send(rig, ARTNET_PORT, artnet(1, bytes(RED + BLUE)))
    await until(lambda: pwm(strip) == [DARK, BLUE, RED], 2)
    await until(lambda: rig.world.pins.level(27) == 0)


async def test_e131_shows_levels_only_and_the_highest_priority(rig):
    chain, strip = await rig.add(pixels=1, e131=True, artnet=True, **FULL)
    red, blue = bytes(RED), bytes(BLUE)
    seen = rig.record(strip, pwm)
    send(rig, E131_PORT, e131(1, blue, previewData=True), e131(1, blue, dmxStartCode=0xDD))
    send(rig, ARTNET_PORT, artnet(1, blue).replace(b"\x50", b"\x20", 1), artnet(1, b""))
    assert await note(rig) is None
    send(rig, E131_PORT, e131(1, red, priority=120), e131(1, blue))
    send(rig, E131_PORT, e131(1, blue, streamTerminated=True))
    await rig.settle()
    assert (seen, rig.state(chain).streaming) == ([[RED]], True)
    send(rig, E131_PORT, e131(1, blue, priority=121))
    await until(lambda: pwm(strip) == [BLUE])


async def test_a_frame_shows_whole_and_one_whose_end_was_lost_does_not_cost_the_next(rig):
    _, strip = await rig.add(pixels=171, e131=True, **FULL)
    seen = rig.record(strip, pwm)
    frames = [[e131(*u) for u in universes(channels_of(picture(171, seed=n)))] for n in range(4)]
    send(rig, E131_PORT, *frames[0], frames[1][0], *frames[2])
    await until(lambda: pwm(strip) == picture(171, seed=2))
    assert seen[-2:] == [picture(171), picture(171, seed=2)]
    send(rig, E131_PORT, frames[3][0])  # A sender may leave out what has not changed.
    await until(lambda: pwm(strip) == [*picture(170, seed=3), picture(171, seed=2)[170]], 2)


async def test_the_note_says_why_nothing_shows(make_rig):
    rig = await make_rig("64-bit", start=False)
    rig.bend_time()
    await rig.start()
    chain, strip = await rig.add(pixels=1, universe=4, **EVERY, **FULL)

    async def told(port, *packets):
        send(rig, port, *packets)
        return tuple(map((await note(rig) or {}).get, ("protocol", "reason", "heard")))

    kept_numbers = [ddp.packet(bytes(RED), 3600 + at, kind=1) for at in (0, 1440)]
    assert await told(DDP_PORT, *kept_numbers[::-1], kept_numbers[1]) == ("ddp", "offset", 3600)
    for kind in (0x0C, 0x13, 0x23):  # 16 bits, HSL and grey.
        assert await told(DDP_PORT, ddp.packet(bytes(6), kind=kind)) == ("ddp", "format", 0)
    await rig.skip(3000)
    assert await told(ARTNET_PORT, artnet(0, b"12"), artnet(1, b"12")) == ("artnet", "universe", 0)
    await rig.skip(66_000)
    assert await note(rig) is None

    await rig.edit(chain, stream_offset=3600)
    assert await told(E131_PORT, e131(4, b"123"), e131(5, b"123")) == ("e131", "offset", 0)
    await rig.edit(chain, universe=6)
    assert await note(rig) is None
    assert await told(DDP_PORT, *kept_numbers) == (None, None, None)
    assert pwm(strip) == [RED]
    await rig.set(chain, on=False)
    assert await told(DDP_PORT, *kept_numbers) == ("ddp", "light_off", 3600)
    await rig.set(chain, on=True)
    assert await told(DDP_PORT, *kept_numbers) == (None, None, None)


async def test_three_protocols_leave_sockets_for_three_clients_among_strangers(rig):
    chain, strip = await rig.add(pixels=1, **EVERY)
    async with AsyncExitStack() as stack:
        await rig.new_client()
        for _ in range(3):
            with suppress(OSError):
                await stack.enter_async_context(dial(rig.board.port))
        last = await rig.new_client()
        await last.set_light(chain, on=True, color=RED, brightness=255)
    await until(lambda: pwm(strip) == [RED])


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("allowed", [EVERY, {"ddp": True}, {"e131": True}][: rounds(1, 3)], ids=str)
@pytest.mark.parametrize("parts", [16, 0][: rounds(1, 2)])
async def test_a_full_board_takes_streams_and_commands_in_the_heap_that_it_has(rig, allowed, parts):
    segments = [{"name": f"Part {n}", "start": 10 * n, "pixels": 10} for n in range(parts)]
    chain, _ = await rig.add("ws2812b", 200, segments=segments, **allowed, **FULL)
    pixels = 200 + rig.client.snapshot.room.pixels
    await rig.edit(chain, pixels=pixels)
    assert rig.client.snapshot.room.pixels == 0
    rig.world.on_write.remove(rig.writes.append)
    strip, clients = rig.world.wiring.strips[4], [rig.client]
    clients += [await rig.new_client() for _ in range(2)]
    for light in rig.client.snapshot.lights:
        await rig.client.set_light(light, on=True, effect="comet")
    for seed in range(rounds(6, 90)):
        wanted, protocol = picture(pixels, seed=seed), list(allowed)[seed % len(allowed)]
        data = channels_of(wanted)
        if protocol == "ddp":
            send(rig, DDP_PORT, *(ddp.packet(d, 1440 * n) for n, d in universes(data, 1440, 0)))
        else:
            send_frame(rig, protocol, data)
        await clients[seed % 3].request(("get", "describe")[seed % 2])
        await until(lambda wanted=wanted: pwm(strip) == wanted)
        await rig.client.set_light(chain, effect=("fire", "ocean")[seed % 2], transition_ms=500)
    await rig.board.gauges.collect()
    assert rig.board.gauges.areas == 2


async def test_a_still_frame_is_held_for_its_protocols_time_or_the_chains(make_rig):
    rig = await make_rig(start=False)
    rig.bend_time()
    await rig.start()
    chain, strip = await rig.add(pixels=2, **EVERY, **FULL)
    await rig.show(chain, BLUE)

    async def after(port, packet, *waits_ms):
        """The first pixel after each wait."""
        send(rig, port, packet)
        await until(lambda: pwm(strip)[0] == RED)
        seen = []
        for wait_ms in waits_ms:
            await rig.skip(wait_ms)
            await rig.settle()
            seen.append(pwm(strip)[0])
        return seen

    still = ddp.packet(bytes(RED))
    assert await after(ARTNET_PORT, artnet(1, bytes(RED)), 4500, 6000) == [RED, BLUE]
    assert await after(DDP_PORT, still, 3000) == [BLUE]
    await rig.edit(chain, stream_timeout_ms=60_000)
    assert await after(DDP_PORT, still, 50_000, 10_000) == [RED, BLUE]

    await rig.edit(chain, stream_timeout_ms=0)
    days = [3 * 86_400_000] * 3  # The counter wraps.
    assert await after(E131_PORT, e131(1, bytes(RED), priority=200), *days) == [RED] * 3
    await rig.show(chain, BLUE)  # A colour ends a frame that is only held.
    await until(lambda: pwm(strip)[0] == BLUE)
    await after(E131_PORT, e131(1, bytes(RED), priority=200), 3000)
    send(rig, ARTNET_PORT, artnet(1, bytes(DARK)))  # Any sender takes over.
    await until(lambda: pwm(strip)[0] == DARK)

    assert (await refusal(rig.edit(chain, stream_timeout_ms=-1))).code == "invalid_value"
    await rig.edit(chain, stream_timeout_ms=None)
    assert "stream_timeout_ms" not in rig.client.snapshot.chains[chain].settings


async def test_a_sender_that_counts_from_universe_0_is_told_of(rig):
    chain, strip = await rig.add("ws2812b", 200, artnet=True, **FULL)
    for _ in range(2):
        send_frame(rig, "artnet", channels_of(picture(200)), first=0)
        await until(lambda: pwm(strip)[:30] == picture(200)[170:])
        assert await note(rig) == {"protocol": "artnet", "reason": "universe", "heard": 0}
    await rig.edit(chain, universe=0)
    send_frame(rig, "artnet", channels_of(picture(200)), first=0)
    await until(lambda: pwm(strip) == picture(200))
    assert await note(rig) is None
