"""Effects on a shape run the way that the user chooses."""

from homeassistant.setup import async_setup_component

from tests.integration.test_shaped_painting import shaped_home
from tests.rig import until

PANEL = {"kind": "matrix", "width": 4, "height": 2, "serpentine": False}
HALVES = {"right": [0, 1, 4, 5], "left": [2, 3, 6, 7], "down": [0, 1, 2, 3], "up": [4, 5, 6, 7]}
SELECT = "select.desk_effect_direction"


async def test_it_crosses_segments_and_comes_back_from_a_scene_and_a_restart(hass, make_home):
    segments = [{"name": "Part", "start": 2, "pixels": 4}]
    home = await shaped_home(make_home, 8, shape=PANEL, segments=segments)

    async def shows(way):
        await until(lambda: [n for n, each in enumerate(home.pixels()) if any(each)] == HALVES[way])

    await home.act("light.turn_on", "light.desk", effect="Progress", transition=0)
    await shows("right")
    for way in ("left", "down", "up"):
        await home.act("select.select_option", SELECT, option=way)
        await shows(way)
    assert await async_setup_component(hass, "scene", {})
    await home.act("scene.create", scene_id="rising", snapshot_entities=["light.desk"])
    await home.act("select.select_option", SELECT, option="auto")
    await shows("right")
    await home.act("scene.turn_on", "scene.rising", transition=0)
    await shows("up")
    await home.rig.restart()
    await shows("up")
    assert home.rig.state(1).direction == "up"

    await home.rig.client.put_chain({"id": 1, "shape": None})
    await until(lambda: hass.states.get(SELECT) is None)
