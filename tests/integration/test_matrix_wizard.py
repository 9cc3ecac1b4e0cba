"""The guided step finds a matrix's wiring from what a user sees on the panel."""

from tests.integration.flows import suggested
from tests.rig import BLUE, DARK, GREEN, RED, until

START = {"next_step_id": "matrix_corner"}
# The LED at each place of a panel, row by row, counted from where the data comes in.
PANELS = [
    [[0, 1, 2], [5, 4, 3]],
    [[5, 3, 1], [4, 2, 0]],
    [[4, 5], [2, 3], [0, 1]],
    [[5, 0], [4, 1], [3, 2]],
]


async def lit_places(home, panel):
    await home.rig.settle()
    pixels = home.pixels()
    return {(x, y) for y, row in enumerate(panel) for x, led in enumerate(row) if any(pixels[led])}


async def test_what_is_seen_puts_a_picture_upright(home):
    picture = [RED, GREEN, BLUE, DARK, RED, RED]
    for number, panel in enumerate(PANELS):
        await home.entry.runtime_data.client.put_chain({"id": 1, "reverse": number > 1})
        result = await home.options("shape", START)
        ((x, y),) = await lit_places(home, panel)
        corner = f"{'bottom' if y else 'top'}_{'right' if x else 'left'}"
        result = await home.submit(result, {"seen": corner})
        ((next_x, _),) = await lit_places(home, panel) - {(x, y)}
        columns = next_x == x
        result = await home.submit(result, {"seen": "columns" if columns else "rows"})
        result = await home.submit(result, {"seen": str(len(panel if columns else panel[0]))})
        ((next_x, next_y),) = await lit_places(home, panel) - {(x, y)}
        beside = abs(next_x - x) + abs(next_y - y) == 1
        result = await home.submit(result, {"seen": "same_end" if beside else "other_end"})
        assert result["step_id"] == "shape_matrix"
        assert not await lit_places(home, panel)
        await home.submit(result, suggested(result["data_schema"]))
        await home.act("light.turn_on", "light.desk", brightness=255, transition=0)
        await home.act("pixelchain.set_pixels", "light.desk", colors=picture, transition=0)
        assert [home.pixels()[led] for row in panel for led in row] == picture
        await home.act("light.turn_off", "light.desk", transition=0)


async def test_giving_up_brings_the_light_back(hass, home):
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255)
    result = await home.options("shape", START)
    assert await lit_places(home, PANELS[0]) == {(0, 0)}
    hass.config_entries.options.async_abort(result["flow_id"])
    await until(lambda: home.pixels() == [RED] * 6)
    assert (await home.options("shape", START, {"seen": "nothing"}))["reason"] == "no_corner_lit"
    await until(lambda: home.pixels() == [RED] * 6)
    await home.entry.runtime_data.client.put_chain({"id": 1, "pixels": 5})
    assert (await home.options("shape", START))["reason"] == "no_matrix"
