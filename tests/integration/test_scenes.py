"""Scenes that hold a chain and its segments."""

import itertools
import random

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component

from tests.integration.shelves import (
    LAYOUTS,
    LEFT,
    LIGHTS,
    RIGHT,
    SHELF,
    shelf,
    stored,
)
from tests.releases import FIRMWARES
from tests.rig import BLUE, DARK, GREEN, RED, WHITE, rounds, until

PARTS = [{"name": "Left", "start": 0, "pixels": 2}, {"name": "Right", "start": 3, "pixels": 3}]
PICTURES = {
    "one colour": [("light.shelf", {"rgb_color": GREEN})],
    "segments over a colour": [
        ("light.shelf", {"rgb_color": GREEN, "brightness": 90}),
        ("light.shelf_left", {"color_temp_kelvin": 2000, "brightness": 200}),
        ("light.shelf_right", None),
    ],
    "one segment alone": [("light.shelf", None), ("light.shelf_right", {"rgb_color": BLUE})],
    "an effect across all": [("light.shelf", {"rgb_color": RED, "effect": "Progress"})],
    "a segment over an effect": [
        ("light.shelf", {"rgb_color": RED, "effect": "Progress"}),
        ("light.shelf_left", {"rgb_color": BLUE, "effect": "off"}),
    ],
    "a segment's own effect": [("light.shelf", {}), ("light.shelf_right", {"effect": "Progress"})],
    "painted": [("light.shelf", {"effect": "Picture"})],
    "dark": [("light.shelf", None)],
}


async def test_a_scene_restores_the_same_picture_in_any_order(make_home):
    home = await make_home(("Shelf", "sk9822", 6, {"segments": PARTS}))
    assert await async_setup_component(home.hass, "scene", {})
    await home.act("pixelchain.set_pixels", "light.shelf", colors=[RED, GREEN, BLUE], count=6)
    await home.act("light.turn_on", "light.shelf", rgb_color=WHITE, brightness=255, transition=0)

    async def arrange(name):
        for light, data in PICTURES[name]:
            await home.act(
                "light.turn_off" if data is None else "light.turn_on",
                light,
                transition=0,
                **data or {},
            )

    def everything():
        states = [home.state(light) for light in LIGHTS]
        return home.strips["Shelf"].pixels(), [(s.state, s.attributes) for s in states]

    orders = itertools.cycle(itertools.permutations(LIGHTS))
    for picture, other in itertools.islice(
        itertools.permutations(PICTURES, 2), 0, None, rounds(5, 1)
    ):
        await arrange(picture)
        wanted, saved = everything(), stored(home, LIGHTS)
        await arrange(other)
        for light in (order := next(orders)):
            await home.act("scene.apply", entities={light: saved[light]}, transition=0)
        assert everything() == wanted, (picture, other, order)


async def test_turning_the_chain_off_turns_every_segment_off(make_home):
    home = await make_home(("Shelf", "lc8812b", 6, {"segments": PARTS}))
    await home.act("light.turn_on", "light.shelf_left")
    assert [home.state(light).state for light in LIGHTS] == ["on", "on", "off"]
    await home.act("light.turn_off", "light.shelf")
    assert [home.state(light).state for light in LIGHTS] == ["off"] * 3
    assert set(home.pixels("Shelf")) == {DARK}


def any_command(dice):
    if dice.random() < 0.25:
        return "light.turn_off", {}
    choices = (
        dice.choice(({"rgb_color": RED}, {"rgb_color": BLUE}, {"color_temp_kelvin": 2000})),
        {"brightness": dice.choice((40, 255))},
        {
            "effect": dice.choice(("off", "Progress", "Picture", "Stripes; (2)"))
        },  # These stand still.
    )
    chosen = [fields for fields in choices if dice.random() < 0.5]
    return "light.turn_on", {key: value for fields in chosen for key, value in fields.items()}


@pytest.mark.timeout(3600)
@FIRMWARES
@LAYOUTS
async def test_a_scene_restores_whatever_random_commands_led_to(make_home, gap, release):
    home = await make_home(shelf(gap=gap), release=release)
    assert await async_setup_component(home.hass, "scene", {})
    await home.act("pixelchain.set_pixels", SHELF, colors=[GREEN, WHITE], count=6)
    await home.act("pixelchain.save_pattern", SHELF, name="Stripes; (2)")
    await home.act("pixelchain.set_gradient", SHELF, colors=[RED, GREEN, BLUE])
    dice, history = random.Random(4), []

    async def stir():
        for light in dice.choices(LIGHTS, k=dice.randint(1, 4)):
            action, data = any_command(dice)
            history.append((light, action, data))
            await home.act(action, light, transition=0, **data)

    def everything():
        states = [home.state(light) for light in LIGHTS]
        return home.strips["Shelf"].pixels(), [(s.state, s.attributes) for s in states]

    holdings = [[SHELF], LIGHTS, [RIGHT, SHELF], LIGHTS[::-1] if gap else [LEFT, RIGHT]]
    for turn in range(rounds(12, 300)):
        await stir()
        wanted, held = everything(), holdings[turn % len(holdings)]
        saved = stored(home, held)
        await home.act("scene.create", scene_id="before", snapshot_entities=list(held))
        history.append(("snapshot", held))
        await stir()
        # On older firmware, a snapshot calls no segment whose effect has only begun to run across.
        if dice.random() < 0.5 and (SHELF in held or not release):
            await home.act("scene.turn_on", "scene.before", transition=0)
        else:
            await home.act("scene.apply", entities=saved, transition=0)
        compared = slice(None if SHELF in held else 1)
        assert everything()[compared] == wanted[compared], history[-10:]


async def test_a_scene_of_all_segments_knows_whether_an_effect_ran_across(make_home):
    home = await make_home(shelf(gap=0))
    assert await async_setup_component(home.hass, "scene", {})
    bar, seen = {"effect": "Progress", "rgb_color": RED, "brightness": 255, "transition": 0}, []
    for lights in ([SHELF], [LEFT, RIGHT]):
        await home.act("light.turn_off", SHELF)
        await home.act("light.turn_on", lights, **bar)
        seen.append((stored(home, [LEFT, RIGHT]), home.pixels("Shelf")))
    assert seen[0][1] != seen[1][1]
    for scene, pixels in seen:
        await home.act("scene.apply", entities=scene, transition=0)
        assert home.pixels("Shelf") == pixels


@pytest.fixture
async def flag(make_home):
    """Left is red, the pixel between is dark, and Right is blue."""
    home = await make_home(shelf())
    assert await async_setup_component(home.hass, "scene", {})
    await home.act("light.turn_on", LEFT, rgb_color=RED, brightness=255)
    await home.act("light.turn_on", RIGHT, rgb_color=BLUE, brightness=255)
    return home


FLAG = [RED, RED, DARK, BLUE, BLUE, BLUE]


async def test_a_stored_scene_needs_nothing_that_home_assistant_remembers(hass, flag):
    name = "Segments (v1; 1: off; 2: 255 #ff0000; 3: 255 #0000ff)"  # Never to change its meaning.
    assert flag.state(SHELF).attributes["effect"] == name
    for held in ([SHELF], [LEFT, RIGHT]):
        saved = stored(flag, held)
        await flag.act("light.turn_off", SHELF)
        await hass.config_entries.async_reload(flag.entry.entry_id)
        await flag.act("scene.apply", entities=saved)
        assert flag.pixels("Shelf") == FLAG

    await flag.act("light.turn_off", SHELF)
    await flag.act("pixelchain.set_effect", SHELF, effect=name, temporary=True)
    assert flag.pixels("Shelf") == FLAG

    await flag.act("light.turn_on", SHELF, effect=name.replace("3: 255 #0000ff", "9: off"))
    assert flag.pixels("Shelf") == [RED, RED, *[DARK] * 4]
    for bad in (name.replace("255 #ff", "0 #ff"), name.replace("off", "dim"), name[:-1] + " gone)"):
        with pytest.raises(ServiceValidationError, match="no effect"):
            await flag.act("light.turn_on", SHELF, effect=bad)


async def test_the_names_of_version_0_1_set_the_pixels_between(flag):
    for effect, between in (
        ("Segments", GREEN),
        ("Segments only", DARK),
        ("Segments over Blink", None),
    ):
        old = {"state": "on", "effect": effect, "rgb_color": GREEN, "brightness": 255}
        await flag.act("scene.apply", entities={SHELF: old}, transition=0)
        pixels = flag.pixels("Shelf")
        assert pixels == [RED, RED, between or pixels[2], BLUE, BLUE, BLUE]
    assert "1: 255 #00ff00 blink;" in flag.state(SHELF).attributes["effect"]


async def test_a_written_scene_gives_the_same_light_each_time(flag):
    scene = {SHELF: {"state": "on", "rgb_color": GREEN, "brightness": 255}, LEFT: "off"}
    for _ in range(2):
        await flag.act("scene.apply", entities=scene)
        assert flag.pixels("Shelf") == [DARK, DARK, *[GREEN] * 4]


async def test_a_call_after_a_scene_in_one_automation_is_no_scene(hass, flag):
    context, saved = Context(), stored(flag, LIGHTS)
    await flag.act("scene.create", scene_id="now", snapshot_entities=list(LIGHTS))
    for action, data in (("turn_on", {"entity_id": "scene.now"}), ("apply", {"entities": saved})):
        await hass.services.async_call("scene", action, data, True, context)
        green = {"entity_id": SHELF, "rgb_color": GREEN}
        await hass.services.async_call("light", "turn_on", green, True, context)
        await flag.rig.settle()
        assert flag.pixels("Shelf") == [GREEN, GREEN, DARK, GREEN, GREEN, GREEN]


async def test_a_full_small_board_takes_a_scene_of_all_its_segments(make_home):
    steps = [{"name": f"Step {n}", "start": 24 * n, "pixels": 24} for n in range(24)]
    home = await make_home(("Shelf", "lc8812b", 576, {"segments": steps}), runtime="32-bit")
    assert await async_setup_component(home.hass, "scene", {})
    look = {"state": "on", "effect": "Progress", "brightness": 255}
    scene = {f"light.shelf_step_{n}": look | {"rgb_color": [255, 10 * n, 100]} for n in range(24)}
    await home.act("scene.apply", entities=scene, transition=0)
    await until(lambda: all(any(pixel) for pixel in home.pixels("Shelf")[::24]))
    wanted, saved, boots = home.pixels("Shelf"), stored(home, [SHELF]), home.rig.board.boots
    for _ in range(rounds(2, 100)):
        await home.act("light.turn_on", SHELF, effect="Fire", transition=0)
        await home.act("scene.apply", entities=saved, transition=0)
        await until(lambda: home.pixels("Shelf") == wanted)
    assert home.rig.board.boots == boots
