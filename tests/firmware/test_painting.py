"""Single pixels, gradients and patterns."""

import zlib

import pytest

from custom_components.pixelchain.api import Emitters
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, pwm, refusal, until


async def test_other_pixels_keep_what_they_show_and_brightness_still_applies(rig):
    chain, strip = await rig.add("sk9822", 7, dimming="uniform")
    await rig.show(chain, 2700)
    warm = pwm(strip)[0]
    await rig.paint(chain, [RED, GREEN], start=1, count=5)
    assert pwm(strip) == [warm, RED, GREEN, RED, GREEN, RED, warm]
    await rig.set(chain, brightness=128)
    assert [pixel.light[0] for pixel in strip.pixels()[1:3]] == pytest.approx([0.186, 0], abs=0.001)
    assert rig.state(chain).effect == "picture"


async def test_painting_a_dark_light_lights_only_those_pixels(rig):
    chain, strip = await rig.add(pixels=3)
    await rig.set(chain, on=False, color=WHITE, brightness=255)
    await rig.paint(chain, [BLUE], start=2)
    assert pwm(strip) == [DARK, DARK, BLUE]
    assert rig.state(chain).on


async def test_painting_a_chain_leaves_untouched_segments_alone(rig):
    parts = [{"name": name, "start": 2 * n, "pixels": 2} for n, name in enumerate("ABC")]
    chain, strip = await rig.add(pixels=6, segments=parts)
    await rig.show(2, RED)
    await rig.show(3, GREEN)
    await rig.paint(chain, [BLUE], start=1)
    assert pwm(strip) == [RED, BLUE, GREEN, GREEN, DARK, DARK]
    assert [(rig.state(n).on, rig.state(n).effect) for n in (3, 4)] == [(True, None), (False, None)]


async def test_a_painted_change_fades(rig):
    chain, strip = await rig.add(pixels=2)
    await rig.show(chain)
    await rig.paint(chain, [RED, RED])
    seen = rig.record(strip, pwm)
    await rig.paint(chain, [BLUE], transition_ms=400)
    await until(lambda: seen and seen[-1][0] == BLUE)
    assert any(50 < first[0] < 200 for first, _ in seen)
    assert {second for _, second in seen} == {RED}


async def test_whites_take_kelvin_emitters_and_colours(rig):
    chain, strip = await rig.add("lc8812wwa", 4)
    await rig.show(chain, 3500)
    mixed = pwm(strip)[0]
    await rig.paint(chain, [3500, Emitters(10, 20, 30), RED, WHITE])
    assert pwm(strip)[:2] == [mixed, (10, 20, 30)]
    assert pwm(strip)[2][0] > 230
    assert pwm(strip)[3][2] > 250


async def test_gradients(rig):
    chain, strip = await rig.add(pixels=6)
    await rig.show(chain, WHITE)
    await rig.paint(chain, [RED, GREEN, BLUE], start=1, gradient=True)
    wanted = [WHITE, RED, (128, 128, 0), GREEN, (0, 128, 128), BLUE]
    assert pwm(strip) == [pytest.approx(color, abs=1) for color in wanted]

    whites, white_strip = await rig.add("lc8812wwa", 9)
    await rig.show(whites, 2700)
    await rig.paint(whites, [1800, 6500], gradient=True)
    assert pwm(white_strip)[4][1] > 240


async def test_a_bad_painting_changes_nothing(rig):
    chain, _ = await rig.add(pixels=4)
    await rig.show(chain, RED)
    rig.writes.clear()
    for colors, fields, code in [
        ([BLUE], {"start": 4}, "out_of_range"),
        ([BLUE] * 5, {}, "out_of_range"),
        ([BLUE], {"start": 1, "count": 4}, "out_of_range"),
        ([BLUE], {"start": -1}, "invalid_value"),
        ([BLUE, 900], {}, "invalid_value"),
        ([BLUE], {"gradient": True}, "invalid_value"),
        ([], {}, "invalid_value"),
    ]:
        assert (await refusal(rig.paint(chain, colors, **fields))).code == code
    assert rig.writes == []
    assert not rig.state(chain).painted


async def test_the_picture_comes_back_after_a_colour_an_edit_and_a_restart(rig):
    chain, strip = await rig.add(pixels=3, strip_length=4)
    await rig.show(chain)
    await rig.paint(chain, [RED, GREEN, BLUE])
    await rig.show(chain, WHITE, transition_ms=0)
    assert rig.state(chain).effect is None
    await rig.edit(chain, pixels=4)
    await rig.restart()
    await rig.set(chain, effect="picture", transition_ms=0)
    assert pwm(strip) == [RED, GREEN, BLUE, DARK]


async def test_a_pattern_is_saved_stretched_replaced_and_deleted(rig):
    small, _ = await rig.add(pixels=2)
    large, strip = await rig.add("sk9822", 4)
    whites, _ = await rig.add("lc8812wwa")
    await rig.show(small, brightness=10)
    await rig.paint(small, [RED, BLUE])
    await rig.client.request("save_pattern", light=small, name="Flag 🏁")
    await rig.show(large, GREEN, effect="pattern:Flag 🏁")
    await rig.restart()
    assert pwm(strip) == [RED, RED, BLUE, BLUE]
    assert (await refusal(rig.set(whites, effect="pattern:Flag 🏁"))).code == "unknown_effect"

    await rig.paint(small, [WHITE])
    await rig.client.request("save_pattern", light=small, name="FLAG 🏁")
    await until(lambda: pwm(strip) == [WHITE, WHITE, BLUE, BLUE])
    assert list(rig.client.snapshot.patterns) == ["Flag 🏁"]

    await rig.client.request("delete_pattern", name="flag 🏁")
    await until(lambda: pwm(strip) == [GREEN] * 4)
    assert (
        await refusal(rig.client.request("delete_pattern", name="Flag"))
    ).code == "unknown_pattern"
    assert not list(rig.world.flash.glob("pattern-*"))


async def test_pattern_names_and_their_number_are_limited(small_rig):
    chain, _ = await small_rig.add()

    def save(name):
        return small_rig.client.request("save_pattern", light=chain, name=name)

    assert (await refusal(save("Dark"))).code == "light_is_off"
    await small_rig.show(chain)
    for name in (
        "Rainbow",
        "Colorloop",
        "Off",
        "Picture",
        "Segments only",
        "Plasma",
        "Solid",
        "None",
    ):
        assert (await refusal(save(name))).code == "name_in_use"
    for number in range(32):
        await save(f"Pattern {number}")
    assert (await refusal(save("One more"))).code == "too_many_patterns"


async def test_a_preview_is_the_picture_in_srgb(rig):
    chain, _ = await rig.add(pixels=300)
    await rig.show(chain)
    await rig.paint(chain, [(200, 100, 7), BLUE], count=300)
    assert await rig.client.preview(chain, 300) == bytes((200, 100, 7, *BLUE)) * 150


async def test_a_pattern_in_pages_replaces_the_old_one_only_when_it_is_whole(small_rig):
    client, old, new = small_rig.client, bytes(range(6)), bytes(range(240)) * 10
    await client.put_pattern("Mine", "RGB", old)
    header = {"name": "Mine", "emitters": "RGB", "pixels": 400, "crc": zlib.crc32(new)}
    await client.request("put_pattern", new[:1200], **header, start=0)
    skipped = await refusal(client.request("put_pattern", new[1800:], **header, start=900))
    damaged = await refusal(client.request("put_pattern", bytes(1200), **header, start=600))
    assert [each.details["field"] for each in (skipped, damaged)] == ["start", "crc"]
    await small_rig.restart()
    assert await small_rig.client.get_pattern("Mine") == old
    await small_rig.client.put_pattern("Mine", "RGB", new)
    assert await small_rig.client.get_pattern("Mine") == new


async def test_a_colour_after_a_picture_gives_every_pixel_its_current(make_rig):
    rig = await make_rig()
    chain, strip = await rig.add("sk9822", 8, current_mode="per_pixel")
    await rig.show(chain)
    plain = strip.pixels()
    await rig.paint(chain, [WHITE, (9, 9, 9)], count=8)
    await rig.show(chain, effect=None, transition_ms=0)
    assert strip.pixels() == plain
