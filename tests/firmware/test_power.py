"""No frame draws more than its budget, by the chip models' own figures."""

import asyncio
import random

import pytest

from tests.rig import WHITE, pwm, refusal, until


@pytest.mark.parametrize("chip", ["sk9822", "lc8822", "lc8812b", "rgb3228", "ws2815", "lc8812wwa"])
async def test_300_white_pixels_stay_within_two_amps_and_use_most_of_it(small_rig, chip):
    chain, strip = await small_rig.add(chip, 300, budget_ma=2000)
    await small_rig.show(chain, 6500)
    assert 1900 < strip.draw_ma() <= 2000
    reported = (await small_rig.client.status()).power[chain].draw_ma
    assert reported == pytest.approx(strip.draw_ma(), rel=0.01)


async def test_limiting_keeps_the_hue(rig):
    chain, strip = await rig.add("sk9822", 100, budget_ma=500)
    await rig.show(chain, (255, 188, 137))
    red, green, blue = pwm(strip)[0]
    assert (green / red, blue / red) == pytest.approx((0.503, 0.25), abs=0.01)
    assert strip.pixels()[0].current < 8


async def test_chains_share_the_supply_evenly_and_get_it_back(rig):
    (first, first_strip), (second, second_strip) = [await rig.add(pixels=100) for _ in range(2)]
    await rig.client.request("set_supply", supply_ma=2100)
    await rig.show(first)
    alone = pwm(first_strip)[0][0]
    await rig.show(second)
    await until(lambda: abs(pwm(first_strip)[0][0] - pwm(second_strip)[0][0]) <= 1)
    assert pwm(first_strip)[0][0] == pytest.approx(alone / 2, abs=1)
    await rig.set(second, on=False)
    await until(lambda: pwm(first_strip)[0][0] == alone)
    assert (await refusal(rig.client.request("set_supply", supply_ma=90))).code == "budget_too_low"


async def test_no_frame_of_random_commands_exceeds_a_budget_or_the_supply(rig):
    parts = [{"name": "Part", "start": 5, "pixels": 20}]
    added = [
        await rig.add("sk9822", 40, budget_ma=700, current_mode="per_pixel", gains=[100, 70, 90]),
        await rig.add("lc8812b", 40, dither=True, segments=parts),
        await rig.add("sk6812_rgbw", 30, budget_ma=33),
    ]
    await rig.client.request("set_supply", supply_ma=900)
    draws = []
    rig.world.on_write.append(lambda _: draws.append([strip.draw_ma() for _, strip in added]))
    dice = random.Random(7)
    for _ in range(120):
        light, (chain, _) = dice.choice(list(rig.client.snapshot.places().items()))
        color = tuple(dice.choice((0, 90, 255)) for _ in chain.chip.emitters)
        fields = {"transition_ms": dice.choice((0, 0, 60))}
        if dice.random() < 0.2:
            await rig.paint(light, [color, WHITE], count=15, **fields)
        else:
            fields |= dice.choice(
                ({}, {"effect": dice.choice(chain.chip.effects)}, {"flash": "short"})
            )
            await rig.show(light, color, dice.choice((1, 120, 255)), **fields)
    assert 850 < max(map(sum, draws)) <= 900
    assert max(draw[0] for draw in draws) <= 700
    assert max(draw[2] for draw in draws) <= 33


async def test_charge_is_the_draw_over_time(make_rig):
    rig = await make_rig("32-bit", start=False, heap="200K")
    rig.bend_time()
    await rig.start()
    chain, strip = await rig.add("sk9822", 100)
    await rig.show(chain)
    await rig.skip(3_600_000)
    await asyncio.sleep(0.6)
    charge_mas = (await rig.client.status()).power[chain].charge_mas
    assert charge_mas == pytest.approx(strip.draw_ma() * 3600, rel=0.01)
