"""Chains are added, edited and removed whole, or not at all."""

import json

import pytest

from tests.rig import DARK, GREEN, RED, pwm, refusal

NEW = {"name": "New", "chip": "lc8812b", "pixels": 5, "data_pin": 27}
CLOCKED = {"chip": "sk9822", "clock_pin": 26}


def segment(start, pixels, name="Part"):
    return {"name": name, "start": start, "pixels": pixels}


REFUSED = [
    ({"data_pin": 6}, "pin_flash"),
    ({"data_pin": 35}, "pin_input_only"),
    ({"data_pin": 24}, "pin_missing"),
    ({"data_pin": 4}, "pin_in_use"),
    (CLOCKED | {"clock_pin": 27}, "pin_in_use"),
    (CLOCKED, "no_spi_bus"),
    (CLOCKED | {"clock_hz": 16_000_001}, "invalid_value"),
    ({"chip": "sk9822"}, "invalid_value"),
    ({"clock_pin": 26}, "unknown_field"),
    ({"chip": "ws9999"}, "invalid_value"),
    ({"pixels": 0}, "invalid_value"),
    ({"pixels": 4090}, "too_many_pixels"),
    ({"pixels": True}, "invalid_value"),
    ({"order": "RRB"}, "invalid_value"),
    ({"gains": [100, 100]}, "invalid_value"),
    ({"name": " "}, "invalid_value"),
    ({"name": "two\nlines"}, "invalid_value"),
    ({"name": "chain 0"}, "name_in_use"),
    ({"budget_ma": 2}, "budget_too_low"),
    ({"id": 99}, "unknown_light"),
    ({"segments": [segment(3, 3)]}, "segment_outside"),
    ({"segments": [segment(0, 3), segment(2, 2, "Other")]}, "segments_overlap"),
    ({"segments": [segment(0, 1), segment(2, 2)]}, "name_in_use"),
    ({"segments": [segment(0, 1) | {"id": 1}]}, "invalid_value"),
]


async def test_what_cannot_work_is_refused_and_the_old_chains_keep_running(rig):
    chain, strip = await rig.add("sk9822")
    await rig.add("lc8822")
    await rig.show(chain, RED)
    stored = (rig.world.flash / "config.json").read_bytes()
    rig.writes.clear()
    for changes, code in REFUSED:
        error = await refusal(rig.client.request("put_chain", chain=NEW | changes))
        assert error.code == code, changes
    assert (rig.world.flash / "config.json").read_bytes() == stored
    assert rig.writes == []
    await rig.show(chain, GREEN)
    assert set(pwm(strip)) == {GREEN}


async def test_too_little_memory_is_refused(small_rig):
    chain, strip = await small_rig.add()
    for pixels in (4000, 3000):
        assert (await refusal(small_rig.add("sk9822", pixels))).code == "no_memory"
    await small_rig.show(chain, RED)
    assert set(pwm(strip)) == {RED}
    assert len(small_rig.client.snapshot.chains) == 1


async def test_a_thousand_pixels_with_an_effect_and_a_client_fit_the_small_heap(small_rig):
    chain, strip = await small_rig.add("sk9822", 1000)
    await small_rig.show(chain, effect="rainbow")
    await small_rig.restart()
    await small_rig.set(chain, effect="fire", transition_ms=0)
    assert len(set(pwm(strip))) > 100
    await small_rig.set(chain, effect=None, transition_ms=0)
    await small_rig.edit(chain, name="Still editable", order="RGB")
    await small_rig.client.request("remove_chain", chain_id=chain)


async def test_the_largest_configuration_runs_and_no_larger_one(make_rig):
    rig = await make_rig()
    parts = [segment(n * 100, 100, f"Part {n}") for n in range(4)]
    added = [
        await rig.add(chip, 512, segments=parts) for chip in ["sk9822", "lc8822", *["lc8812b"] * 6]
    ]
    for chain, _ in added:
        await rig.show(chain, RED)
    assert all(set(pwm(strip)) == {RED} for _, strip in added)
    assert (await refusal(rig.add(pixels=1))).code == "too_many_chains"
    error = await refusal(rig.edit(added[0][0], segments=[*parts, segment(500, 1)]))
    assert error.code == "too_many_segments"
    await rig.restart()
    assert len(rig.client.snapshot.lights) == 40


async def test_an_output_that_fails_to_start_brings_the_old_one_back(make_rig):
    rig = await make_rig()
    chain, strip = await rig.add("sk9822")
    await rig.show(chain, RED)
    rig.world.broken_pin = 27
    assert (await refusal(rig.edit(chain, data_pin=27))).code == "output_failed"
    await rig.settle()
    assert set(pwm(strip)) == {RED}
    assert rig.world.wiring.chains()[0]["data_pin"] == 4


async def test_pixels_that_a_chain_gives_up_go_dark(rig):
    chain, strip = await rig.add("sk9822", 6, strip_length=6)
    await rig.show(chain, RED)
    await rig.edit(chain, pixels=4)
    assert pwm(strip) == [RED] * 4 + [DARK] * 2
    await rig.client.request("remove_chain", chain_id=chain)
    await rig.settle()
    assert set(pwm(strip)) == {DARK}


async def test_a_new_chip_keeps_the_id_and_what_fits_of_the_state(rig):
    chain, _ = await rig.add("sk9822", order="RGB")
    await rig.show(chain, RED, 99, effect="rainbow")
    await rig.edit(chain, chip="lc8812wwa")
    state = rig.state(chain)
    assert (state.on, state.brightness, state.color, state.effect) == (True, 99, 2700, None)
    assert rig.client.snapshot.chains[chain].settings["order"] == "CAW"


async def test_ids_are_never_reused(rig):
    first, _ = await rig.add()
    await rig.client.request("remove_chain", chain_id=first)
    await rig.restart()
    assert (await rig.add())[0] > first


@pytest.mark.parametrize("name", ["Küche 🎄", 'Say "hi" \\ {0}', "<b>&amp;</b>", "寝室", "x" * 40])
async def test_names_stay_as_typed(small_rig, name):
    chain, _ = await small_rig.add(name=f"  {name} ")
    await small_rig.restart()
    assert small_rig.client.snapshot.chains[chain].name == name
    assert (await refusal(small_rig.add(name=name))).details == {"name": name}


@pytest.mark.parametrize(
    ("setting", "was_on", "lit"),
    [("last", True, True), ("last", False, False), ("off", True, False), ("on", False, True)],
)
async def test_the_first_frame_follows_the_setting_and_comes_before_wifi(rig, setting, was_on, lit):
    chain, strip = await rig.add(power_on=setting)
    await rig.set(chain, on=was_on, color=RED, brightness=255)
    seen = rig.record(strip, lambda strip: (set(pwm(strip)), rig.board.chip.radio.is_active[0]))
    await rig.restart()
    assert seen == [({RED if lit else DARK}, False)]
    assert rig.state(chain).on is lit


async def test_a_segment_can_have_its_own_power_on_setting(rig):
    parts = [segment(0, 1) | {"power_on": "on"}, segment(1, 1, "Other")]
    chain, strip = await rig.add(pixels=3, power_on="off", segments=parts)
    await rig.show(chain, RED)
    await rig.restart()
    assert pwm(strip) == [RED, DARK, DARK]


async def test_a_stored_chain_that_cannot_run_is_kept_and_the_others_light(rig):
    broken, _ = await rig.add()
    working, strip = await rig.add()
    await rig.show(working, RED)
    await rig.board.stop()
    config = json.loads((rig.world.flash / "config.json").read_text())
    config["chains"][0]["data_pin"] = 6
    (rig.world.flash / "config.json").write_text(json.dumps(config))
    rig.expect_traceback = True
    await rig.start()
    assert set(pwm(strip)) == {RED}
    assert list(rig.client.snapshot.lights) == [working]
    assert [(p.kind, p.subject) for p in rig.client.snapshot.health.problems] == [
        ("not_started", "1")
    ]
    await rig.edit(broken, data_pin=27)
    assert rig.client.snapshot.health.problems == ()
    assert broken in rig.client.snapshot.lights
