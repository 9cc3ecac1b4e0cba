"""WLED's presets and playlists become ours, and show on a board what they showed in WLED."""

import pytest

from custom_components.pixelchain.api import library, wled
from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.api.wled import built_in, matches
from pixelchain_tools.effects_table import built_in_effects, built_in_palettes
from tests.rig import BLUE, DARK, RED, pwm, until
from tests.wled.samples import button, cfg, convert, encoded, output, segment

GREEN = (0, 255, 0)


def shown(fx=0, *colors, **more):
    return {"fx": fx, "col": [list(color) for color in colors or [RED]], **more}


def preset(name, *segments, **more):
    return {"n": name, "on": True, "bri": 255, "seg": list(segments or [shown()]), **more}


def numbered(*saved):
    return {str(number): each for number, each in enumerate(({}, *saved))}


def saved_as(conversion, key="presets", field="fields"):
    return {item["name"]: item[field] for item in conversion.backup.extras.get(key, ())}


def note_about(name, conversion):
    return " ".join(note for note in conversion.notes if f'"{name}"' in note)


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        (shown(bri=47), {"effect": None, "color": list(RED), "brightness": 128}),  # 18% of light.
        ({"col": ["0000FF"]}, {"effect": None, "color": list(BLUE)}),
        (shown(0, (1, 2, 3, 200)), {"color": [1, 2, 3]}),  # This chip has no white.
        (shown(1, sx=206, ix=51), {"effect": "blink", "speed": 50, "intensity": 20}),  # A second.
        (shown(9, sx=56, ix=128), {"effect": "rainbow", "speed": 67, "intensity": 50}),  # 4 s.
        (shown(37, ix=255), {"effect": "marquee", "palette": "color", "intensity": 100}),
        (shown(37, RED, BLUE), {"effect": "candy_cane", "palette": "own:It"}),
        (shown(67, pal=18), {"effect": "silk", "palette": "twilight"}),
        (shown(98, ix=30), {"effect": "progress", "intensity": 30}),
        (shown(104, sx=90), {"effect": "sunset", "speed": 50}),  # Half an hour.
    ],
)
def test_a_look_keeps_its_colour_its_pace_and_its_size(given, wanted):
    conversion = convert(cfg(), numbered(preset("It", given)))
    fields = saved_as(conversion)["It"]
    assert ({key: fields[key] for key in wanted}, note_about("It", conversion)) == (wanted, "")


def test_the_notes_say_what_was_changed_or_left_out():
    told = {
        "follows sound": [shown(139)],
        "show_text": [shown(122)],
        "no counterpart": [shown(250)],
        "API call": [shown("r")],
        "seg[0].sx is not a whole number": [shown(1, sx=999)],
        "rough stand-in": [shown(1, RED, BLUE)],
        "nearest palette": [shown(110, pal=1)],
        "some segments": [segment(0, 9, **shown()), segment(9, 30, **shown(2))],
        "turn the light off": [shown(0, DARK)],
    }
    saved = [preset(f"P{number}", *segments) for number, segments in enumerate(told.values())]
    conversion = convert(cfg(), numbered(*saved, {"n": "Call", "win": "T=2"}))
    for number, words in enumerate(told):
        assert words in note_about(f"P{number}", conversion)
    assert "API call" in note_about("Call", conversion)
    assert sorted(saved_as(conversion)) == ["P5", "P6", "P7"]


def test_of_too_many_presets_those_that_are_called_are_kept():
    saved = numbered(*(preset(f"P{number}") for number in range(1, 61)), {"playlist": {"ps": [55]}})
    conversion = convert(cfg(def__ps=60, hw__btn__ins=[button(2, 0, (0, 50, 0))]), saved)
    assert set(saved_as(conversion)) == {f"P{number}" for number in (*range(1, 38), 50, 55, 60)}
    assert conversion.backup.config["buttons"][0]["hold"] == {"preset": "P50"}
    assert "holds 40 of a kind" in note_about("P38", conversion)


def test_a_playlist_keeps_its_times_its_rounds_and_its_end():
    twice = {"ps": [1, 3, 2], "dur": [5, 30], "transition": 7, "repeat": 2, "end": 1}
    saved = preset("A"), preset("B"), preset("Loud", shown(139))
    lists = {"n": "Twice", "playlist": twice}, {"n": "A", "playlist": {"ps": [2], "repeat": -1}}
    conversion = convert(cfg(), numbered(*saved, *lists))
    twice, shuffled = saved_as(conversion, "playlists", "playlist").values()
    steps = [tuple(step.values()) for step in twice["steps"]]
    assert steps == [("A", 500, 500), ("B", 3000, 700)] * 2 + [("A", 3000, 700)]
    assert [(each["repeat"], each["shuffle"]) for each in (twice, shuffled)] == [(0, 0), (1, 1)]
    assert 'skips "Loud"' in note_about("Twice", conversion)
    assert 'presets has that name: "A" is now "A 2"' in note_about("A 2", conversion)


def test_the_notes_name_what_a_playlist_lost_and_what_the_buttons_do():
    evening = {"n": "Evening", "playlist": {"ps": [1, 2], "repeat": 40, "end": 2}}
    others = {"n": "Next", "win": "PL=~"}, preset("x" * 41)
    saved = numbered(preset("Rainbow"), {"n": "Off", "on": False}, evening, *others)
    conversion = convert(cfg(def__ps=3, hw__btn__ins=[button(2, 0, (0, 4, 2))]), saved)
    for name, words in (
        ("Evening", 'skips "Off"'),
        ("Evening", "plays 32 of its 40 rounds"),
        ("Evening", 'stays on its last step, where WLED ended with "Off"'),
        ("Evening", "Choose it once"),
        ("Evening", "after its end the board returns to its last step"),
        ("Rainbow", 'a built-in effect has that name: "Rainbow" is now "Rainbow 2"'),
        ("x" * 40, "at most 40 characters"),
        ("Off", 'The double press of Button 0, "Off", was left out'),
        ("Next", "a hold of Button 0 steps forward"),
    ):
        assert words in note_about(name, conversion)
    assert "Left out" not in note_about("Next", conversion)
    assert "is the BOOT button too" in " ".join(conversion.notes)


def test_the_tables_name_what_the_firmware_has():
    effects = built_in_effects()
    assert set(effects) == built_in.EFFECTS
    assert {name for name in effects if not effects[name].get("color_only")} == built_in.IN_WHITES
    assert {"auto", "color", *built_in_palettes()} == built_in.PALETTES
    kinds = {matches.FIRST, matches.OVER, matches.TWO, matches.THREE}
    for match in matches.EFFECTS.values():
        assert match.effect in (None, *effects)
        assert match.colors in kinds | built_in.PALETTES
    assert set(matches.PALETTES.values()) <= built_in.PALETTES
    assert {0, *matches.OF_OWN_COLORS, *matches.PALETTES} == set(range(72))


async def test_a_board_shows_the_parts_the_own_colours_and_the_playlist(rig):
    await rig.client.put_saved("palette", "Flag", library.pack({"colors": [2000, 3000]}))
    await rig.client.put_pattern("Split", "RGB", bytes(6))
    halves = segment(0, 2, "Left", **shown()), segment(2, 6, "Right", **shown(0, BLUE))
    saved = numbered(
        preset("Split", *halves),
        preset("Half", shown(0, GREEN), shown(on=False)),  # It has the bounds of the first.
        preset("Flag", segment(0, 6, **shown(54, RED, GREEN, BLUE, ix=16))),
        *(preset(name) for name in ("Fire", "Colour-loop", "Segments", "_", "ü" * 50, "off")),
        {"n": "Show", "playlist": {"ps": [1, 2], "dur": 2, "transition": 0}},
    )
    files = encoded(cfg(output(16, 6), def__ps=1)), encoded(saved)
    conversion = wled.convert(*files, rig.client.description, there=rig.client.snapshot)
    await Backup.from_bytes(conversion.backup.to_bytes()).restore(rig.client)
    (chain,), strip = rig.client.snapshot.chains, rig.world.wiring.strips[16]
    for name, wanted in (("Split 2", [RED] * 2 + [BLUE] * 4), ("Half", [GREEN] * 2 + [DARK] * 4)):
        await rig.set(chain, on=True, preset=name, transition_ms=0)
        await until(lambda wanted=wanted: pwm(strip) == wanted)
    await rig.set(chain, on=True, preset="Flag", transition_ms=0)
    await until(
        lambda: {pixel.index(max(pixel)) for pixel in pwm(strip) if any(pixel)} == {0, 1, 2}
    )
    there = rig.client.snapshot.library
    assert (list(there.of("palette")), list(there.of("playlist"))) == (["Flag", "Flag 2"], ["Show"])
    assert len(there.of("preset")) == 9


@pytest.mark.parametrize(
    ("release", "kind", "effects"),
    [
        (None, 21, ["flow", "marquee", "silk"]),
        ("0.2.0", 22, ["rainbow", "candy_cane", "waves"]),
        ("0.1.0", 22, []),
    ],
)
async def test_whites_and_older_firmware_get_what_they_have(make_rig, release, kind, effects):
    rig = await make_rig(release=release)
    looks = shown(9), shown(37, RED, BLUE), shown(67, pal=18)
    saved = [preset(f"P{number}", look) for number, look in enumerate(looks)]
    saved.append({"n": "Show", "playlist": {"ps": [1, 2]}})
    conversion = convert(cfg(output(type=kind)), numbered(*saved), rig.client.description)
    await conversion.backup.restore(rig.client)
    assert ("newer firmware" in " ".join(conversion.notes)) == bool(release)
    (chain,), strip = rig.client.snapshot.chains, rig.world.wiring.strips[16]
    assert [fields["effect"] for fields in saved_as(conversion).values()] == effects
    for name, entry in rig.client.snapshot.library.of("preset").items():
        # Older firmware only keeps a preset, and the integration sends its fields.
        await rig.set(chain, on=True, **(entry.fields if release else {"preset": name}))
        assert rig.state(chain).effect == effects[int(name[1])]
        await until(lambda: any(map(any, pwm(strip))))
