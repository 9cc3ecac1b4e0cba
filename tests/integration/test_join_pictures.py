"""A join's whole picture: on the card, in patterns and presets, and painted on tiles."""

from base64 import b64decode

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component

from custom_components.pixelchain.joins.editing import async_put
from custom_components.pixelchain.storage.looks import RECENT_PICTURES
from tests.integration.test_joins import COVE, FULL, JOIN_ID, cove, wanted  # noqa: F401
from tests.rig import BLUE, DARK, GREEN, RED, until


async def ask(socket, command, **fields):
    await socket.send_json_auto_id({"type": f"pixelchain/{command}", "entity_id": COVE, **fields})
    while (reply := await socket.receive_json())["type"] != "result":
        pass
    assert reply["success"], reply
    return reply["result"]


async def frame_with(socket, wanted):
    while not ((frame := (await socket.receive_json()).get("event")) and wanted(frame)):
        pass
    return frame


def has(*pixels):
    return lambda frame: b64decode(frame.get("data", "")) == bytes(sum(pixels, ()))


async def test_the_card_paints_across_the_seam_and_undoes(cove, hass_ws_client):  # noqa: F811
    socket = await hass_ws_client()
    await cove.act("light.turn_on", COVE, effect="Progress", rgb_color=RED, **FULL)
    await cove.lit(5)
    before = cove.pixels()
    await ask(socket, "paint", session="a", stroke=0, runs=[[5, 2]], color="blue")
    await ask(socket, "paint", session="a", stroke=1, runs=[[9, 1]], color="lime")
    await cove.shows(painted := [*before[:5], BLUE, BLUE, DARK, DARK, GREEN])
    assert await ask(socket, "undo", session="a") == {"undoable": 1}
    await cove.shows([*painted[:9], DARK])
    assert await ask(socket, "undo", session="a") == {"undoable": 0}
    await cove.shows(before)
    assert cove.left.state(COVE).attributes["effect"] == "Progress"

    await cove.act("pixelchain.set_pixels", COVE, colors=["red"] * 9 + ["blue"])
    await ask(socket, "subscribe_frames")
    await frame_with(socket, has(*[RED] * 9, BLUE))
    await cove.left.rig.power_off()
    frame = await frame_with(socket, has(*[DARK] * 6, RED, RED, RED, BLUE))
    assert frame["shape"] == {"width": 10, "height": 1, "holes": [[0, 6]]}
    await cove.left.until_state("light.left", "unavailable")
    with pytest.raises(HomeAssistantError, match="cannot be reached"):
        await cove.act("pixelchain.save_pattern", COVE, name="Half")


async def test_patterns_and_presets_hold_the_whole_on_each_controller(cove, hass_ws_client):  # noqa: F811
    act, left, right = cove.act, cove.left, cove.right
    with pytest.raises(HomeAssistantError, match="is off"):
        await act("pixelchain.save_pattern", COVE, name="Flag")
    await act("light.turn_on", COVE, rgb_color=RED, **FULL)
    await act("pixelchain.set_pixels", COVE, colors=["blue", "lime"], start=5, transition=0)
    await cove.shows(painted := [RED] * 5 + [BLUE, GREEN] + [RED] * 3)
    await act("pixelchain.save_preset", COVE, name="Sign")
    with pytest.raises(HomeAssistantError, match="taken"):
        await act("pixelchain.save_pattern", COVE, name="color-loop")
    await right.act("pixelchain.save_preset", "light.right", name="Taken", effect="Fire")
    with pytest.raises(HomeAssistantError, match="taken"):
        await act("pixelchain.save_pattern", COVE, name="Taken")
    assert "Taken" not in left.rig.client.snapshot.patterns

    seen = right.rig.record(right.strips["Right"], lambda _: cove.pixels())
    await act("pixelchain.save_pattern", COVE, name="Flag", transition=0)
    assert left.state(COVE).attributes["effect"] == "Flag"
    await right.rig.settle()
    assert all(each == painted for each in seen)
    for name in ("Flag", "Sign"):
        await act("light.turn_on", COVE, effect="off", rgb_color=BLUE, **FULL)
        await cove.shows([BLUE] * 10)
        await act("light.turn_on", COVE, effect=name, transition=0)
        await cove.shows(painted)

    await act("light.turn_on", "light.right_arm", brightness=128, transition=0)
    await until(lambda: cove.pixels()[9][0] in range(40, 55))
    await act("pixelchain.save_pattern", COVE, name="flag", transition=0)
    assert left.state("light.right_arm").attributes["brightness"] == 255
    await until(lambda: cove.pixels()[9][0] in range(40, 55) and cove.pixels()[0] == RED)

    await act("pixelchain.delete_pattern", "light.left", name="Flag")
    assert (await ask(await hass_ws_client(), "patterns"))["names"] == ["Flag", "Sign picture"]
    await act("pixelchain.delete_pattern", COVE, name="Flag")
    await act("pixelchain.delete_preset", COVE, name="Taken")
    with pytest.raises(HomeAssistantError, match="no pattern Flag"):
        await act("pixelchain.delete_pattern", COVE, name="Flag")
    definition = {"version": 1, "layers": [{"type": "fill"}]}
    await act("pixelchain.save_effect", COVE, name="Mine", definition=definition)
    await act("pixelchain.delete_effect", "light.right", name="Mine")
    got = await left.hass.services.async_call(
        "pixelchain", "get_effect", {"entity_id": COVE, "name": "mine"}, True, return_response=True
    )
    assert got[COVE]["name"] == "Mine"
    await act("pixelchain.delete_effect", COVE, name="Mine")


async def test_tiles_are_painted_and_saved_as_one_panel(make_home):
    def panel(name, width, height):
        shape = {"kind": "matrix", "width": width, "height": height, "serpentine": False}
        return name, "lc8812b", width * height, {"shape": shape, "dimming": "uniform"}

    home = await make_home(panel("A", 18, 16), panel("B", 18, 2), panel("Whole", 18, 18))
    parts = [wanted(home, "A"), wanted(home, "B", row=1, reverse=True)]
    await async_put(home.hass, JOIN_ID, "Cove", parts)
    await home.until_state(COVE, "off")

    async def on_both(action, **data):
        before = home.pixels("Whole")
        await home.act(action, [COVE, "light.whole"], transition=0, **data)
        await until(lambda: before != home.pixels("Whole") == tiles())

    def tiles():
        return home.pixels("A") + home.pixels("B")[::-1]

    await on_both("light.turn_on", rgb_color=RED, brightness=255)
    await on_both("pixelchain.set_gradient", colors=["red", "blue"])
    assert tiles()[-18::17] == [RED, BLUE]
    await on_both("pixelchain.set_pixels", colors=["red", "lime", "blue"], start=1, count=300)
    colors = [(RED, GREEN, BLUE)[n * n // 7 % 3] if n % 50 else DARK for n in range(324)]
    await on_both("pixelchain.set_pixels", colors=[list(each) for each in colors])
    await until(lambda: tiles() == colors)
    await home.act("pixelchain.save_pattern", COVE, name="Noise")
    await on_both("light.turn_on", effect="off", rgb_color=BLUE)
    await on_both("light.turn_on", effect="Noise")
    await until(lambda: tiles() == colors)


async def test_different_leds_are_drawn_alike_but_make_no_pattern(make_home, hass_ws_client):
    home = await make_home(("Top", "sk6812_rgbw", 2), ("Low", "lc8812b", 2))
    parts = [wanted(home, "Top"), wanted(home, "Low", row=1, gap=1)]
    await async_put(home.hass, JOIN_ID, "Cove", parts)
    await home.until_state(COVE, "off")
    await home.act("light.turn_on", COVE, rgb_color=RED, **FULL)
    await home.act("pixelchain.set_pixels", COVE, colors=["blue"], start=5)
    await ask(socket := await hass_ws_client(), "subscribe_frames")
    frame = await frame_with(socket, has(RED, RED, DARK, DARK, RED, BLUE))
    assert frame["shape"] == {"width": 3, "height": 2, "holes": [[2, 2]]}
    with pytest.raises(HomeAssistantError, match="different kinds of LEDs"):
        await home.act("pixelchain.save_pattern", COVE, name="Mixed")


async def test_the_studio_tries_across_the_seam_and_saves_on_each(cove, hass_ws_client):  # noqa: F811
    socket, boards = await hass_ws_client(), (cove.left.rig.client, cove.right.rig.client)
    assert (await ask(socket, "effects/list"))["pixels"] == 10
    bar = (await ask(socket, "effects/get", name="Progress"))["definition"]
    await socket.send_json_auto_id({"type": "pixelchain/effects/trial", "entity_id": COVE})
    trial = (await socket.receive_json())["id"]
    assert "error" in await ask(socket, "effects/try", definition=bar | {"layers": [{"type": "?"}]})
    await ask(socket, "effects/try", definition=bar, intensity=70, brightness=255)
    await cove.lit(7)
    await socket.send_json_auto_id({"type": "unsubscribe_events", "subscription": trial})
    assert (await socket.receive_json())["success"]
    await cove.lit(0)
    await ask(socket, "effects/save", name="Bar", definition=bar)
    await until(lambda: all("Bar" in each.snapshot.library.of("effect") for each in boards))
    await cove.act("pixelchain.delete_effect", "light.left", name="Bar")
    assert await ask(socket, "effects/save", name="bar", definition=bar) == {"exists": "Bar"}
    await ask(socket, "effects/delete", name="Bar")
    await until(lambda: not any(each.snapshot.library.of("effect") for each in boards))


async def test_a_scenes_picture_outlasts_much_painting(cove):  # noqa: F811
    act = cove.act
    assert await async_setup_component(cove.left.hass, "scene", {})
    await act("light.turn_on", COVE, rgb_color=RED, **FULL)
    await act("pixelchain.set_pixels", COVE, colors=["blue", "lime"], start=5, transition=0)
    await act("scene.create", scene_id="flag", snapshot_entities=[COVE])
    for n in range(RECENT_PICTURES + 2):
        await act("pixelchain.set_pixels", COVE, colors=[[n, 255, 0]], count=10, transition=0)
        await act("scene.create", scene_id="other", snapshot_entities=[COVE])  # It copies them.
    await act("scene.turn_on", "scene.flag")
    await cove.shows([RED] * 5 + [BLUE, GREEN] + [RED] * 3)
