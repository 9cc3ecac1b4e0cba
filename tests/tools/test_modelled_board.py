"""The frame-rate model follows the firmware's own work."""

from dataclasses import replace

import pytest

from benchmarks import gaps
from benchmarks.frame_rates import Setup, model
from benchmarks.processor import ESP32, RMT_WRITE, Work
from tests.rig import rounds


async def test_a_blocking_frame_takes_its_wire_time_and_its_counted_work():
    setup = Setup("ws2812b", 300, "rmt")
    usual = await model(setup, ESP32, 0.3)
    slow = await model(setup, replace(ESP32, mhz=80), 0.3)
    assert usual.wire_limit == pytest.approx(1e6 / (300 * 24 * 1.25 + 300))
    assert usual.instructions[Work.DRIVERS] == pytest.approx(RMT_WRITE, rel=0.1)
    assert usual.instructions[Work.KERNELS] > 100 * setup.pixels
    assert min(usual.instructions[Work.INTERPRETER], usual.instructions[Work.POLLING]) > 5000
    for outcome, mhz in ((usual, 240), (slow, 80)):
        period_us = 9000 + outcome.between_writes * 1.5 / mhz
        assert 1e6 / outcome.rate == pytest.approx(period_us, rel=0.04)


@pytest.mark.parametrize("chip", ["lc8812wwa", "lc8812b", "rgb3228", "ws2812b"][: rounds(1, 4)])
async def test_three_chains_of_333_get_70_frames_a_second(chip):
    """The model fails if a ring runs dry, or a write meets a full one."""
    outcome = await model(Setup(chip, 333, chains=3), ESP32, rounds(0.3, 5))
    assert outcome.rate >= 70


@pytest.mark.timeout(900)
@pytest.mark.parametrize("output", ("uart", "rmt")[: rounds(1, 2)])
async def test_an_effect_keeps_moving_while_the_board_works(output):
    deeds = list(gaps.DEEDS)[: rounds(1, None)]
    longest_ms = await gaps.longest_gaps_ms(Setup("ws2812b", 300, output), deeds)
    assert {deed: gap_ms for deed, gap_ms in longest_ms.items() if gap_ms > 100} == {}
