"""A playlist under a power limit, on the card, and through a power cut, an undo and a takeover."""

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component

from tests.integration.flows import backup_of, copy_of, offer_backup, start, submit
from tests.integration.test_join_pictures import frame_with, has
from tests.integration.test_playlists import DESK, HOUR, save, save_colors, shows, timed
from tests.rig import BLUE, GREEN, RED, only_in_the_soak, pwm, rounds, until

BUTTON, LIMIT_MA = 27, 300


async def play(home):
    await home.act("light.turn_on", DESK, effect="Show", brightness=255, transition=0)


@only_in_the_soak
async def test_no_change_of_step_passes_the_power_limit(make_home):
    home = await make_home(("Desk", "lc8812b", 30, {"budget_ma": LIMIT_MA}))
    for name, color, level in (("White", "white", 255), ("Dim", "blue", 20)):
        fields = {"effect": "off", "color": color, "brightness": level}
        await home.act("pixelchain.save_preset", DESK, name=name, **fields)
    names = "Dim", "White", "Rainbow", "White"
    faded = [step | {"transition": 0.15} for step in timed(0.25, *names)]
    await save(home, [*timed(0.2, *names), *faded, *timed(0.2, "Dim")], repeat=False)
    drawn_ma = home.rig.record(home.strips["Desk"], lambda strip: strip.draw_ma())
    await play(home)
    await until(lambda: home.state(DESK).attributes["effect"] == "Dim")
    assert 0.9 * LIMIT_MA < max(drawn_ma) <= LIMIT_MA


@only_in_the_soak
async def test_the_card_shows_each_step(make_home, hass_ws_client):
    home = await make_home(("Desk", "lc8812b", 2))
    await save_colors(home)
    await save(home, timed(0.5, "Green", "Blue"))
    await play(home)
    socket = await hass_ws_client()
    await socket.send_json_auto_id({"type": "pixelchain/subscribe_frames", "entity_id": DESK})
    assert (await socket.receive_json())["success"]
    for color in (BLUE, GREEN) * rounds(1, 2):
        await frame_with(socket, has(color, color))


@only_in_the_soak
async def test_it_plays_again_after_an_abrupt_power_cut(make_home):
    home = await make_home(("Desk", "lc8812b", 2, {"power_on": "on"}))  # As WLED's import sets it.
    await save_colors(home)
    await save(home, timed(0.3, "Green", "Blue"))
    await play(home)
    await until(lambda: b"playlist:Show" in home.rig.saved_state(), 30)
    await home.rig.power_off()
    await home.rig.start()
    for color in (BLUE, GREEN, BLUE):
        await shows(home, [color] * 2)


@only_in_the_soak
async def test_an_undo_and_a_takeover_keep_it_and_a_buttons_choices(
    hass, make_home, make_rig, hass_client
):
    home = await make_home(("Desk", "lc8812b", 2, {"data_pin": 4}))
    await save_colors(home)
    await save(home, timed(HOUR, "Green"))
    wall = {"name": "Wall", "pin": str(BUTTON), "double_press": "next_preset"}
    await home.options("add_button", wall | {"hold": "preset:Show"})

    async def a_hold_plays_it():
        (button,) = home.entry.runtime_data.data.config["buttons"]
        assert (button["double_press"], button["hold"]) == ("next_preset", {"preset": "Show"})
        world = home.rig.world
        await home.act("light.turn_on", DESK, rgb_color=RED, brightness=255, transition=0)
        world.pins.press(BUTTON)
        await until(lambda: pwm(world.wiring.strips[4]) == [GREEN] * 2)
        world.pins.release(BUTTON)
        await until(lambda: home.state(DESK).attributes["effect"] == "Show")

    await home.options("remove_button", {}, {})
    await home.options("undo", {})
    await a_hold_plays_it()

    other = {"version": 1, "steps": [{"preset": "Blue", "duration_ms": 1000}]}
    porch = backup_of({"name": "Porch", "chip": "ws2812b", "pixels": 5, "data_pin": 26})
    porch["playlists"] = [{"name": "Show", "playlist": other}]
    await home.submit(await offer_backup(home, hass_client, porch), {})
    assert home.state("light.porch")
    await home.options("undo", {})
    await a_hold_plays_it()

    await until(lambda: "Green" in str(copy_of(home).backup.extras["playlists"]))
    await home.rig.power_off()
    await home.until_state(DESK, "unavailable")
    home.rig = await make_rig(connect=False)
    result = await submit(hass, await start(hass), host=home.rig.board.address)
    assert (await submit(hass, result, set_up=home.entry.unique_id))["reason"] == "taken_over"
    home.rig.client = await home.rig.new_client()
    await until(lambda: home.state(DESK).state != "unavailable")
    await a_hold_plays_it()


async def test_a_scene_whose_playlist_is_gone_gives_a_segment_its_own_speed_back(make_home):
    part = {"segments": [{"name": "Left", "start": 0, "pixels": 2}]}
    home = await make_home(("Shelf", "lc8812b", 4, part))
    assert await async_setup_component(home.hass, "scene", {})
    await home.act("number.set_value", "number.shelf_left_effect_speed", value=80)
    await home.act("pixelchain.save_playlist", "light.shelf", name="Show", steps=["Fire"])
    await home.act("light.turn_on", "light.shelf", effect="Show")
    await home.act("scene.create", scene_id="show", snapshot_entities=["light.shelf"])
    await home.act("pixelchain.delete_playlist", "light.shelf", name="Show")
    with pytest.raises(HomeAssistantError, match="Show"):
        await home.act("scene.turn_on", "scene.show")
    assert home.state("number.shelf_left_effect_speed").state == "80"
