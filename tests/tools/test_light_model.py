"""The chip models' light, against the datasheets and colour-science."""

import math
import warnings

import numpy as np
import pytest

from pixelchain_tools.models import SHEETS, make_strip, sweep_figures, uv_of
from pixelchain_tools.models.signals import Pulses, Shifted

with warnings.catch_warnings(action="ignore"):
    import colour

OBSERVER = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
WIDTHS_NM = (18, 33, 22)  # At half height, as is usual for red, green and blue. No sheet has them.
LM_PER_MCD = math.pi / 1000  # For the 3228's beam of 120°, which is Lambertian.
# For red, green and blue: the sheet's dominant wavelengths and flux, and the peak that has them.
DATASHEETS = {
    "lc8812b": [
        ((620, 630), (1.2, 2), 628),
        ((520, 535), (3, 5), 526),
        ((460, 475), (0.5, 1.2), 466),
    ],
    "lc8822": [
        ((620, 630), (1.5, 2.5), 628),
        ((520, 535), (4.5, 5.5), 526),
        ((460, 475), (1, 2), 466),
    ],
    "rgb3228": [
        ((618, 626), (180 * LM_PER_MCD, 710 * LM_PER_MCD), 625),
        ((522, 530), (560 * LM_PER_MCD, 1400 * LM_PER_MCD), 525),
        ((466, 474), (90 * LM_PER_MCD, 355 * LM_PER_MCD), 469.5),
    ],
}
TIMING_NS = (300, 900, 600, 600)


def gaussian_xyz(peak_nm, width_nm):
    spectrum = 0.5 ** ((2 * (OBSERVER.wavelengths - peak_nm) / width_nm) ** 2)
    xyz = spectrum @ OBSERVER.values
    return xyz / xyz[1]


def dominant_nm(xyz):
    """colour-science's own function needs SciPy."""

    def direction(light):
        x, y = (colour.XYZ_to_xy(light) - 1 / 3).T
        return np.arctan2(y, x)

    return OBSERVER.wavelengths[np.abs(direction(OBSERVER.values) - direction(xyz)).argmin()]


def black_body_xyz(kelvin):
    return colour.xy_to_XYZ(colour.UCS_uv_to_xy(colour.CCT_to_uv([kelvin, 0])))


@pytest.mark.parametrize("chip", DATASHEETS)
def test_the_primaries_follow_from_the_datasheet(chip):
    for primary, (wavelengths, fluxes, peak_nm), width_nm in zip(
        SHEETS[chip].primaries, DATASHEETS[chip], WIDTHS_NM, strict=True
    ):
        xyz = gaussian_xyz(peak_nm, width_nm) * np.mean(fluxes)
        assert dominant_nm(xyz) == pytest.approx(np.mean(wavelengths), abs=0.5)
        assert primary == pytest.approx(xyz, abs=0.0001)


@pytest.mark.parametrize(
    ("chip", "kelvin", "duties"),
    [
        ("lc8812b", 2700, (255, 142, 18)),
        ("lc8812b", 4000, (255, 190, 49)),
        ("lc8812b", 6500, (255, 234, 106)),
        ("lc8822", 2700, (255, 142, 13)),
        ("lc8822", 4000, (255, 190, 35)),
        ("lc8822", 6500, (255, 234, 75)),
        ("rgb3228", 2700, (255, 151, 23)),
        ("rgb3228", 4000, (255, 199, 63)),
        ("rgb3228", 6500, (255, 240, 135)),
        ("ws2812b", 2700, (255, 142, 18)),
    ],
)
def test_the_duties_that_make_a_kelvin(chip, kelvin, duties):
    shares = np.linalg.solve(np.transpose(SHEETS[chip].primaries), black_body_xyz(kelvin))
    assert tuple(np.round(255 * shares / shares.max())) == duties


def test_a_strips_light_is_the_sum_of_its_pixels():
    strip = make_strip("lc8812b", 3)
    strip.feed(Pulses(0, 4, b"\0\xff\0" + b"\x33\0\0" + b"\0\0\xff", TIMING_NS))
    red, green, blue = np.array(strip.sheet.primaries)
    assert strip.xyz() == pytest.approx(red + green / 5 + blue)
    assert strip.xyz(1, 1) == pytest.approx(green / 5)
    assert strip.xyz(1) == pytest.approx(green / 5 + blue)


def test_a_clocked_pixels_light_follows_its_own_current():
    strip = make_strip("lc8822", 2)
    strip.feed(Shifted(0, 4, bytes(4) + b"\xe1\0\0\xff\xff\x33\0\0" + bytes(6), 4_000_000, 5))
    red, _, blue = np.array(strip.sheet.primaries)
    assert strip.xyz() == pytest.approx(red / 31 + blue / 5)


@pytest.mark.parametrize("told", [None, 1800, 2700, 4500, 8000])
def test_an_rgbw_chips_white_is_a_black_body_as_strong_as_its_colours(told):
    strip = make_strip("sk6812_rgbw", 2)
    if told:
        strip.white_kelvin = told
    strip.feed(Pulses(0, 4, b"\0\0\0\xff\xff\xff\xff\0", TIMING_NS))
    assert math.dist(uv_of(strip.xyz(0, 1)), uv_of(black_body_xyz(told or 3000))) < 0.0005
    assert strip.xyz(0, 1)[1] == pytest.approx(strip.xyz(1, 1)[1])


def test_equal_warm_and_cool_make_4200_k():
    strip = make_strip("lc8812wwa", 1)
    strip.feed(Pulses(0, 4, b"\x80\0\x80", TIMING_NS))
    uv = colour.xy_to_UCS_uv(colour.XYZ_to_xy(strip.xyz()))
    assert colour.uv_to_CCT(uv)[0] == pytest.approx(4197, abs=5)


def grey(fluxes):
    return [(flux, flux, flux) for flux in fluxes]


def test_the_figures_of_a_straight_line():
    figures = sweep_figures(grey(range(1, 256)))
    assert (figures.levels, figures.lowest) == (255, 1 / 255)
    assert (figures.step, figures.drift) == pytest.approx((0.1, 0))


def test_a_level_that_is_dark_or_stands_still_or_falls_does_not_count():
    fluxes = list(range(1, 256))
    fluxes[0], fluxes[50], fluxes[100] = 0, 50, 80.5
    figures = sweep_figures(grey(fluxes))
    assert (figures.levels, figures.lowest) == (252, 0)
    assert figures.step == pytest.approx(102 / 80.5 - 1)


def test_a_light_that_comes_on_late_has_an_endless_step():
    assert sweep_figures(grey([0] * 20 + [1] * 235)).step == math.inf


def test_drift_is_the_furthest_colour_from_that_at_full():
    sweep = grey(range(1, 256))
    sweep[3] = (4, 4, 0)
    apart = np.subtract(*colour.xy_to_Luv_uv(colour.XYZ_to_xy([sweep[3], sweep[-1]])))
    assert sweep_figures(sweep).drift == pytest.approx(np.hypot(*apart))
