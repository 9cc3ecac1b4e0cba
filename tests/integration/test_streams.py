"""Streams, from the chain's form to the LEDs, and what Home Assistant says when nothing shows."""

from pixelchain_tools.simulator.world import DDP_PORT, E131_PORT
from tests import ddp, dmx
from tests.integration.test_settings import edit
from tests.rig import BLUE, RED, until

SENSOR = "sensor.board_ignored_stream"


async def hear(home, port, packet):
    ddp.send(home.rig.world.ports[port], packet)
    await home.rig.settle()
    await home.entry.runtime_data.status.async_refresh()
    return home.state(SENSOR).state


async def test_a_repair_says_what_to_set_and_goes_once_the_stream_shows(make_home):
    home = await make_home(("Desk", "ws2812b", 1))
    await home.act("light.turn_on", "light.desk", brightness=10)
    await edit(home, ddp=True, e131=True, stream_full_brightness=True)

    assert await hear(home, E131_PORT, dmx.e131(7, bytes(RED))) == "universe"
    told = home.issues()["stream_universe"].translation_placeholders
    assert told["heard"] == "7"
    await edit(home, universe=7, stream_channels=4, universe_channels=512)
    assert await hear(home, E131_PORT, dmx.e131(7, bytes(RED))) == "none"
    await until(lambda: home.pixels() == [RED])
    await home.until_state("binary_sensor.desk_stream", "on")
    assert home.issues() == {}

    await edit(home, e131=False)
    kept_numbers = ddp.packet(bytes(BLUE), 3600, kind=1)
    assert await hear(home, DDP_PORT, kept_numbers) == "offset"
    assert home.issues()["stream_offset"].translation_placeholders["heard"] == "3600"
    await edit(home, stream_offset=3600)
    assert await hear(home, DDP_PORT, kept_numbers) == "none"
    await until(lambda: home.pixels() == [BLUE])
    await home.act("light.turn_off", "light.desk")
    assert await hear(home, DDP_PORT, kept_numbers) == "light_off"
    assert home.issues() == {}


async def test_a_number_that_is_cleared_is_unset(make_home):
    numbers = {"stream_offset": 0, "stream_channels": 3, "universe_channels": 510}
    home = await make_home(("Desk", "ws2812b", 1, numbers))
    await edit(home)
    assert numbers.items() <= home.entry.runtime_data.data.chains[1].settings.items()
    result = await home.options("edit_chain", {})
    await home.submit(result, {"data_pin": "4", "advanced": {}})
    assert not set(numbers) & set(home.entry.runtime_data.data.chains[1].settings)
