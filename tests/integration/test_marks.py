"""The actions for marks, on shapes and joins, and through an undo and a takeover."""

import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from tests.integration import flows
from tests.integration.test_joins import COVE, cove  # noqa: F401 - a fixture
from tests.integration.test_takeover import new_board
from tests.rig import BLUE, DARK, GREEN, RED, pwm, until

FULL = {"brightness": 255}


async def test_marks_count_row_by_row_and_move_to_a_new_board(hass, make_home, make_rig):
    shape = {"kind": "map", "width": 2, "height": 2, "places": [[1, 1], None, [0, 1], [1, 0]]}
    home = await make_home(("Desk", "lc8812b", 4, {"shape": shape}))
    await home.act("pixelchain.mark", "light.desk", name="All", start=0, count=4, color="blue")
    await home.act("pixelchain.mark", "light.desk", name="Door", start=2, color="red", **FULL)
    shown = [(0, 0, 48), DARK, RED, (0, 0, 48)]
    assert home.pixels() == shown
    state = home.state("light.desk")
    assert state.state == "off"
    door = {"name": "Door", "start": 2, "count": 1, "color": list(RED), "blink": False, **FULL}
    assert state.attributes["marks"][1] == door

    for wrong, words in [
        ({"start": 4}, "past"),
        ({"duration": 86_401}, "86400"),
        ({"color": "nothing"}, "nothing"),
        ({"name": ""}, "name"),
    ]:
        with pytest.raises(ServiceValidationError, match=words):
            await home.act("pixelchain.mark", "light.desk", **door | wrong)
    await home.act("pixelchain.mark", "light.desk", **door | {"name": "Bins", "duration": 86_400})

    pin = home.entry.runtime_data.data.chains[1].pins[0]
    await new_board(home, make_rig)
    result = await flows.submit(hass, await flows.start(hass), host=home.rig.board.address)
    result = await flows.submit(hass, result, set_up=home.entry.unique_id)
    assert result["reason"] == "taken_over"
    await until(lambda: pwm(home.rig.world.wiring.strips[pin]) == shown)
    await home.until_state("light.desk", "off")
    assert [each["name"] for each in home.state("light.desk").attributes["marks"]] == [
        "All",
        "Door",
    ]


async def test_a_joins_mark_crosses_the_seam_and_no_pattern_holds_it(cove):  # noqa: F811
    act, home = cove.act, cove.left
    await act("light.turn_on", COVE, rgb_color=GREEN, transition=0, **FULL)
    await act("pixelchain.mark", COVE, name="Door", start=5, count=3, color="red", **FULL)
    await act("pixelchain.mark", "light.left", name="Door", start=0, color="blue", **FULL)
    await cove.shows([BLUE] + [GREEN] * 4 + [RED] * 3 + [GREEN] * 2)
    assert [each["start"] for each in home.state(COVE).attributes["marks"]] == [5]
    await act("pixelchain.save_pattern", COVE, name="Plain")
    await act("pixelchain.unmark", COVE)
    await cove.shows([BLUE] + [GREEN] * 9)
    await act("pixelchain.unmark", "light.left", name="door")
    await cove.shows([GREEN] * 10)
    assert "marks" not in home.state(COVE).attributes


@pytest.mark.older_firmware
async def test_older_firmware_is_asked_to_update(make_home):
    home = await make_home(("Desk", "lc8812b", 2), release="0.2.0")
    with pytest.raises(HomeAssistantError, match=r"pixelchain\.mark"):
        await home.act("pixelchain.mark", "light.desk", name="Door", start=0, color="red")
