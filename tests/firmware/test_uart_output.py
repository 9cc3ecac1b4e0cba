"""One-wire chains that send through a UART, while the board does something else."""

import asyncio
import itertools
import signal

import pytest

from custom_components.pixelchain import api
from pixelchain_tools.models import SHEETS
from pixelchain_tools.models.datasheets import OneWireSheet
from pixelchain_tools.models.signals import Pulses, Serial
from tests.rig import BLUE, DARK, RED, pwm, refusal, rounds, until

ONE_WIRE = [chip for chip, sheet in SHEETS.items() if isinstance(sheet, OneWireSheet)]


def pin_of(rig, chain):
    return rig.client.snapshot.chains[chain].pins[0]


async def kinds_of_output(rig):
    rig.writes.clear()
    for chain in rig.client.snapshot.chains:
        await rig.set(chain, on=True, effect="rainbow")
    pins = [pin_of(rig, chain) for chain in rig.client.snapshot.chains]
    await until(lambda: {write.pin for write in rig.writes} >= set(pins))
    return [{write.pin: type(write) for write in rig.writes}[pin] for pin in pins]


@pytest.mark.parametrize("model", ["ESP32", "ESP32-C6", "ESP32-S3", "ESP32-C3"][: rounds(2, 4)])
async def test_every_chip_reads_from_a_uart_what_it_reads_from_rmt(make_rig, model):
    """The length leaves a last piece that is not whole. The rig fails on any fault of timing."""
    rig = await make_rig(model=model)
    for chip in ONE_WIRE:
        if (model, chip) == ("ESP32-C3", "ws2815"):  # Its kernels leave no room for a ring there.
            assert (await refusal(rig.add(chip, 101, output="uart"))).code == "no_memory"
            continue
        chain, strip = await rig.add(chip, 101, output="rmt")
        kind = api.Emitters if chip == "lc8812wwa" else lambda *color: color
        colors = [kind(*[(n * 37 + k * 91) % 256 for k in range(3)]) for n in range(101)]
        await rig.show(chain, 3000)
        await rig.paint(chain, colors)
        wanted = pwm(strip)
        await rig.set(chain, on=False)
        await rig.edit(chain, output="uart")
        await rig.set(chain, on=True)
        await until(lambda strip=strip, wanted=wanted: pwm(strip) == wanted)
        assert len(set(wanted)) > 50
        assert (type(rig.writes[-1]), strip.violations) == (Serial, []), chip
        await rig.client.request("remove_chain", chain_id=chain)
        assert not any(map(any, pwm(strip)))


@pytest.mark.parametrize(
    ("model", "lengths", "kinds"),
    [
        ("ESP32", [1000], [Pulses]),
        ("ESP32", [100, 100, 100], [Pulses] * 3),
        ("ESP32", [333, 100, 333], [Serial, Pulses, Serial]),
        ("ESP32-C6", [400, 500], [Pulses, Serial]),
    ],
)
async def test_auto_takes_a_uart_only_for_several_slow_chains(make_rig, model, lengths, kinds):
    rig = await make_rig("small", model=model)
    for pixels in lengths:
        await rig.add("ws2812b", pixels)
    assert await kinds_of_output(rig) == kinds


async def test_a_choice_is_kept_and_a_third_uart_is_refused(small_rig):
    for output in ("rmt", "uart", "uart"):
        await small_rig.add("ws2812b", 333, output=output)
    error = await refusal(small_rig.add("ws2812b", 5, output="uart"))
    assert (error.code, error.details) == ("no_uart", {"uarts": 2})
    assert await kinds_of_output(small_rig) == [Pulses, Serial, Serial]


async def test_chains_are_on_the_wire_together(make_rig):
    rig = await make_rig()
    for _ in range(3):
        await rig.add("ws2812b", 333)
    await kinds_of_output(rig)

    def most_at_once():
        spans = [(write.t_us, write.t_us + write.duration_us) for write in rig.writes[-30:]]
        return max(sum(start <= at < end for start, end in spans) for at, _ in spans)

    await until(lambda: most_at_once() == 3)


@pytest.mark.parametrize("pixels", [(333, 333, 333), (700, 41)], ids=str)
async def test_frames_longer_than_their_rings_arrive_whole(small_rig, pixels):
    """The rig fails if a write meets a full ring, or ESP-IDF's heap falls under its floor."""
    outputs = ("uart", "uart", "rmt")
    chains = [
        await small_rig.add("lc8812b", count, output=output)
        for count, output in zip(pixels, outputs, strict=False)
    ]
    await kinds_of_output(small_rig)
    await until(lambda: len(small_rig.writes) > 60)
    for chain, _ in chains[1:]:
        await small_rig.show(chain, effect="fire")
    chain, strip = chains[0]
    await small_rig.show(chain, BLUE, effect=None, transition_ms=0)
    await until(lambda: set(pwm(strip)) == {BLUE})


async def test_a_frame_whose_ring_ran_dry_starts_again(small_rig):
    """Its rest would land on the first pixels. This ring holds 21 ms of a frame of 43."""
    rig = small_rig
    chain, strip = await rig.add("lc8812b", 1500, output="uart")
    await rig.show(chain, effect="rainbow")

    def cut_short_then_whole():
        pairs = itertools.pairwise(rig.writes)
        return any(len(a.data) < len(b.data) == 1500 * 12 and not a.continues for a, b in pairs)

    async with asyncio.timeout(30):
        while not cut_short_then_whole():
            rig.board.send_signal(signal.SIGSTOP)
            await asyncio.sleep(0.025)
            rig.board.send_signal(signal.SIGCONT)
            await asyncio.sleep(0.11)
    await rig.show(chain, BLUE, effect=None, transition_ms=0)
    await until(lambda: set(pwm(strip)) == {BLUE})


async def test_no_frame_is_torn_and_the_line_rests_low_whatever_the_board_does(small_rig):
    """A write to the flash during a frame, or a high line between two, fails the rig's check."""
    rig = small_rig
    chain, strip = await rig.add("ws2812b", 900, output="uart")
    pin = pin_of(rig, chain)
    await rig.show(chain, effect="rainbow", speed=100)
    await until(lambda: ("rename", "state.json") in rig.world.flash_log)
    await rig.client.request("save_pattern", light=chain, name="Mine")
    await rig.client.request("delete_pattern", name="Mine")
    await rig.edit(chain, name="Renamed")
    await rig.client.request("probe", chain_id=chain, marks=[3])
    await rig.client.request("probe", chain_id=chain)
    await rig.client.rotate_key(lambda key: None)
    await rig.edit(chain, pixels=899)
    await rig.show(chain, BLUE, effect=None, transition_ms=0)
    strip = rig.world.wiring.strips[pin]
    await until(lambda: set(pwm(strip)) == {BLUE})
    await rig.client.request("remove_chain", chain_id=chain)
    assert set(pwm(strip)) == {DARK}
    assert {change.level for change in rig.world.pins.changes(pin)} == {0}


async def test_chains_that_overlap_stay_within_their_supply(make_rig):
    """One may brighten only once the other's dimmer frame has arrived."""
    rig = await make_rig()
    await rig.client.request("set_supply", supply_ma=1500)
    (long, long_strip), (short, short_strip) = [
        await rig.add("ws2812b", pixels, output="uart") for pixels in (300, 60)
    ]
    await rig.show(long, RED)
    await asyncio.sleep(0.05)
    rig.writes.clear()
    await rig.show(short)
    await until(lambda: sum(map(sum, pwm(short_strip))) > sum(map(sum, pwm(long_strip))) / 2)
    dimmer = next(write for write in rig.writes if write.pin == pin_of(rig, long))
    early = itertools.takewhile(
        lambda write: write.t_us < dimmer.t_us + dimmer.duration_us, rig.writes
    )
    brightest = [write for write in rig.writes if write.pin == pin_of(rig, short)][-1]
    assert brightest not in list(early)
