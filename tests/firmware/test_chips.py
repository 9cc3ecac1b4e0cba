"""What reaches the pins, as models of the chips read it."""

import asyncio
from itertools import pairwise, permutations

import pytest

from pixelchain_tools.models import SHEETS
from pixelchain_tools.models.signals import Pulses, Shifted
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm, refusal

RGB_CHIPS = [chip for chip, sheet in SHEETS.items() if "red" in sheet.emitters]
ONE_WIRE_CHIPS = [chip for chip, sheet in SHEETS.items() if hasattr(sheet, "latch_us")]


@pytest.mark.parametrize("runtime", ["64-bit", "32-bit", "no-viper"])
async def test_every_chip_shows_each_emitter(make_rig, runtime):
    rig = await make_rig(runtime)
    rig.expect_redone_frame = runtime == "no-viper"  # There, each pointer is an object.
    assert set(rig.client.description.chips) == set(SHEETS)
    for chip in RGB_CHIPS:
        chain, strip = await rig.add(chip, 5)
        channels = len(strip.emitters)
        for emitter in range(channels):
            light = tuple(float(n == emitter) for n in range(channels))
            color = [255 * int(each) for each in light]
            if channels == 5:  # Its whites are reached by their temperatures.
                color = {3: 2950, 4: 6500}.get(emitter, color[:3])
            await rig.show(chain, color)
            assert [pixel.light for pixel in strip.pixels()] == [
                pytest.approx(light, abs=0.005)
            ] * 5
        await rig.set(chain, on=False)
        assert pwm(strip) == [(0,) * channels] * 5
        assert strip.violations == [], chip
        await rig.client.request("remove_chain", chain_id=chain)


@pytest.mark.parametrize(
    ("chip", "timing"),
    [
        ("lc8812b", (300, 800, 600, 500)),
        ("lc8812wwa", (250, 800, 550, 500)),
        ("rgb3228", (300, 900, 900, 300)),
    ],
)
async def test_each_chip_has_its_own_timing(make_rig, chip, timing):
    rig = await make_rig()
    await rig.add(chip)
    assert rig.writes[-1].timing_ns == timing


@pytest.mark.parametrize("model", ["ESP32", "ESP32-S3", "ESP32-C3", "ESP32-C6"])
@pytest.mark.parametrize("output", ["rmt", "spi"])
async def test_one_wire_chips_on_every_board_and_bus(make_rig, model, output):
    rig = await make_rig(model=model)
    assert rig.client.description.model == model
    assert rig.board.chip.cpu_hz == (160e6 if "-C" in model else 240e6)
    for chip in ONE_WIRE_CHIPS:
        chain, strip = await rig.add(chip, 3, output=output)
        await rig.show(chain, 3000)
        assert isinstance(rig.writes[-1], Shifted if output == "spi" else Pulses)
        assert strip.violations == [], chip
        assert len(set(pwm(strip))) == 1
        assert max(pwm(strip)[2]) > 200
        await rig.client.request("remove_chain", chain_id=chain)


async def test_auto_output_takes_a_free_bus_on_a_c3_and_gives_it_up(make_rig):
    rig = await make_rig(model="ESP32-C3")
    short, short_strip = await rig.add("lc8812b", 341)
    assert isinstance(rig.writes[-1], Shifted)
    await rig.show(short, RED)
    await rig.add("lc8812b", 10)
    assert isinstance(rig.writes[-1], Pulses)

    await rig.add("sk9822")
    await rig.show(short, GREEN)
    assert isinstance(rig.writes[-1], Pulses)
    assert set(pwm(short_strip)) == {GREEN}


async def test_a_chain_too_long_for_one_transaction_uses_rmt(make_rig):
    rig = await make_rig(model="ESP32-C6")
    chain, _ = await rig.add("lc8812b", 342)
    assert isinstance(rig.writes[-1], Pulses)
    assert (await refusal(rig.edit(chain, output="spi"))).code == "too_long_for_spi"


@pytest.mark.parametrize("chip", ["sk9822", "lc8822", "apa102"])
async def test_one_write_shows_on_the_last_pixel(rig, chip):
    for pixels in (1, 64, 65, 144):
        chain, strip = await rig.add(chip, pixels)
        rig.writes.clear()
        await rig.show(chain, BLUE)
        assert len(rig.writes) == 1
        assert pwm(strip) == [BLUE] * pixels
        await rig.client.request("remove_chain", chain_id=chain)


async def test_pixels_past_the_configured_end_stay_dark(rig):
    chain, strip = await rig.add("sk9822", 3, strip_length=6)
    await rig.show(chain, RED)
    assert pwm(strip) == [RED] * 3 + [DARK] * 3


async def test_the_datasheet_end_frame_comes_before_the_zeros(rig):
    await rig.add("sk9822", 17, end_frame="datasheet", clock_hz=16_000_000)
    assert rig.writes[-1].data[4 + 4 * 17 :] == b"\xff" * 4 + bytes(7)
    assert rig.writes[-1].baudrate == 16_000_000


async def test_every_byte_order(rig):
    chain, _ = await rig.add("lc8812b", 1)
    await rig.show(chain, (255, 188, 137))
    values = {"R": 255, "G": 128, "B": 64}
    for order in permutations("RGB"):
        await rig.edit(chain, order="".join(order))
        assert list(rig.writes[-1].data) == [values[letter] for letter in order]


async def test_the_latch_time_is_kept_when_frames_follow_at_once(rig):
    chain, _ = await rig.add("rgb3228", 300)  # Long enough that frames have no rest between them.
    await rig.show(chain, WHITE, effect="rainbow")
    await asyncio.sleep(0.4)
    gaps = [b.t_us - a.t_us - a.duration_us for a, b in pairwise(rig.writes)]
    assert len(gaps) > 5
    assert min(gaps) > 250


async def test_nothing_is_sent_while_nothing_changes(rig):
    chain, _ = await rig.add()
    await rig.show(chain, RED)
    rig.writes.clear()
    await rig.show(chain, RED)
    await rig.edit(chain, name="Renamed")
    await rig.set(chain, brightness=254, transition_ms=600_000)
    await asyncio.sleep(0.6)
    assert rig.writes == []


async def test_a_strip_that_gets_power_late_is_sent_the_frame_again(rig):
    chain, _ = await rig.add(resend_s=1)
    await rig.show(chain, RED)
    frame = rig.writes[-1].data
    rig.writes.clear()
    await asyncio.sleep(2.7)
    assert 1 <= len(rig.writes) <= 3
    assert {write.data for write in rig.writes} == {frame}


@pytest.mark.parametrize(
    ("chip", "settings"),
    [("lc8812b", {"output": "spi"}), ("sk9822", {"current_mode": "per_pixel"}), ("fw1906", {})],
)
async def test_a_chain_can_skip_its_first_leds_and_run_backwards(small_rig, chip, settings):
    end = [{"name": "End", "start": 3, "pixels": 2}]
    chain, strip = await small_rig.add(chip, 5, strip_length=7, segments=end, **settings)
    await small_rig.show(chain, WHITE)
    await small_rig.paint(chain, [RED, GREEN, BLUE])
    await small_rig.show(2, RED, transition_ms=0)
    await small_rig.edit(chain, skip=2, reverse=True)
    assert [pixel[:3] for pixel in pwm(strip)] == [DARK, DARK, RED, RED, BLUE, GREEN, RED]
    assert (await small_rig.client.preview(chain, 1))[:3] == bytes(RED)
    await small_rig.edit(chain, skip=0, reverse=False)
    assert [pixel[:3] for pixel in pwm(strip)] == [RED, GREEN, BLUE, RED, RED, DARK, DARK]
