"""Ordinary actions at the edge of a board's memory. None may cost a connection or a restart."""

import re

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.pixelchain.api.backup import Backup
from tests.firmware.test_capacity import segments
from tests.integration.flows import accept, offer_backup, text
from tests.integration.shelves import stored
from tests.rig import BLUE, DARK, GREEN, RED, refusal, rounds, until

pytestmark = pytest.mark.timeout(1800)
PARTS = [f"light.stairs_part_{n}" for n in range(24)]
UNLIMITED = {"budget_ma": None}


@pytest.fixture
async def make_small(hass, make_home):
    """With three clients, as many as a board takes."""
    made = []

    async def make(*chains, **settings):
        home = await make_home(*chains, runtime="small", **settings)
        await home.rig.new_client()
        made.append((home, home.rig.board.boots, async_capture_events(hass, "state_changed")))
        return home

    yield make
    for home, boots, events in made:
        states = [event.data["new_state"] for event in events]
        assert [each.entity_id for each in states if each and each.state == "unavailable"] == []
        assert home.rig.board.boots == boots
        assert home.rig.world.model != "ESP32" or home.rig.board.gauges.areas == 2


def speckled(count):
    return [[n % 256, n // 256 * 20, 255] for n in range(count)]


async def test_one_action_reaches_each_of_24_segments(hass, make_small):
    home = await make_small(("Stairs", "ws2812b", 576, {"segments": segments(576, 24)}))
    effects = ["Fireworks", "Juggle", "Fire", "Plasma", "Comet", "Aurora", "Twinkle"]
    for effect in effects * rounds(1, 10):
        await home.act("light.turn_on", PARTS, effect=effect, transition=30)
        assert {home.state(part).attributes["effect"] for part in PARTS} == {effect}

    await home.act("pixelchain.notify", PARTS, effect="Breathe", color=list(GREEN), duration=60)
    await until(lambda: all(g and not r and not b for r, g, b in home.pixels("Stairs")))
    await home.act("pixelchain.notify", PARTS, duration=0)

    for number, part in enumerate(PARTS):
        await home.act("pixelchain.set_effect", part, effect=effects[number % 7], speed=number)
    scene = stored(home, ["light.stairs", *PARTS])
    await home.act("pixelchain.wipe", PARTS, state=True, color=list(RED), transition=0.2)
    await until(
        lambda: {(r > 0, g, b) for r, g, b in home.pixels("Stairs")} - {DARK} == {(True, 0, 0)}
    )
    await home.act("light.turn_off", PARTS, transition=0)
    await until(lambda: set(home.pixels("Stairs")) == {DARK})
    assert await async_setup_component(hass, "scene", {})
    await home.act("scene.apply", entities=scene)
    assert [home.state(part).attributes["effect"] for part in PARTS] == (effects * 4)[:24]


async def test_a_c3_takes_2400_colours_and_refuses_an_endless_name(make_small):
    home = await make_small(("Roof", "ws2812b", 2400, UNLIMITED), model="ESP32-C3")
    await home.act("pixelchain.set_pixels", "light.roof", colors=speckled(2400), transition=0)
    await until(lambda: all(blue for _, _, blue in home.pixels("Roof")))
    assert len(set(home.pixels("Roof"))) > 500
    for action in ("light.turn_on", "pixelchain.notify", "pixelchain.set_effect"):
        with pytest.raises(HomeAssistantError, match=r"effect|long"):
            await home.act(action, "light.roof", effect="x" * 20_000)
    with pytest.raises(HomeAssistantError, match=r"name|long"):
        await home.act("pixelchain.save_pattern", "light.roof", name="x" * 20_000)


async def test_a_pattern_of_2000_pixels_comes_back_from_its_backup(make_small, hass_client):
    home = await make_small(("Roof", "ws2812b", 2000, UNLIMITED))
    client = home.entry.runtime_data.client
    await home.act("light.turn_on", "light.roof", effect="Rainbow")
    await home.act("pixelchain.save_pattern", "light.roof", name="Still")
    values, document = await client.get_pattern("Still"), (await Backup.fetch(client)).to_document()
    await home.act("pixelchain.delete_pattern", "light.roof", name="Still")
    result = await accept(home, await offer_backup(home, hass_client, document))
    assert result["type"] == "create_entry"
    assert await home.entry.runtime_data.client.get_pattern("Still") == values
    assert len(values) == 12_000


async def test_the_menu_says_how_many_pixels_can_still_be_painted(hass, make_home):
    parts = {"segments": segments(356, 12)}
    home = await make_home(
        ("Desk", "ws2812b", 356, parts), ("Cove", "ws2812b", 260), runtime="small"
    )
    client = home.entry.runtime_data.client
    room = client.snapshot.room
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert 0 < room.painted_pixels < room.pixels
    assert f"add no more than {room.painted_pixels} " in text(menu, "room")
    await client.put_chain({"id": 14, "pixels": 260 + room.painted_pixels})
    await home.rig.client.connect()  # New wiring may restart a board.
    for light in ("light.desk", "light.cove"):
        await home.act("pixelchain.set_gradient", light, colors=[list(RED), list(BLUE)])
    assert {state.effect for state in client.snapshot.lights.values()} == {"picture"}

    await client.put_chain({"id": 14, "pixels": 260 + room.pixels})
    menu = await hass.config_entries.options.async_init(home.entry.entry_id)
    assert "too little memory to paint all pixels" in text(menu, "room")


async def test_a_picture_that_nobody_shows_gives_its_room_to_a_pattern(make_small):
    parts = {"segments": segments(1800, 2)} | UNLIMITED
    home = await make_small(("Roof", "ws2812b", 1800, parts))
    part = "light.roof_part_0"
    await home.act("pixelchain.set_pixels", part, colors=speckled(900), transition=0)
    painted = await until(lambda: home.pixels("Roof")[899][2] and home.pixels("Roof")[:900])
    await home.act("pixelchain.save_pattern", part, name="Mine")
    await home.act("light.turn_on", part, color_temp_kelvin=2700, transition=0)
    await until(lambda: home.pixels("Roof")[0][0] > 0)
    await home.act("light.turn_on", part, effect="Mine", transition=0)
    await until(lambda: home.pixels("Roof")[:900] == painted)


async def test_a_long_chain_is_charged_only_for_what_is_painted(make_small):
    home = await make_small(("Roof", "ws2812b", 2600, UNLIMITED))
    await home.act("pixelchain.set_pixels", "light.roof", start=700, colors=speckled(100))
    await until(
        lambda: [n for n, p in enumerate(home.pixels("Roof")) if any(p)] == [*range(700, 800)]
    )
    before = await home.entry.runtime_data.client.get_picture(1)
    with pytest.raises(HomeAssistantError, match="no room for this picture"):
        await home.act("pixelchain.set_pixels", "light.roof", colors=speckled(2600))
    assert await home.entry.runtime_data.client.get_picture(1) == before


async def test_huge_input_gets_the_error_of_what_is_slightly_too_large(make_small):
    home = await make_small(("Stairs", "ws2812b", 576, {"segments": segments(576, 24)}))
    fill = {"version": 1, "layers": [{"type": "fill"}]}

    def named(**more):
        return lambda size: {"name": "x" * size, **more}

    def defined(field, each):
        return lambda size: {"name": "A", "definition": fill | {field: [each] * size}}

    async def error_of(action, data):
        with pytest.raises(ServiceValidationError) as raised:
            await home.act(f"pixelchain.{action}", "light.stairs", **data)
        return str(raised.value)

    for action, field, most, data in [
        ("set_gradient", "colors", 64, lambda size: {"colors": ["red"] * size}),
        ("save_palette", "colors", 16, lambda size: {"name": "A", "colors": ["red"] * size}),
        ("save_effect", "palette", 16, defined("palette", "red")),
        ("save_effect", "layers", 5, defined("layers", {"type": "fill"})),
        ("save_pattern", "name", 40, named()),
        ("delete_pattern", "name", 40, named()),
        ("save_preset", "name", 40, named()),
        ("save_palette", "name", 40, named(colors="red, blue")),
        ("save_effect", "name", 40, named(definition=fill)),
    ]:
        usual = await error_of(action, data(most + 1))
        assert re.match(rf"Stairs: {field} must .* to {most} ", usual)
        for size in (2 * most, 280, 5000, 20_000):
            assert await error_of(action, data(size)) == usual

    client, name = home.entry.runtime_data.client, "x" * 5000
    for edit in (
        client.put_chain({"id": 1, "name": name}),
        client.put_chain({"id": 1, "segments": [{"name": name, "start": 0, "pixels": 1}]}),
        client.put_config({"chains": [{"name": name}]}),
        client.set_buttons([{"name": name, "pin": 5}]),
        client.put_pattern(name, "RGB", bytes(6)),
    ):
        assert (await refusal(edit)).details.items() >= {"field": "name", "most": 40}.items()
