"""Playlists, from the actions to the LEDs."""

import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.pixelchain.api.backup import Backup
from tests.rig import refusal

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
        ("Fier", "Step 2 has Fier, which is no effect"),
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
