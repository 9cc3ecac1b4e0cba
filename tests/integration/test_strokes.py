"""The card's strokes, and undo."""

import random

import pytest

from tests.integration.shelves import LEFT, LIGHTS, RIGHT, SHELF, sent_by, shelf
from tests.rig import BLUE, DARK, GREEN, RED, rounds


class Card:
    def __init__(self, home, socket, light, session="a"):
        self.home, self.socket, self.strokes = home, socket, 0
        self.fields = {"entity_id": light, "session": session}

    async def send(self, command, **fields):
        await self.socket.send_json_auto_id(
            {"type": f"pixelchain/{command}"} | self.fields | fields
        )
        reply = await self.socket.receive_json()
        await self.home.rig.settle()
        return reply.get("result") or reply["error"]

    async def stroke(self, color, *pieces):
        self.strokes += 1
        return [await self.send("paint", stroke=self.strokes, color=color, runs=r) for r in pieces][
            -1
        ]


STARTS = [
    [("light.turn_off", SHELF, {})],
    [("light.turn_on", SHELF, {"color_temp_kelvin": 2000, "brightness": 20})],
    [("light.turn_on", SHELF, {"effect": "Progress", "brightness": 255})],
    [("pixelchain.set_pixels", SHELF, {"colors": [RED, DARK, BLUE], "count": 6})],
    [("light.turn_on", LEFT, {"rgb_color": GREEN}), ("light.turn_off", RIGHT, {})],
]


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("chip", ["sk6812_rgbw", "lc8812wwa", "ws2805"])
async def test_undo_goes_back_through_random_strokes(hass, make_home, hass_ws_client, chip):
    home, socket = await make_home(shelf(chip=chip)), await hass_ws_client(hass)
    dice = random.Random(1)

    def everything():
        return home.pixels("Shelf"), [home.state(light).attributes["effect"] for light in LIGHTS]

    for turn in range(rounds(len(STARTS), 300)):
        for action, light, data in STARTS[turn % len(STARTS)]:
            await home.act(action, light, transition=0, **data)
        light, pixels = dice.choice([(SHELF, 6), (SHELF, 6), (RIGHT, 3)])
        card, seen = Card(home, socket, light, str(turn)), []
        for count in range(1, 4):
            seen.append(everything())
            pieces = [[[dice.randrange(pixels - 1), dice.randint(1, 2)]] for _ in range(2)]
            color = dice.choice(["#ffffff", "#000000", 6500])
            assert await card.stroke(color, *pieces) == {"undoable": count}
        while seen:
            assert await card.send("undo") == {"undoable": len(seen) - 1}
            (shown, effects), (wanted, wanted_effects) = everything(), seen.pop()
            assert effects == wanted_effects
            assert shown == [pytest.approx(pixel, abs=2) for pixel in wanted]  # Read back as sRGB.
        assert await card.send("undo") == {"undoable": 0}


async def test_a_long_light_is_filled_and_restored_in_small_messages(
    hass, make_home, hass_ws_client
):
    home = await make_home(("Eaves", "lc8812b", 1500))
    await home.act("light.turn_on", "light.eaves", brightness=255)
    await home.act("pixelchain.set_pixels", "light.eaves", colors=[RED, GREEN, BLUE], count=1500)
    await home.act("pixelchain.set_gradient", "light.eaves", colors=[RED, BLUE], count=300)
    before, sent = home.pixels("Eaves"), sent_by(home)
    card = Card(home, await hass_ws_client(hass), "light.eaves")
    await card.stroke("lime", [[0, 1500]])
    assert (set(home.pixels("Eaves")), [len(each[2]) for each in sent]) == ({GREEN}, [5])
    await card.send("undo")
    assert home.pixels("Eaves") == [pytest.approx(pixel, abs=3) for pixel in before]
    assert max(len(each[2]) for each in sent) <= 640


async def test_a_bad_stroke_paints_nothing(hass, home, hass_ws_client, hass_admin_user):
    card = Card(home, await hass_ws_client(hass), "light.desk")
    assert "Pixel 6 is past" in (await card.stroke("red", [[0, 1], [5, 2]]))["message"]
    assert "not a color" in (await card.stroke("rod", [[0, 1]]))["message"]
    assert "light.no is not" in (await card.send("undo", entity_id="light.no"))["message"]
    hass_admin_user.mock_policy({"entities": {"entity_ids": {"light.desk": {"read": True}}}})
    assert (await card.stroke("red", [[0, 1]]))["code"] == "unauthorized"
    assert set(home.pixels()) == {DARK}
