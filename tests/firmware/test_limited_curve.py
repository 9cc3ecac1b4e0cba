"""Under a power limit the whole slider works: 255 is the most that the supply allows."""

import asyncio
from itertools import pairwise

import pytest

from pixelchain_tools.models import sweep_figures
from tests.rig import RED, WHITE, pwm, refusal, until
from tests.sweeps import dark_pixels

SUPPLY_MA = 850


def flux(strip):
    return strip.xyz()[1]


@pytest.fixture
async def limited(small_rig):
    """300 pixels on the supply that a new controller assumes. No frame may draw more."""
    chain, strip = await small_rig.add(pixels=300)
    await small_rig.client.request("set_supply", supply_ma=SUPPLY_MA)
    draws = small_rig.record(strip, lambda strip: strip.draw_ma())
    yield small_rig, chain, strip
    assert max(draws) <= SUPPLY_MA


@pytest.mark.parametrize("color", [2700, (255, 165, 0), WHITE], ids=str)
async def test_each_brightness_gives_more_light_up_to_the_limit(limited, color):
    rig, chain, strip = limited
    light = []
    for brightness in range(1, 256):
        await rig.show(chain, color, brightness)
        light.append(strip.xyz())
        assert brightness > 3 or dark_pixels(strip) == 0
    found = sweep_figures(light)
    assert all(before[1] <= after[1] for before, after in pairwise(light))
    assert found.levels >= 250
    assert found.step <= 0.07
    assert found.drift <= 0.01
    assert found.lowest <= (0.07 if color == WHITE else 0.04)
    assert strip.draw_ma() > 0.95 * SUPPLY_MA


@pytest.mark.parametrize("dimming", ["deep", "uniform"])
@pytest.mark.parametrize("chip", ["lc8812b", "sk9822"])
async def test_light_never_falls_as_brightness_rises(small_rig, chip, dimming):
    chain, strip = await small_rig.add(chip, 100, budget_ma=600, dimming=dimming)
    fluxes = []
    for brightness in range(3, 256, 4):
        await small_rig.show(chain, 2700, brightness)
        fluxes.append(flux(strip))
    assert fluxes == sorted(fluxes)
    assert fluxes[-1] > 3 * fluxes[31]
    assert 560 < strip.draw_ma() <= 600


async def test_a_fade_takes_its_whole_time(limited):
    rig, chain, strip = limited
    await rig.show(chain, WHITE, 1)
    fluxes = rig.record(strip, flux)
    rig.writes.clear()
    await rig.show(chain, WHITE, 255, transition_ms=2000)
    await asyncio.sleep(2.1)
    await rig.settle()
    assert fluxes == sorted(fluxes)
    assert rig.writes[-1].t_us - rig.writes[0].t_us > 1_500_000


async def test_breathe_swings(limited):
    rig, chain, strip = limited
    await rig.show(chain, WHITE, effect="breathe", speed=85, transition_ms=0)
    fluxes, draws = rig.record(strip, flux), rig.record(strip, lambda strip: strip.draw_ma())
    await until(lambda: fluxes and max(fluxes) > 3 * min(fluxes) and max(draws) > 0.93 * SUPPLY_MA)


async def test_a_sparse_effect_may_use_the_whole_budget(limited):
    rig, chain, strip = limited
    await rig.show(chain, WHITE)
    assert max(map(max, pwm(strip))) < 25
    await rig.show(chain, RED, effect="scanner", transition_ms=0)
    await until(lambda: max(map(max, pwm(strip))) > 240 or strip.draw_ma() > 0.93 * SUPPLY_MA)


async def test_a_sunrise_keeps_rising_to_its_end(make_rig):
    rig = await make_rig("32-bit", start=False, heap="200K")
    rig.bend_time()
    await rig.start()
    chain, strip = await rig.add(pixels=300, budget_ma=SUPPLY_MA)
    await rig.show(chain, effect="sunrise", speed=95)  # Three minutes.
    fluxes = []
    for _ in range(6):
        await rig.skip(29_000)
        fluxes.append(flux(strip))
    assert all(after > 1.1 * before for before, after in pairwise(fluxes)), fluxes
    assert 0.8 * SUPPLY_MA < strip.draw_ma() <= SUPPLY_MA


@pytest.mark.parametrize("apart", ["chains", "segments"])
async def test_lights_that_share_a_supply_keep_their_proportions(small_rig, apart):
    rig = small_rig
    if apart == "chains":
        (first, left), (second, right) = [await rig.add("sk9822", 100) for _ in range(2)]
        fluxes = lambda: (flux(left), flux(right))  # noqa: E731
    else:
        parts = [{"name": str(n), "start": 100 * n, "pixels": 100} for n in range(2)]
        chain, strip = await rig.add("sk9822", 200, segments=parts)
        first, second = chain + 1, chain + 2
        fluxes = lambda: (strip.xyz(0, 100)[1], strip.xyz(100)[1])  # noqa: E731
    await rig.show(first, 4000, 255)
    await rig.show(second, 4000, 150)
    bright, dim = fluxes()
    await rig.client.request("set_supply", supply_ma=1500)
    await until(lambda: fluxes()[0] < bright / 2 and fluxes()[1] < dim / 2)
    await rig.settle()
    assert fluxes()[1] / fluxes()[0] == pytest.approx(dim / bright, rel=0.03)


async def test_a_pixels_own_current_lifts_a_limit_that_it_does_not_need(small_rig):
    chain, strip = await small_rig.add("ws2812b", 200, budget_ma=2500)
    await small_rig.show(chain)
    assert pwm(strip)[0][0] < 60
    await small_rig.edit(chain, pixel_ma=10)
    assert set(pwm(strip)) == {WHITE}
    assert (await small_rig.client.status()).power[chain].draw_ma == pytest.approx(2200, rel=0.01)
    assert (await refusal(small_rig.edit(chain, pixel_ma=0))).code == "invalid_value"


@pytest.mark.parametrize("chip", ["lc8812b", "sk9822"])
async def test_a_cap_holds_for_all_that_a_chain_shows_and_is_no_power_limit(small_rig, chip):
    chain, strip = await small_rig.add(chip, 60, max_percent=25)
    peaks = small_rig.record(strip, lambda strip: max(max(pixel.light) for pixel in strip.pixels()))
    fluxes = []
    for brightness in (1, 60, 200, 254, 255):
        await small_rig.show(chain, WHITE, brightness)
        fluxes.append(flux(strip))
    assert fluxes == sorted(set(fluxes))
    assert peaks[-1] == pytest.approx(0.25, abs=0.005)
    assert (await small_rig.client.request("status"))["power"][0]["limit_percent"] == 100
    await small_rig.show(chain, effect="rainbow")
    await small_rig.client.request("notify", light=chain, color=RED, duration_ms=200)
    await asyncio.sleep(0.3)
    assert max(peaks) < 0.255
