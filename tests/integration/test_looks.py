"""Whatever takes a snapshot of a light gets the same light back."""

import asyncio
import base64
import zlib

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import flush_store

from custom_components.pixelchain.lighting import picture_keeper
from custom_components.pixelchain.storage import copies, looks
from tests.integration.shelves import LEFT, LIGHTS, PLAIN, RIGHT, SHELF, shelf, stored
from tests.integration.test_own_effects import plain
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, until

PALETTE, SPEED = "select.shelf_palette", "number.shelf_effect_speed"
BAR = {"effect": "Progress", "intensity": 100}  # It stands still, in its palette's colours.


class Shelf:
    """Three pixels of Left and three of Right, with the palettes Limes and Blues."""

    def __init__(self, home):
        self.home, self.act = home, home.act

    async def on(self, light=SHELF, **data):
        await self.act("light.turn_on", light, transition=0, **data)

    async def effect(self, light=SHELF, **data):
        await self.act("pixelchain.set_effect", light, transition=0, **data)

    async def halves(self, left, right, brightness=(255, 255)):
        await self.on(LEFT, rgb_color=left, brightness=brightness[0])
        await self.on(RIGHT, rgb_color=right, brightness=brightness[1])

    async def apply(self, scene):
        await self.act("scene.apply", entities=scene, transition=0)
        await self.home.hass.async_block_till_done()
        await self.home.rig.settle()

    async def shows(self, pixels):
        await until(lambda: self.pixels == pixels, 5)

    async def restart_home_assistant(self):
        hass, entry_id = self.home.hass, self.home.entry.entry_id
        await hass.config_entries.async_unload(entry_id)
        kept = await copies.async_get_copies(hass)
        for store in (kept._store, kept.looks._store):
            await flush_store(store)
        del hass.data[copies.STORAGE_KEY]
        await hass.config_entries.async_setup(entry_id)
        await hass.async_block_till_done()

    async def restart_board(self):
        await self.home.rig.restart()
        await self.home.hass.config_entries.async_reload(self.home.entry.entry_id)
        await self.home.hass.async_block_till_done()

    @property
    def pixels(self):
        return [pixel.pwm for pixel in self.home.rig.world.wiring.strips[4].pixels()]

    def effect_of(self, light=SHELF):
        return self.home.state(light).attributes["effect"]


@pytest.fixture
async def lamp(make_home):
    home = await make_home(shelf(gap=0, chip="lc8812b", **PLAIN))
    assert await async_setup_component(home.hass, "scene", {})
    for name, color in (("Limes", "lime"), ("Blues", "blue")):
        await home.act("pixelchain.save_palette", SHELF, name=name, colors=[color, color])
    await home.act("light.turn_on", SHELF, rgb_color=RED, brightness=255)
    await home.act("pixelchain.save_preset", SHELF, name="Sea", palette="Blues", speed=20, **BAR)
    return Shelf(home)


@pytest.mark.parametrize("restart", [Shelf.restart_home_assistant, Shelf.restart_board])
async def test_a_preset_outlasts_a_restart_and_comes_back_from_a_snapshot(lamp, restart):
    await lamp.on(effect="Sea")
    await restart(lamp)
    assert (lamp.effect_of(), lamp.pixels) == ("Sea", [BLUE] * 6)
    await lamp.act("scene.create", scene_id="before", snapshot_entities=[SHELF])
    await lamp.effect(effect="Fire", palette="Limes", speed=90)
    await lamp.act("scene.turn_on", "scene.before", transition=0)
    assert (lamp.effect_of(), lamp.pixels) == ("Sea", [BLUE] * 6)
    assert [lamp.home.state(each).state for each in (PALETTE, SPEED)] == ["Blues", "20"]


async def test_what_a_preset_brought_leaves_with_it_and_what_the_user_set_stays(lamp):
    await lamp.act("number.set_value", SPEED, value=70)
    await lamp.on(effect="Sea")
    await lamp.on(effect="Progress")
    assert lamp.pixels == [RED] * 3 + [DARK] * 3
    assert [lamp.home.state(each).state for each in (PALETTE, SPEED)] == ["auto", "70"]
    await lamp.on(effect="Sea")
    await lamp.act("select.select_option", PALETTE, option="Limes")
    assert lamp.effect_of() == "Progress"
    await lamp.on(effect="Progress")
    assert lamp.pixels == [GREEN] * 3 + [DARK] * 3


@pytest.mark.parametrize("held", [[LEFT], [SHELF], LIGHTS])
@pytest.mark.parametrize("other", ["Progress", "Fire"], ids=["only the palette differs", "effect"])
async def test_a_scene_of_the_light_alone_holds_its_palette(lamp, held, other):
    await lamp.effect(LEFT, palette="Blues", **BAR)
    scene = stored(lamp.home, held)
    await lamp.effect(LEFT, effect=other, palette="Limes")
    await lamp.apply(scene)
    assert lamp.pixels == [BLUE] * 3 + [RED] * 3


async def test_what_is_edited_in_a_scene_wins_over_its_look(lamp):
    await lamp.effect(palette="Blues", **BAR)
    scene = stored(lamp.home, [SHELF])
    await lamp.effect(effect="off", palette="auto")
    await lamp.apply({SHELF: scene[SHELF] | {"brightness": 128}})
    assert (lamp.home.state(SHELF).attributes["brightness"], lamp.pixels[0][:2]) == (128, (0, 0))
    await lamp.apply({SHELF: scene[SHELF] | {"effect": "off", "rgb_color": GREEN}})
    assert lamp.pixels == [GREEN] * 6
    for nonsense in (
        7,
        "text",
        {"version": 1},
        scene[SHELF]["look"] | {"parts": [{"id": 1, "on": 3}]},
    ):
        await lamp.on(rgb_color=WHITE, effect="off")
        await lamp.apply({SHELF: scene[SHELF] | {"look": nonsense}})
        assert lamp.effect_of() == "Progress"


async def test_a_stored_look_of_version_1_keeps_its_meaning(lamp):
    part = {"on": True, "brightness": 255, "color": [255, 0, 0], "effect": "progress"}
    parts = [
        {"id": 1, **part},
        {"id": 2, **part, "palette": "own:Blues", "intensity": 100, "across": True},
        {"id": 3, "on": False},
    ]
    look = {"version": 1, "brightness": 255, "check": 2248214327, "parts": parts}
    shown = {"effect": "Progress", "color_mode": "rgb", "rgb_color": [255, 0, 0], "brightness": 255}
    await lamp.apply({SHELF: {"state": "on", "look": look, **shown}})
    assert lamp.pixels == [BLUE] * 3 + [DARK] * 3


async def test_an_older_scene_with_the_tuning_entities_shows_what_it_did(lamp):
    """The chain's intensity ran across, and the segments' own did not count."""
    shown = {"state": "on", "effect": "Progress", "rgb_color": RED, "brightness": 255}
    scene = {SHELF: shown, "number.shelf_effect_intensity": "100"}
    for light in (LEFT, RIGHT):
        scene[light] = shown | {"effect_runs_across": True}
        scene[light.replace("light", "number") + "_effect_intensity"] = "0"
    for _ in range(2):
        await lamp.apply(scene)
        await asyncio.sleep(0.6)  # A change of intensity cross-fades.
        assert lamp.pixels == [RED] * 6


async def test_parts_keep_their_colours_and_brightness_under_an_effect(lamp):
    await lamp.halves(GREEN, WHITE, (79, 204))
    before = lamp.pixels
    await lamp.on(effect="Rainbow")
    assert lamp.effect_of() == "Rainbow"
    await lamp.effect(**BAR)
    assert lamp.pixels == before
    await lamp.on(effect="None")
    assert lamp.pixels == before


async def test_a_chains_tuning_entities_reach_its_lit_segments(lamp):
    await lamp.effect(LEFT, **BAR)
    await lamp.effect(RIGHT, effect="Progress", intensity=100, color="white")
    await lamp.act("select.select_option", PALETTE, option="Blues")
    await lamp.shows([BLUE] * 6)
    await lamp.act("select.select_option", "select.shelf_left_palette", option="Limes")
    await lamp.shows([GREEN] * 3 + [BLUE] * 3)


async def test_a_scene_outlasts_further_painting_and_a_restart(lamp, monkeypatch):
    monkeypatch.setattr(looks, "RECENT_PICTURES", 1)
    monkeypatch.setattr(picture_keeper, "STILL_S", 0.01)
    await lamp.act("pixelchain.set_pixels", SHELF, colors=[RED, GREEN, BLUE] * 2)
    await lamp.act("scene.create", scene_id="flag", snapshot_entities=[SHELF])
    await lamp.act("scene.create", scene_id="left", snapshot_entities=[LEFT])
    for level in (250, 251, 252, 255):
        await lamp.act("pixelchain.set_pixels", SHELF, colors=[[level] * 3], count=6)
        await lamp.home.rig.settle()
    await lamp.restart_home_assistant()
    assert len(lamp.home.entry.runtime_data.keeper.copies.looks._pictures) <= 3
    await lamp.act("scene.turn_on", "scene.left", transition=0)
    await lamp.shows([RED, GREEN, BLUE] + [WHITE] * 3)
    await lamp.act("scene.turn_on", "scene.flag", transition=0)
    await lamp.shows([RED, GREEN, BLUE] * 2)


@pytest.mark.parametrize("kept", [True, False], ids=["today's scene", "only the name"])
async def test_a_scene_and_the_last_look_outlast_a_removal(lamp, kept):
    await lamp.act("pixelchain.set_gradient", SHELF, colors=[RED, GREEN])
    await lamp.on(LEFT, rgb_color=RED)
    await lamp.on(RIGHT, rgb_color=BLUE)
    scene = stored(lamp.home, [SHELF])
    if not kept:
        del scene[SHELF]["look"]
    await lamp.effect(palette="Limes", **BAR)
    await lamp.home.options("remove_chain", {"which": "1"}, {})
    await lamp.home.options("undo", {})
    await lamp.shows([GREEN] * 6)
    await lamp.apply(scene)
    assert lamp.pixels == [RED] * 3 + [BLUE] * 3


@pytest.mark.parametrize("kept", [True, False], ids=["today's scene", "only the name"])
async def test_a_scene_lights_the_rest_and_names_an_effect_that_is_gone(lamp, kept):
    await lamp.act("pixelchain.save_effect", SHELF, name="Mine", definition=plain("lime"))
    await lamp.halves(WHITE, BLUE)
    await lamp.on(LEFT, effect="Mine")
    scene = stored(lamp.home, [SHELF])
    if not kept:
        del scene[SHELF]["look"]
    await lamp.act("pixelchain.delete_effect", SHELF, name="Mine")
    await lamp.act("light.turn_off", SHELF)
    with pytest.raises(ServiceValidationError, match=r"Shelf: .* no effect Mine"):
        await lamp.apply(scene)
    await lamp.shows([WHITE] * 3 + [BLUE] * 3)


async def test_a_pattern_shows_what_was_saved_also_when_it_is_saved_again(lamp):
    await lamp.halves(RED, RED, (79, 204))
    await lamp.act("pixelchain.set_pixels", SHELF, colors=[WHITE], count=6)
    saved = lamp.pixels
    for _ in range(2):
        await lamp.act("pixelchain.save_pattern", SHELF, name="Mine", transition=0)
        await lamp.on(effect="Mine")
        assert lamp.pixels == saved
    await lamp.on(LEFT, brightness=100)
    saved = lamp.pixels
    await lamp.act("pixelchain.save_pattern", SHELF, name="Mine", transition=0)
    assert lamp.pixels == saved


async def test_a_preset_of_a_chain_holds_each_part_and_its_picture(lamp):
    await lamp.act("pixelchain.set_pixels", RIGHT, colors=[RED, GREEN, BLUE])
    await lamp.effect(LEFT, palette="Limes", brightness=100, **BAR)
    saved = lamp.pixels
    await lamp.act("pixelchain.save_preset", SHELF, name="Evening")
    await lamp.act("pixelchain.save_preset", RIGHT, name="Flag")
    await lamp.act("pixelchain.set_pixels", SHELF, colors=[WHITE], count=6)
    await lamp.on(RIGHT, effect="Flag")
    assert lamp.pixels[3:] == saved[3:]
    await lamp.act("light.turn_off", LEFT)
    await lamp.on(effect="Evening")
    assert (lamp.effect_of(), lamp.pixels) == ("Evening", saved)


async def test_saving_a_preset_again_overwrites_no_pattern_that_is_needed(lamp):
    await lamp.act("pixelchain.save_pattern", SHELF, name="Eve picture")  # The user's own.
    await lamp.act("pixelchain.set_pixels", SHELF, colors=[RED, GREEN, BLUE] * 2)
    for color in (WHITE, GREEN, BLUE):
        saved = lamp.pixels
        await lamp.act("pixelchain.save_preset", SHELF, name="Eve")
        await lamp.act("pixelchain.set_pixels", SHELF, colors=[DARK], count=6)
        await lamp.on(effect="Eve")
        assert lamp.pixels == saved
        await lamp.act("pixelchain.set_pixels", LEFT, colors=[color])
    await lamp.on(effect="Eve picture")
    assert lamp.pixels == [RED] * 6


async def test_a_part_that_a_preset_left_dark_does_not_show_it(lamp):
    await lamp.act("light.turn_off", LEFT)
    await lamp.act("pixelchain.save_preset", SHELF, name="Half")
    await lamp.on(effect="Half")
    assert (lamp.effect_of(), lamp.pixels) == ("Half", [DARK] * 3 + [RED] * 3)
    await lamp.on()
    assert "Half" not in (lamp.effect_of(), lamp.effect_of(LEFT))


async def test_other_segments_take_the_looks_of_their_pixels_and_so_does_a_scene(lamp):
    await lamp.halves(GREEN, BLUE)
    scene = stored(lamp.home, [SHELF])
    thirds = [{"name": f"Step {n}", "start": 2 * n, "pixels": 2} for n in range(3)]
    await lamp.home.rig.edit(1, segments=thirds)
    await lamp.shows([GREEN] * 4 + [BLUE] * 2)
    await lamp.on(rgb_color=WHITE)
    await lamp.apply(scene)
    assert lamp.pixels == [GREEN] * 4 + [BLUE] * 2
    await lamp.home.rig.edit(1, segments=[])
    await lamp.apply(scene)
    assert lamp.pixels == [GREEN] * 6


async def test_a_notification_has_the_colour_and_brightness_that_the_light_had(lamp):
    await lamp.on(rgb_color=WHITE, brightness=30)
    await lamp.halves(GREEN, BLUE, (255, 100))
    await lamp.act("light.turn_off", SHELF, transition=0)
    await lamp.act("pixelchain.notify", SHELF, effect="off")
    assert lamp.pixels == [GREEN] * 6


async def test_a_preset_that_is_saved_again_changes_its_lights_and_scenes(lamp):
    await lamp.on(effect="Sea")
    scene = stored(lamp.home, [SHELF])
    await lamp.act("pixelchain.save_preset", SHELF, name="Sea", palette="Limes")
    await lamp.shows([GREEN] * 6)
    await lamp.on(effect="Fire")
    await lamp.apply(scene)
    assert (lamp.effect_of(), lamp.pixels) == ("Sea", [GREEN] * 6)
    await lamp.act("pixelchain.delete_preset", SHELF, name="Sea")
    assert (lamp.effect_of(), lamp.pixels) == ("Progress", [GREEN] * 6)


async def test_a_notification_returns_when_the_one_above_it_ends(lamp):
    await lamp.act("pixelchain.notify", LEFT, color="blue", duration=600)
    await lamp.act("pixelchain.notify", SHELF, color="lime", duration=0.5)
    assert lamp.pixels == [GREEN] * 6
    await lamp.shows([BLUE] * 3 + [RED] * 3)
    await lamp.act("pixelchain.notify", SHELF, duration=0)
    await lamp.shows([RED] * 6)


@pytest.mark.parametrize("effect", ["Sunrise", "Own sunrise"])
async def test_an_effect_that_plays_once_and_is_cut_short_has_one_ending(lamp, effect):
    sunrise = await lamp.home.rig.client.get_saved("effect", "sunrise")
    await lamp.act("pixelchain.save_effect", SHELF, name="Own sunrise", definition=sunrise)
    client = lamp.home.rig.client
    for switch in (
        lambda on: lamp.act("light.turn_on" if on else "light.turn_off", SHELF, transition=0),
        lambda on: client.set(1, on=on, lit_only=True),  # As a button does.
    ):
        await lamp.on(effect=effect)
        await switch(False)
        await switch(True)
        await lamp.shows([RED] * 6)


@pytest.mark.parametrize("hidden_by", [{"on": False}, {"color": BLUE}])
async def test_undo_gives_back_a_picture_that_was_not_showing(lamp, hass_ws_client, hidden_by):
    await lamp.act("pixelchain.set_pixels", SHELF, colors=[RED, GREEN, BLUE] * 2)
    await lamp.home.rig.set(1, transition_ms=0, **hidden_by)
    before, page = lamp.pixels, await hass_ws_client()
    for command, fields in (
        ("paint", {"stroke": 1, "runs": [[1, 3]], "color": WHITE}),
        ("undo", {}),
    ):
        message = {"type": f"pixelchain/{command}", "entity_id": SHELF, "session": "a", **fields}
        await page.send_json_auto_id(message)
        assert (await page.receive_json())["success"]
        await lamp.home.hass.config_entries.async_reload(lamp.home.entry.entry_id)
    await lamp.shows(before)
    await lamp.on(effect="Picture")
    assert lamp.pixels == [RED, GREEN, BLUE] * 2


async def test_painting_a_chain_that_is_off_keeps_its_parts_colours_and_brightness(lamp):
    await lamp.halves(GREEN, WHITE, (79, 204))
    before = lamp.pixels
    await lamp.act("light.turn_off", SHELF, transition=0)
    await lamp.act("pixelchain.set_pixels", SHELF, colors=[BLUE], count=6)
    await lamp.on(effect="None")
    assert lamp.pixels == before


async def test_a_preset_and_what_it_lent_outlast_an_edit_of_the_chain(lamp):
    await lamp.on(effect="Sea")
    await lamp.home.options("remove_segment", {"which": "3"}, {})
    await lamp.shows([BLUE] * 6)
    assert lamp.effect_of() == "Sea"
    await lamp.on(effect="Progress")
    assert lamp.pixels == [RED] * 3 + [DARK] * 3


@pytest.mark.parametrize("is_sound", [True, False])
async def test_a_looks_file_of_version_1_opens_and_a_damaged_one_stops_nothing(
    make_home, hass_storage, caplog, is_sound
):
    home = await make_home(("Desk", "lc8812b", 2, PLAIN), paired=False)
    values = b"\xff\xff\0\0\0\0\0\0\0\0\xff\xff"
    look = {"on": True, "brightness": 255, "color": 2700, "effect": "picture"}
    board = {"looks": {"1": look}, "pictures": {"1": zlib.crc32(values) & 0x3FFFFFFF}}
    picture = {"emitters": "RGB", "values": base64.b64encode(values).decode()}
    data = {"boards": {"old": board if is_sound else []}, "pictures": [picture]}
    hass_storage[looks.STORAGE_KEY] = {"version": 1, "data": data}
    await home.pair()
    kept = home.entry.runtime_data.keeper.copies.looks
    async with kept.bringing_back("old", home.rig.client, every_light=True):
        pass
    await until(lambda: home.pixels() == ([RED, BLUE] if is_sound else [DARK] * 2))
    assert ("cannot be read" in caplog.text) != is_sound
    caplog.clear()
