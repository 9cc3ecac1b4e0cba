"""Scenes that hold a chain and its segments."""

import itertools
import random

import pytest
from homeassistant.setup import async_setup_component

from tests.rig import BLUE, DARK, GREEN, RED, WHITE, rounds

PARTS = [{"name": "Left", "start": 0, "pixels": 2}, {"name": "Right", "start": 3, "pixels": 3}]
LIGHTS = ("light.shelf", "light.shelf_left", "light.shelf_right")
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


@pytest.mark.parametrize("picture", PICTURES)
async def test_a_scene_restores_the_same_picture_in_any_order(make_home, picture):
    home = await make_home(("Shelf", "sk9822", 6, {"segments": PARTS}))
    assert await async_setup_component(home.hass, "scene", {})
    await home.act("pixelchain.set_pixels", "light.shelf", colors=[RED, GREEN, BLUE], count=6)
    await home.act("light.turn_on", "light.shelf", rgb_color=WHITE, brightness=255)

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

    await arrange(picture)
    wanted = everything()
    scenes = {}
    for number, light in enumerate(LIGHTS):
        await home.act("scene.create", scene_id=f"part_{number}", snapshot_entities=[light])
        scenes[light] = f"scene.part_{number}"
    for order, other in zip(
        itertools.permutations(LIGHTS), itertools.cycle(PICTURES), strict=False
    ):
        await arrange(other)
        for light in order:
            await home.act("scene.turn_on", scenes[light], transition=0)
        assert everything() == wanted, (order, other)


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
        {"effect": dice.choice(("off", "Progress", "Picture", "Stripes"))},  # These stand still.
    )
    chosen = [fields for fields in choices if dice.random() < 0.5]
    return "light.turn_on", {key: value for fields in chosen for key, value in fields.items()}


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("left_pixels", [2, 3], ids=["with a gap", "covered"])
async def test_a_scene_restores_whatever_random_commands_led_to(make_home, left_pixels):
    parts = [PARTS[0] | {"pixels": left_pixels}, PARTS[1] | {"reverse": True}]
    home = await make_home(("Shelf", "sk9822", 6, {"segments": parts}))
    assert await async_setup_component(home.hass, "scene", {})
    await home.act("pixelchain.set_pixels", "light.shelf", colors=[GREEN, WHITE], count=6)
    await home.act("pixelchain.save_pattern", "light.shelf", name="Stripes")
    await home.act("pixelchain.set_gradient", "light.shelf", colors=[RED, GREEN, BLUE])
    dice, history = random.Random(4), []

    async def stir():
        for light in dice.choices(LIGHTS, k=dice.randint(1, 4)):
            action, data = any_command(dice)
            history.append((light, action, data))
            await home.act(action, light, transition=0, **data)

    def everything():
        states = [home.state(light) for light in LIGHTS]
        return home.strips["Shelf"].pixels(), [(s.state, s.attributes) for s in states]

    for _ in range(rounds(15, 500)):
        await stir()
        wanted = everything()
        if home.state("light.shelf").state == "off":
            assert {home.state(light).state for light in LIGHTS} == {"off"}
            assert set(home.pixels("Shelf")) == {DARK}
        for number, light in enumerate(LIGHTS):
            await home.act("scene.create", scene_id=f"part_{number}", snapshot_entities=[light])
        history.append("snapshot")
        await stir()
        order = dice.sample(range(len(LIGHTS)), len(LIGHTS))
        for number in order:
            await home.act("scene.turn_on", f"scene.part_{number}", transition=0)
        assert everything() == wanted, (history[-10:], order)
        history.append("restored")
