"""Painting counts a shaped light's pixels row by row, however its LEDs are wired."""

from base64 import b64decode

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component

from tests.integration.test_strokes import Card
from tests.rig import BLUE, DARK, GREEN, RED

# Five LEDs in six places:  3 . 0
#                           2 1 .   and LED 4 stays dark.
MAP = {"kind": "map", "width": 3, "height": 2, "places": [[2, 0], [1, 1], [0, 1], [0, 0], None]}


async def shaped_home(make_home, pixels, **settings):
    home = await make_home(("Desk", "lc8812b", pixels), paired=False)
    await home.rig.client.put_chain({"id": 1, **settings})
    await home.pair()
    await home.act("light.turn_on", "light.desk", brightness=255, rgb_color=GREEN, transition=0)
    return home


async def test_a_map_is_painted_previewed_and_saved_by_its_pixels(hass, make_home, hass_ws_client):
    home = await shaped_home(make_home, 5, shape=MAP)

    async def paint(action, **data):
        await home.act(f"pixelchain.{action}", "light.desk", transition=0, **data)

    await paint("set_gradient", colors=[BLUE, BLUE])
    assert home.pixels() == [BLUE] * 4 + [DARK]
    await paint("set_pixels", colors=[RED, RED, GREEN, BLUE, RED, RED])
    painted = [GREEN, RED, BLUE, RED, DARK]
    assert home.pixels() == painted
    with pytest.raises(ServiceValidationError, match="Pixel 6 is past"):
        await paint("set_pixels", colors=[RED], start=6)

    card = Card(home, await hass_ws_client(hass), "light.desk")
    await card.stroke("lime", [[3, 3]])
    assert home.pixels() == [GREEN, GREEN, GREEN, RED, DARK]
    await card.send("undo")
    assert home.pixels() == painted

    await card.socket.send_json_auto_id(
        {"type": "pixelchain/subscribe_frames", "entity_id": "light.desk"}
    )
    _, frame = [(await card.socket.receive_json()).get("event") for _ in range(2)]
    assert frame["shape"] == {"width": 3, "height": 2, "holes": [[1, 1], [5, 1]]}
    assert b64decode(frame["data"]) == bytes(RED + DARK + GREEN + BLUE + RED + DARK)

    await home.act("pixelchain.save_preset", "light.desk", name="Sign")
    assert await async_setup_component(hass, "scene", {})
    await home.act("scene.create", scene_id="sign", snapshot_entities=["light.desk"])
    await paint("set_pixels", colors=[BLUE], count=6)
    await home.act("scene.turn_on", "scene.sign", transition=0)
    assert home.pixels() == painted
    await paint("set_pixels", colors=[BLUE], count=6)
    await home.act("light.turn_on", "light.desk", effect="Sign", transition=0)
    assert home.pixels() == painted


async def test_a_segment_over_a_rings_end_keeps_its_picture(hass, make_home, hass_ws_client):
    top = {"name": "Top", "start": 4, "pixels": 3, "reverse": True}
    home = await shaped_home(make_home, 6, shape={"kind": "line", "ring": True}, segments=[top])
    chain = home.rig.client.snapshot.chains[1]
    assert chain.shape_of(2).places == ((0, 0), (1, 0), (2, 0))
    assert chain.shape_of(2) is chain.shape_of(2)
    light = "light.desk_top"
    await home.act("pixelchain.set_pixels", light, colors=[RED, BLUE, DARK], transition=0)
    painted = [RED, GREEN, GREEN, GREEN, DARK, BLUE]
    assert home.pixels() == painted
    card = Card(home, await hass_ws_client(hass), light)
    await card.stroke("lime", [[0, 3]])
    await card.send("undo")
    assert home.pixels() == painted
    await home.act("pixelchain.save_preset", light, name="Flag")
    await card.stroke("lime", [[0, 3]])
    await home.act("light.turn_on", light, effect="Flag", transition=0)
    assert home.pixels() == painted


async def test_a_gradient_over_a_whole_panel_has_a_lines_colours_in_each_row(make_home):
    home = await shaped_home(make_home, 15, shape={"kind": "matrix", "width": 5, "height": 3})

    async def gradient(colors, **part):
        await home.act("pixelchain.set_gradient", "light.desk", colors=colors, transition=0, **part)
        pixels = home.pixels()
        rows = pixels[:5], pixels[9:4:-1], pixels[10:]
        return [[value for pixel in row for value in pixel] for row in rows]

    for colors in ([RED, BLUE], [RED, GREEN, BLUE], [2000, BLUE]):
        line, *_ = await gradient(colors, count=5)
        assert await gradient(colors) == [pytest.approx(line, abs=2)] * 3
