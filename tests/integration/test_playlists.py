"""Playlists, from the actions to the LEDs."""

import asyncio
import itertools
import time

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.api.backup import Backup
from tests.integration.test_joins import COVE, cove  # noqa: F401
from tests.rig import BLUE, DARK, GREEN, RED, only_in_the_soak, pwm, refusal, rounds, until

DESK = "light.desk"


async def save(home, steps, name="Show", light=DESK, **more):
    await home.act("pixelchain.save_playlist", light, name=name, steps=steps, **more)


async def test_the_longest_playlist_is_kept_whole_and_a_wrong_step_is_named(home):
    client, long_name = home.rig.client, "\N{CHRISTMAS TREE}" * 40
    await home.act("pixelchain.save_preset", DESK, name=long_name, effect="Fire")
    await save(home, ["colour-LOOP", *[{"effect": long_name, "duration": "21600"}] * 31])
    backup = await Backup.fetch(client)
    steps = [{"effect": "color_loop", "duration_ms": 30_000, "transition_ms": 1000}]
    steps += [{"preset": long_name, "duration_ms": 21_600_000, "transition_ms": 1000}] * 31
    playlist = {"version": 1, "shuffle": False, "repeat": True, "steps": steps}
    assert backup.extras["playlists"] == [{"name": "Show", "playlist": playlist}]

    for step, words in (
        ("Qqq", "Step 2 has Qqq, which is no effect.* controller$"),
        ("Rainbw", "Step 2 has Rainbw, .* The nearest name is Rainbow"),
        ("show", "Step 2 has show, but a playlist cannot"),
        ({"duration": 3}, "Step 2 needs an effect"),
        ({"effect": "Fire", "speed": 3}, "Step 2 has the field speed"),
        ({"effect": "Fire", "duration": "nan"}, "duration of step 2 must be from 0.2 to 21600"),
        ({"effect": "Fire", "duration": 2, "transition": 3}, "transition of step 2 .* 0 to 2 "),
    ):
        with pytest.raises(ServiceValidationError, match=words):
            await save(home, ["Fire", step])
    with pytest.raises(ServiceValidationError, match="1 to 32 steps, and this one has 33"):
        await save(home, ["Fire"] * 33)
    with pytest.raises(ServiceValidationError, match=r"taken|already"):
        await save(home, ["Fire"], name=long_name)

    await home.act("pixelchain.delete_playlist", DESK, name="show")
    assert "playlists" not in (await Backup.fetch(client)).extras
    damaged = backup.to_document()
    damaged["playlists"][0]["playlist"]["steps"][2]["duration_ms"] = 0
    assert (await refusal(Backup.from_document(damaged).restore(client))).details["step"] == 3
    await backup.restore(client)
    assert await Backup.fetch(client) == backup


async def test_a_text_is_split_at_its_commas_unless_it_is_a_name(home):
    async def saved(steps):
        await save(home, steps)
        playlist = await home.rig.client.get_saved("playlist", "own:Show")
        return [step.get("preset") or step["effect"] for step in playlist["steps"]]

    assert await saved("Fire, Rainbow,") == ["fire", "rainbow"]
    await home.act("pixelchain.save_preset", DESK, name="Fire, Rainbow", effect="Fire")
    assert await saved("fire, rainbow") == ["Fire, Rainbow"]


COLORS = {"Red": RED, "Green": GREEN, "Blue": BLUE}
HOUR = 3600


async def save_colors(home, light=DESK):
    for name, color in COLORS.items():
        fields = {"effect": "off", "color": list(color), "brightness": 255}
        await home.act("pixelchain.save_preset", light, name=name, **fields)


def timed(duration, *names):
    return [{"effect": name, "duration": duration, "transition": 0} for name in names]


def changes_of(seen):
    return [color for color, _ in itertools.groupby(seen) if color != DARK]


async def shows(home, pixels):
    await until(lambda: home.pixels() == pixels)


async def test_it_plays_in_turn_while_the_state_stands_still(make_home):
    home = await make_home(("Desk", "lc8812b", 2))
    hass, rig = home.hass, home.rig
    assert await async_setup_component(hass, "scene", {})
    await save_colors(home)
    await home.act("pixelchain.save_preset", DESK, name="Gone", effect="Fire")
    await save(home, timed(0.3, "Red", "Gone", "Green", "Blue"))
    await home.act("pixelchain.delete_preset", DESK, name="Gone")
    seen = rig.record(home.strips["Desk"], lambda strip: pwm(strip)[0])
    await home.act("light.turn_on", DESK, effect="show", brightness=255, transition=0)
    state = home.state(DESK)
    await until(lambda: len(changes_of(seen)) > 3)
    assert changes_of(seen)[:4] == [RED, GREEN, BLUE, RED]
    assert state.attributes["effect"] == "Show"
    assert home.state(DESK) is state

    await save(home, timed(HOUR, "Blue", "Red"))
    await shows(home, [BLUE] * 2)
    await home.act("pixelchain.save_preset", DESK, name="Blue", effect="off", color="lime")
    await shows(home, [GREEN] * 2)
    await home.act("scene.create", scene_id="show", snapshot_entities=[DESK])
    await home.act("light.turn_on", DESK, rgb_color=RED, transition=0)
    assert (home.state(DESK).attributes["effect"], home.pixels()) == ("off", [RED] * 2)
    await home.act("scene.turn_on", "scene.show")
    await shows(home, [GREEN] * 2)
    with pytest.raises(ServiceValidationError, match="Show is a playlist"):
        await home.act("pixelchain.notify", DESK, effect="Show")
    await home.act("pixelchain.delete_playlist", DESK, name="Show")
    assert home.state(DESK).attributes["effect"] == "off"

    dim = {"effect": "off", "color": "blue", "brightness": 128}
    await home.act("pixelchain.save_preset", DESK, name="Dim", **dim)
    await save(home, timed(0.3, "Red", "Dim"), repeat=False)
    seen.clear()
    await home.act("light.turn_on", DESK, effect="Show", brightness=200, transition=0)
    dimmed = await until(lambda: next((each for each in seen if each[2] and not each[1]), None))
    await until(lambda: home.state(DESK).attributes["effect"] == "Dim")
    assert home.state(DESK).attributes["brightness"] == 100
    assert home.pixels()[0][:2] == (0, 0)
    assert home.pixels()[0][2] == pytest.approx(dimmed[2], abs=1)


@only_in_the_soak
async def test_its_steps_have_parts_and_patterns_and_outlast_edits_and_a_restart(make_home):
    segments = [{"name": name, "start": 2 * n, "pixels": 2} for n, name in enumerate("AB")]
    home = await make_home(("Desk", "lc8812b", 4, {"segments": segments}))
    rig, hass = home.rig, home.hass
    await home.act("light.turn_on", "light.desk_a", rgb_color=RED, brightness=255)
    await home.act("pixelchain.save_preset", DESK, name="Half")
    await home.act("light.turn_on", DESK)
    await home.act("pixelchain.set_pixels", DESK, colors=["blue", "lime", "lime", "red"])
    await home.act("light.turn_on", ["light.desk_a", "light.desk_b"], brightness=255)
    await home.act("pixelchain.save_pattern", DESK, name="Flag")
    flag, half = [BLUE, GREEN, GREEN, RED], [RED, RED, DARK, DARK]
    await save(home, timed(0.4, "Half", "Sunrise", "Flag", "Fire"))
    await home.act("light.turn_on", DESK, effect="Show", brightness=255)

    async def plays():
        for pixels in (half, flag, half):
            await shows(home, pixels)
        await until(lambda: home.state(DESK).attributes.get("effect") == "Show")

    await plays()
    await asyncio.sleep(0.5)
    await home.act("light.turn_off", DESK, transition=0)
    await shows(home, [DARK] * 4)
    await home.act("pixelchain.wipe", DESK, state=True, transition=0.5)
    await plays()
    await home.act("pixelchain.notify", DESK, color="blue", brightness=255, duration=1)
    await asyncio.sleep(0.6)
    assert home.pixels() == [BLUE] * 4
    await plays()
    await rig.edit(1, name="Desk", resend_s=5)
    await plays()
    await rig.restart()
    await home.until_state(DESK, "on")
    await plays()
    await hass.async_block_till_done()

    await save(home, timed(HOUR, "Flag"))
    await shows(home, flag)
    await home.act("pixelchain.set_pixels", DESK, colors=["red"], start=0, count=1, transition=0)
    await shows(home, [RED, *flag[1:]])


@only_in_the_soak
async def test_a_join_shuffles_as_one_and_its_steps_cross_the_seam(cove):  # noqa: F811
    await cove.left.hass.config_entries.async_reload(cove.left.entry.entry_id)  # For its clock.
    await cove.left.until_state(COVE, "off")
    await save_colors(cove.left, COVE)
    await save(cove.left, timed(0.5, *COLORS), light=COVE, shuffle=True)
    seen = [
        home.rig.record(home.strips[name], lambda strip: (pwm(strip)[0], time.monotonic()))
        for home, name in ((cove.left, "Left"), (cove.right, "Right"))
    ]
    for light in ("light.left", "light.right"):
        await cove.act("light.turn_on", light, effect="Show", brightness=255, transition=0)
        await asyncio.sleep(0.7)
    for each in seen:
        each.clear()
    await asyncio.sleep(rounds(2, 4))
    left, right = ([next(g) for _, g in itertools.groupby(each, lambda s: s[0])] for each in seen)
    for color, at in left[1:-1]:
        assert any(color == theirs and abs(at - then) < 0.25 for theirs, then in right)
    assert {color for color, _ in left} == set(COLORS.values())

    bar = {"effect": "Progress", "intensity": 80, "color": "red", "brightness": 255}
    await cove.act("pixelchain.save_preset", COVE, name="Bar", **bar)
    await save(cove.left, timed(2, "Blue", "Bar"), light=COVE, repeat=False)
    await cove.act("light.turn_off", COVE, transition=0)  # The rest of Right plays on.
    await cove.act("light.turn_on", COVE, effect="Show", brightness=255, transition=0)
    await shows(cove, [BLUE] * 10)
    await cove.lit(8)
    assert cove.left.state(COVE).attributes["effect"] == "Show"
    await until(lambda: cove.left.state(COVE).attributes["effect"] == "Bar")
    await cove.lit(8)
