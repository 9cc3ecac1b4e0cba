"""Own effects, own palettes, presets and trials, on the board."""

import json
import random
import shutil
from contextlib import suppress

import pytest

from custom_components.pixelchain import api
from custom_components.pixelchain.api.library import pack
from pixelchain_tools.effects_table import built_in_effects, compile_effect
from tests.effects import Refused, any_definition, effect
from tests.rig import (
    BLUE,
    DARK,
    GREEN,
    RED,
    altered_firmware,
    pwm,
    refusal,
    rounds,
    until,
)

PRESET = {"effect": "fire", "palette": "auto", "speed": 9, "intensity": 9, "brightness": 9}
PRESET |= {"color": [1, 2, 3]}


def plain(color, **fields):
    return effect({"type": "fill"}, palette=[f"#{bytes(color).hex()}"] * 2, **fields)


async def save(rig, name, value, kind="effect"):
    await rig.client.request("put_saved", pack(value), kind=kind, name=name)


async def delete(rig, name, kind="effect"):
    await rig.client.request("delete_saved", kind=kind, name=name)


async def shows(strip, color):
    await until(lambda: set(pwm(strip)) == {color})


async def try_out(rig, light, definition=None, duration_ms=30_000, **fields):
    text = pack(definition) if definition else b""
    return await rig.client.request(
        "try_effect", text, light=light, duration_ms=duration_ms, **fields
    )


async def test_an_own_effect_runs_lasts_is_replaced_and_goes(small_rig):
    rig, name = small_rig, 'Étoile "🌟" {x}/..'
    chain, strip = await rig.add()
    other = await rig.new_client()
    await save(rig, name, plain(RED))
    await rig.show(chain, BLUE, effect=f"own:{name}")
    await shows(strip, RED)
    await save(rig, name.replace("toile", "TOILE"), plain(GREEN))
    await shows(strip, GREEN)
    await until(lambda: other.snapshot.library == rig.client.snapshot.library)
    await rig.restart()
    assert list(rig.client.snapshot.library.of("effect")) == [name]
    assert rig.state(chain).effect == f"own:{name}"
    saved = await rig.client.get_saved("effect", f"own:{name}")
    assert json.dumps(saved) == json.dumps(plain(GREEN))  # In its own order.
    await delete(rig, name)
    await shows(strip, BLUE)
    assert (rig.state(chain).effect, rig.client.snapshot.library.entries) == (None, {})
    assert (await refusal(rig.set(chain, effect=f"own:{name}"))).code == "unknown_effect"
    assert (await refusal(delete(rig, name))).code == "unknown_saved"


async def test_an_own_palette_suits_every_chip_and_gives_way_when_it_goes(small_rig):
    rig = small_rig
    (colored, strip), (white, whites) = await rig.add(), await rig.add("lc8812wwa")
    await save(rig, "Mine", {"colors": ["#ff0000", "#ff0000"]}, "palette")
    await save(rig, "Green", plain(GREEN))
    for chain in (colored, white):
        await rig.show(chain, 6500, effect="own:Green", palette="own:Mine")
    await shows(strip, RED)
    await until(lambda: pwm(whites)[0][0] > 200 and not pwm(whites)[0][2])  # Amber.
    await save(rig, "Mine", {"colors": ["#0000ff"] * 16}, "palette")
    await shows(strip, BLUE)
    await delete(rig, "Mine", "palette")
    await shows(strip, GREEN)
    assert rig.state(colored).palette == "auto"
    await save(rig, "Green", plain(GREEN, color_only=True))
    assert [rig.state(chain).effect for chain in (colored, white)] == ["own:Green", None]


async def test_what_is_refused_changes_nothing(small_rig):
    rig = small_rig
    chain, _ = await rig.add()
    await rig.show(chain)
    await rig.client.put_pattern("Holiday", "RGB", bytes(6))  # From a backup of 0.1.
    await rig.client.request("save_pattern", light=chain, name="Flag")
    await save(rig, "Mine", plain(RED))
    await save(rig, "Evening", PRESET, "preset")
    before = rig.client.snapshot.library
    for name, value, kind, code in (
        ("Mine", effect({"type": "ramp", "size": -1}), "effect", "invalid_definition"),
        ("Mine", {"colors": [2700]}, "palette", "invalid_definition"),
        ("Mine", PRESET, "preset", "name_in_use"),
        ("evening", plain(RED), "effect", "name_in_use"),
        ("Colour-loop", plain(RED), "effect", "name_in_use"),
        ("flag", plain(RED), "effect", "name_in_use"),
        ("Off", PRESET, "preset", "name_in_use"),
        ("Fire", {"colors": [2700, 3000]}, "palette", "name_in_use"),
        (" ", plain(RED), "effect", "invalid_value"),
        ("Other", PRESET | {"speed": 101}, "preset", "invalid_value"),
        ("Other", PRESET | {"on": True}, "preset", "unknown_field"),
        ("Other", [], "effect", "invalid_value"),
        ("Other", plain(RED), "scene", "invalid_value"),
    ):
        assert (await refusal(save(rig, name, value, kind))).code == code, (name, value)
    taken = rig.client.request("save_pattern", light=chain, name="mine")
    assert (await refusal(taken)).code == "name_in_use"
    rig.world.flash_full = True
    assert (await refusal(save(rig, "Mine", plain(BLUE)))).code == "storage_full"
    rig.world.flash_full = False
    assert (await rig.new_client()).snapshot.library == before
    assert await rig.client.get_saved("effect", "own:Mine") == plain(RED)


async def test_the_board_judges_a_definition_as_the_build_does(small_rig):
    chain, _ = await small_rig.add(pixels=300)
    dice, verdicts = random.Random(5), set()
    for _ in range(rounds(25, 1000)):
        definition = any_definition(dice)
        if len(json.dumps(definition)) > 2000:
            continue
        wanted = None
        try:
            compile_effect(definition)
        except Refused as error:
            wanted = error.details, error.message
        if wanted:
            refused = await refusal(try_out(small_rig, chain, definition))
            assert (refused.details, str(refused)) == wanted
        else:
            await try_out(small_rig, chain, definition)
        verdicts.add(not wanted)
    assert verdicts == {True, False}


async def test_a_board_compiles_a_copy_of_a_built_in_effect_to_the_same_program(small_rig):
    """Its floats have 32 bits, and must round as the build's do."""
    percents = [effect({"type": "fill", "level": n, "low": n + 20}) for n in (10, 30, 50, 70)]
    for definition in [*percents, *list(built_in_effects().values())[:: rounds(12, 1)]]:
        await save(small_rig, "Copy", definition)
        [record] = (small_rig.world.flash / "own").glob("e*")
        assert compile_effect(definition)[0] in record.read_bytes(), definition


async def test_forty_own_effects_fit_a_full_board_and_cost_no_memory(small_rig):
    rig = small_rig
    segments = [{"name": f"S{n}", "start": 24 * n, "pixels": 24} for n in range(24)]
    await rig.add(pixels=576, segments=segments)
    await rig.edit(1, pixels=576 + rig.client.snapshot.room.pixels - 50)  # That leaves 600 bytes.
    lights = [segment.id for segment in rig.client.snapshot.chains[1].segments]
    wave = {"follow": "pulse", "from": 7, "to": 91}
    layers = [{"type": "fill", "level": wave | {"period": n, "at": n}} for n in range(1, 5)]
    layers += [{"type": "ramp", "position": wave, "size": {"percent": wave, "plus": wave}}]
    longest = effect({"type": "fill", "level": {"max": [each["level"] for each in layers[:4]]}})
    longest["layers"] += [
        *layers[4:],
        {"type": "fill", "paints": "color", "level": {"follow": "swing", "from": 3}},
    ]
    assert len(compile_effect(longest)[0]) > 270

    live_bytes = await rig.board.gauges.collect()
    for number in range(40):
        await save(rig, f"A long name for an effect, number {number}", longest)
    await rig.restart()
    assert await rig.board.gauges.collect() < live_bytes + 400
    assert (await refusal(save(rig, "More", longest))).code == "too_many_saved"
    # A long one takes from the spare room, which holds few of them.
    running = 0
    for number, light in enumerate(lights[:8]):
        name = f"own:A long name for an effect, number {number}"
        try:
            await rig.client.set_light(light, on=True, effect=name)
            running += 1
        except api.RefusedError as error:
            assert error.code == "no_room_for_effect"  # noqa: PT017
    assert 1 <= running < 8
    # With the room used up, every light still takes what the manual promises.
    built_in = max(built_in_effects().values(), key=lambda each: len(compile_effect(each)[0]))
    name = "x" * ((176 - len(compile_effect(built_in)[0])) // 2)
    await delete(rig, "A long name for an effect, number 39")
    await save(rig, name, built_in)
    for light in reversed(lights):
        await rig.client.set_light(light, on=True, effect=f"own:{name}")
    assert (await refusal(save(rig, name, longest))).code == "no_room_for_effect"
    assert await rig.client.get_saved("effect", f"own:{name}") == built_in
    # Segments that follow their chain need room too, since any of them may come on alone.
    await delete(rig, "A long name for an effect, number 38")
    await save(rig, "☕" * 40, plain(RED))
    for name in ("own:A long name for an effect, number 9", "own:" + "☕" * 40):
        for fields in ({}, {"on": True}):
            assert (await refusal(rig.set(1, effect=name, **fields))).code == "no_room_for_effect"
    await try_out(rig, 1, longest)
    assert len((await rig.new_client()).snapshot.library.of("effect")) == 40


async def test_a_cut_at_any_moment_of_a_save_leaves_the_old_effect_or_the_new(make_rig, tmp_path):
    rig, outcomes = await make_rig(), []
    await save(rig, "Other", plain(BLUE))
    await save(rig, "Mine", plain(RED))
    shutil.copytree(rig.world.flash / "own", tmp_path / "own")
    while not outcomes or not outcomes[-1][0]:
        shutil.rmtree(rig.world.flash / "own")
        shutil.copytree(tmp_path / "own", rig.world.flash / "own")
        rig.world.cut_power_in = len(outcomes)
        with suppress(api.CannotConnectError):
            await save(rig, "Mine", plain(GREEN, color_only=True))
        survived, rig.world.cut_power_in = rig.world.cut_power_in is not None, None
        await rig.power_off()
        await rig.start()
        listed = rig.client.snapshot.library.of("effect")
        assert list(listed) == ["Mine", "Other"]
        saved = await rig.client.get_saved("effect", "own:Mine")
        assert saved == (plain(GREEN, color_only=True) if listed["Mine"].color_only else plain(RED))
        outcomes.append((survived, listed["Mine"].color_only))
    assert (outcomes[0], outcomes[-1]) == ((False, False), (True, True))


@pytest.mark.parametrize("damaged", ["index", "e*"])
async def test_damage_loses_only_what_was_damaged_and_never_runs(make_rig, damaged):
    rig = await make_rig()
    chain, _ = await rig.add()
    await save(rig, "Mine", plain(RED))
    await save(rig, "Evening", PRESET, "preset")
    await rig.show(chain, effect="own:Mine")
    before = rig.client.snapshot.library
    await rig.board.stop()
    path = next((rig.world.flash / "own").glob(damaged))
    path.write_bytes(path.read_bytes()[:16] + b"\xff" + path.read_bytes()[17:])
    await rig.restart()
    assert rig.client.snapshot.library == before
    assert rig.state(chain).effect == ("own:Mine" if damaged == "index" else None)


async def test_a_trial_shows_over_any_state_stores_nothing_and_ends_by_itself(small_rig):
    rig = small_rig
    chain, strip = await rig.add(segments=[{"name": "End", "start": 4, "pixels": 4}])
    before = rig.client.snapshot.lights
    rig.world.flash_log.clear()
    await try_out(rig, chain, plain(RED), brightness=255)
    await shows(strip, RED)
    await refusal(try_out(rig, chain, effect({"type": "spiral"})))
    assert not (await try_out(rig, chain))["lost"]
    assert set(pwm(strip)) == {RED}
    await try_out(rig, chain, effect({"type": "fill"}), brightness=255, color=GREEN)
    await shows(strip, GREEN)
    assert rig.client.snapshot.lights == before
    await try_out(rig, chain, duration_ms=300)
    await rig.client.close()
    await shows(strip, DARK)
    await rig.client.connect()
    assert (await try_out(rig, chain))["lost"]
    assert not [path for _, path in rig.world.flash_log if "own" in path]


async def test_names_that_became_built_in_after_a_release_stay_free(make_rig):
    older, rig = await make_rig(release="0.2.0"), await make_rig()
    then, now = (each.client.description.chips["ws2812b"] for each in (older, rig))
    for name in set(now.effects) - set(then.effects):
        await save(rig, name.capitalize(), built_in_effects()["blink"])
    for name in set(now.palettes) - set(then.palettes):
        await rig.client.put_saved("palette", name.capitalize(), b'{"colors": [2000, 3000]}')
    saved = rig.client.snapshot.library.entries
    assert {("effect", "Marquee"), ("palette", "Twilight")} <= saved.keys()


async def test_each_built_in_definition_can_be_read_back(make_rig):
    client = (await make_rig()).client
    for name, definition in built_in_effects().items():
        assert await client.get_saved("effect", name) == definition
    assert (await refusal(client.get_saved("effect", "fire 0"))).code == "unknown_saved"


async def test_a_factory_reset_erases_them(make_rig):
    rig = await make_rig()
    await save(rig, "Mine", plain(RED))
    await rig.power_off()
    (rig.world.flash / "resetting").mkdir()  # As holding BOOT leaves it.
    await rig.start(connect=False)
    assert not (rig.world.flash / "own").exists()


async def test_odd_fields_and_attachments_are_refused_and_spoil_no_list(make_rig):
    rig, dice = await make_rig(), random.Random(2)
    await rig.add()
    odd = (None, True, -1, 1, 2.5, 1 << 40, "", "own:", "own:A", "A", "effect", "preset", [], {})
    texts = [
        b"",
        b"{",
        b"[]",
        b"{}",
        b"{[]: 1}",
        b"\xff",
        b"[" * 200,
        b" " * 3001,
        pack(plain(RED)),
    ]
    texts += [json.dumps(PRESET | {field: each}).encode() for field in PRESET for each in odd]
    texts += [json.dumps(PRESET | {"effect": "own:\ud800"}).encode()] * 9
    valid = {
        "list_saved": {"start": 0},
        "get_saved": {"kind": "preset", "name": "own:A"},
        "put_saved": {"kind": "preset", "name": "A"},
        "delete_saved": {"kind": "effect", "name": "A"},
        "try_effect": {"light": 1, "duration_ms": 9, "speed": 1, "color": 2700},
        "clock": {"offset_ms": 5},
    }
    for text in texts * rounds(1, 20):
        for command in ("put_saved", dice.choice(list(valid))):
            fields = {
                k: dice.choice(odd) if dice.random() < 0.2 else v for k, v in valid[command].items()
            }
            with suppress(api.RefusedError):
                await rig.client.request(command, text, **fields)
    assert (await rig.new_client()).snapshot.library == rig.client.snapshot.library
    assert rig.client.snapshot.library.entries


async def test_a_firmware_with_other_records_compiles_what_was_saved_again(make_rig, tmp_path):
    rig = await make_rig("32-bit")
    chain, strip = await rig.add()
    await save(rig, "Plain", plain(RED))
    await save(rig, "Greens", {"colors": ["#00ff00"] * 2}, "palette")
    await rig.show(chain, BLUE, effect="own:Plain", palette="own:Greens")
    library = rig.client.snapshot.library
    await rig.board.stop()
    change = ("effects/library.py", "RECORD_VERSION = const(1)", "RECORD_VERSION = const(2)")
    rig.board.install(source=altered_firmware(tmp_path / "source", change))
    await rig.start()
    assert (rig.state(chain).effect, rig.client.snapshot.library) == ("own:Plain", library)
    await shows(strip, GREEN)
    assert {path.read_bytes()[0] for path in (rig.world.flash / "own").glob("[ep]*")} == {2}
