"""A look is one value, which the board keeps whole."""

import json
import struct
from dataclasses import replace

import pytest

from custom_components.pixelchain import api
from custom_components.pixelchain.api import library, looks
from tests.firmware.test_own_effects import plain
from tests.firmware.test_segments import CHAIN, LEFT, PARTS, RIGHT
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm, refusal, until

BAR = {"effect": "progress", "palette": "auto", "speed": 50, "intensity": 100, "brightness": 255}


@pytest.fixture
async def strip(small_rig):
    return (await small_rig.add("lc8812b", 6, segments=PARTS, dimming="uniform"))[1]


async def test_an_exact_look_is_reported_as_it_was_given_also_after_a_restart(small_rig, strip):
    look = api.Look(True, 255, RED, "progress", "color", 9, 50, "Mine", ("ice", 1, 2), True)
    await small_rig.set(CHAIN, parts=[{"light": RIGHT, **look.exactly()}])
    assert pwm(strip) == [DARK] * 6  # Its share lies beyond half of the chain.
    look = replace(look, across=False, intensity=100)
    await small_rig.set(CHAIN, parts=[{"light": RIGHT, **look.exactly()}], transition_ms=0)
    await small_rig.restart()
    assert small_rig.state(RIGHT).look == look
    assert pwm(small_rig.world.wiring.strips[4]) == [DARK] * 3 + [RED] * 3


async def test_a_state_file_of_0_2_shows_the_effect_across_with_the_chains_tuning(small_rig, strip):
    await small_rig.show(CHAIN)
    await small_rig.board.stop()
    state = BAR | {"on": True, "color": RED, "intensity": 0}
    lights = {CHAIN: state | {"intensity": 50}, LEFT: state, RIGHT: state}
    (small_rig.world.flash / "state.json").write_text(json.dumps({"version": 1, "lights": lights}))
    await small_rig.start()
    await small_rig.settle()
    assert pwm(small_rig.world.wiring.strips[4]) == [RED] * 3 + [DARK] * 3
    assert small_rig.state(LEFT).own_tuning == ("auto", 50, 0)


@pytest.mark.parametrize(
    ("chip", "given", "taken"),
    [
        ("lc8812wwa", RED, 1800),
        ("lc8812wwa", 9000, 6500),
        ("sk6812_rgbw", WHITE, (0, 0, 0, 255)),
        ("sk6812_rgbw", (9, 0, 0, 40, 80), (9, 0, 0, 80)),
        ("ws2812b", (0, 0, 0, 255), WHITE),
        ("ws2812b", (0, 0, 0, 255, 0), (255, 176, 107)),
    ],
)
async def test_a_preset_or_a_colour_for_other_chips_gives_the_nearest(rig, chip, given, taken):
    chain, _ = await rig.add(chip)
    await rig.set(chain, color=given, palette="own:Gone", nearest=True)
    assert rig.state(chain).color == taken
    await rig.set(chain, color=3000)
    await rig.client.put_saved("preset", "Mine", library.pack(BAR | {"color": given}))
    await rig.set(chain, preset="Mine")
    assert (rig.state(chain).preset, rig.state(chain).color) == ("Mine", taken)


async def test_a_picture_is_read_and_written_to_the_bit(small_rig):
    rig, (chain, strip) = small_rig, await small_rig.add("ws2812b", 400, dimming="uniform")
    assert await rig.client.get_picture(chain) == b""
    picture = struct.pack("<1200H", *range(0, 60_000, 50))
    await rig.client.put_picture(chain, picture)
    assert (rig.state(chain).picture, rig.state(chain).on) == (looks.stamp_of(picture), False)
    await rig.restart()
    assert await rig.client.get_picture(chain) == picture
    await rig.show(chain, RED, effect="picture")
    await rig.client.put_picture(chain, struct.pack("<3H", 0, 65535, 0), 3 * 399)
    strip = rig.world.wiring.strips[4]
    await until(lambda: pwm(strip)[-1] == GREEN)
    assert (await refusal(rig.client.put_picture(chain, bytes(8), 3 * 399))).code == "invalid_value"
    await rig.client.drop_picture(chain)
    await until(lambda: set(pwm(strip)) == {RED})
    await rig.restart()
    assert not rig.state(chain).painted


async def test_overlays_lie_in_their_order_whichever_came_first(small_rig, strip):
    client = small_rig.client
    await small_rig.show(CHAIN, RED)
    await client.notify(LEFT, 60_000, color=BLUE)
    await client.try_effect(CHAIN, 60_000, library.pack(plain(GREEN)))
    await until(lambda: pwm(strip) == [BLUE] * 2 + [GREEN] * 4)
    await client.set(CHAIN, flash="long", color=WHITE)
    await until(lambda: pwm(strip) == [BLUE] * 2 + [WHITE] * 4)
    await client.set(CHAIN, on=True)
    await client.notify(LEFT, 0)
    await until(lambda: pwm(strip) == [GREEN] * 6)
    await small_rig.set(CHAIN, on=False)
    assert (pwm(strip), await client.try_effect(CHAIN, 60_000)) == ([DARK] * 6, False)
