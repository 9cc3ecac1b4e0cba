"""Settings that WLED's controllers have, from the form to the LEDs."""

import pytest

from tests.integration import lighting
from tests.integration.flows import accept, reason, suggested
from tests.rig import BLUE, DARK, RED, pwm, until


async def edit(home, **advanced):
    result = await home.options("edit_chain", {})
    values = suggested(result["data_schema"])
    return await home.submit(result, values | {"advanced": values["advanced"] | advanced})


async def test_direction_skipped_leds_and_the_default_transition(make_home):
    home = await make_home(("Desk", "ws2812b", 2))
    await edit(home, reverse=True, skip=1, transition_s=0.25)
    await home.act("light.turn_on", "light.desk", brightness=255, transition=0)
    await home.act("pixelchain.set_pixels", "light.desk", colors=[RED, BLUE], transition=0)
    strip = home.rig.world.wiring.strips[4]
    assert pwm(strip) == [DARK, BLUE, RED]

    settings = home.entry.runtime_data.data.chains[1].settings
    await edit(home)
    assert home.entry.runtime_data.data.chains[1].settings == settings
    assert settings["transition_ms"] == 250
    await edit(home, reverse=False, skip=0, transition_s=0)
    assert not any(map(home.entry.runtime_data.data.chains[1].settings.get, ("reverse", "skip")))


async def test_every_chip_works_with_the_forms_untouched(make_home):
    home = await make_home(("Desk", "ws2812b", 2))
    for chip in home.rig.client.description.chips:
        result = await accept(home, await home.options("edit_chain", {"chip": chip}))
        assert result["type"] == "create_entry", chip
        await until(lambda chip=chip: home.rig.client.snapshot.chains[1].chip.id == chip)


async def test_the_uart_output_until_the_board_has_none_left(make_home):
    home = await make_home(("Desk", "ws2812b", 2), model="ESP32-C3")
    assert (await edit(home, output="uart"))["type"] == "create_entry"
    await home.act("light.turn_on", "light.desk", rgb_color=RED, brightness=255)
    await until(lambda: home.pixels() == [RED] * 2)
    result = await home.options("add_chain", {}, {"advanced": {"output": "uart"}})
    assert reason(result).endswith("No UART is left. This board has 1, so choose another output")


@pytest.mark.parametrize(
    ("order", "chip", "after"),
    [("BRG", "ws2811", "BRG"), ("GRB", "ws2811", "RGB"), ("BRG", "sk6812_rgbw", "GRBW")],
)
async def test_a_byte_order_that_was_chosen_outlasts_a_change_of_chip(
    make_home, order, chip, after
):
    home = await make_home(("Desk", "ws2812b", 6, {"order": order}))
    home.rig.expect_violations = True  # The strip is still the first chip until the frame after.
    await lighting.edit(home, {"chip": chip})
    assert (await lighting.on_board(home))["order"] == after
