"""The judges must be able to convict."""

import pytest

from pixelchain_tools.models import make_strip
from pixelchain_tools.models.signals import Pulses, Shifted
from tests.rig import DARK, RED, WHITE, pwm

GOOD = (300, 900, 600, 600)
RED_WORD = b"\xff\0\0\xff"


@pytest.mark.parametrize(
    ("chip", "timing", "words"),
    [
        ("lc8812b", (400, 850, 800, 450), "a 1 was high for 800 ns"),
        ("rgb3228", GOOD, "cannot be told apart"),
        ("lc8812wwa", (300, 700, 600, 600), "a 0 was low for 700 ns"),
    ],
)
def test_timing_outside_the_datasheet_is_flagged(chip, timing, words):
    strip = make_strip(chip, 1)
    strip.feed(Pulses(0, 4, b"\0\xff\0", timing))
    assert words in " ".join(strip.violations)


def test_a_frame_inside_the_latch_time_is_more_of_the_last_one():
    strip = make_strip("lc8812b", 2)
    strip.feed(Pulses(0, 4, b"\0\xff\0", GOOD))
    strip.feed(Pulses(29 + 79, 4, b"\xff\xff\xff", GOOD))
    assert pwm(strip) == [RED, WHITE]
    assert "80 µs" in strip.violations[0]


def test_pulses_from_spi_at_a_wrong_rate_or_with_a_gap_are_flagged():
    strip = make_strip("lc8812b", 400)
    strip.feed(Shifted(0, 4, b"\x88\xcc" * 2400, 2_500_000, None))
    assert "more than one SPI transaction" in strip.violations[0]
    assert len(strip.violations) > 1


def test_an_sk9822_is_a_frame_late_after_the_datasheets_end_frame_which_lights_one_more_pixel():
    strip = make_strip("sk9822", 3)
    strip.feed(Shifted(0, 4, bytes(4) + RED_WORD + b"\xff" * 4, 4_000_000, 5))
    assert pwm(strip) == [DARK] * 3
    strip.feed(Shifted(1000, 4, bytes(5), 4_000_000, 5))
    assert pwm(strip) == [RED, WHITE, DARK]


@pytest.mark.parametrize(("chip", "tail", "reached"), [("sk9822", 5, 15), ("apa102", 4, 99)])
def test_too_few_clocks_leave_the_far_end_behind(chip, tail, reached):
    strip = make_strip(chip, 100)
    strip.feed(Shifted(0, 4, bytes(4) + RED_WORD * 100 + bytes(tail), 4_000_000, 5))
    assert pwm(strip) == [RED] * reached + [DARK] * (100 - reached)


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (Shifted(0, 4, bytes(4), 20_000_000, 5), "too fast"),
        (Shifted(0, 4, bytes(4), 4_000_000, 5, mode=1), "rising clock edge"),
        (Shifted(0, 4, RED_WORD, 4_000_000, 5), "before a start frame"),
        (Shifted(0, 4, bytes(4) + b"\x7f\0\0\0", 4_000_000, 5), "three ones"),
        (Pulses(0, 4, b"\0", GOOD), "no clock"),
    ],
)
def test_bad_clocked_signals_are_flagged(write, words):
    strip = make_strip("sk9822", 1)
    strip.feed(write)
    assert words in strip.violations[0]


@pytest.mark.parametrize(
    ("chip", "timing", "word", "shown"),
    [
        ("ws2813", (300, 900, 900, 300), b"\2\1\3", (1, 2, 3)),
        ("ws2814", (300, 900, 900, 300), b"\4\1\2\3", (1, 2, 3, 4)),
        ("ws2805", (300, 900, 900, 300), b"\2\1\3\4\5", (1, 2, 3, 4, 5)),
        ("fw1906", (400, 850, 800, 450), b"\2\1\3\5\4\x63", (1, 2, 3, 4, 5)),
    ],
)
def test_each_byte_reaches_its_emitter(chip, timing, word, shown):
    strip = make_strip(chip, 2)
    strip.feed(Pulses(0, 4, word * 2, timing))
    assert (pwm(strip), strip.violations) == ([shown] * 2, [])
    assert strip.pixels()[0].current is None


@pytest.mark.parametrize("chip", ["ws2805", "ws2813", "ws2814"])
def test_the_newer_chips_refuse_the_ws2812bs_zero(chip):
    strip = make_strip(chip, 1)
    strip.feed(Pulses(0, 4, bytes(5), (400, 850, 800, 450)))
    assert "a 0 was high for 400 ns" in strip.violations[0]
