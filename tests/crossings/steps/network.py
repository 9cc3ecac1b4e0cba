"""A stream's time-out and a fixed address. Each takes seconds, so only the soak has them."""

import asyncio

from pixelchain_tools.simulator.world import DDP_PORT
from tests import ddp
from tests.crossings.machine import step
from tests.crossings.model import COLORS, PIXELS, require
from tests.crossings.steps.choices import HUES, LIGHTS, perhaps
from tests.crossings.steps.layers import STREAM_SENSOR, leave_studio, stream
from tests.crossings.steps.set_up import interrupt
from tests.crossings.world import color_field
from tests.integration import flows
from tests.rig import rounds

WEIGHT = rounds(0, 1)
PAST_THE_USUAL_TIME_OUT_S = 2.8
STILL = "magenta"
FIXED = {"address": "192.168.1.50", "mask": "255.255.255.0", "gateway": "192.168.1.1"}


async def set_time_out(world, **field):
    result = await world.options("edit_chain", {})
    form = flows.suggested(result["data_schema"])
    form["advanced"].pop("stream_timeout_s", None)
    form["advanced"] |= field
    assert (await world.submit(result, form))["type"] == "create_entry"


@step(WEIGHT, light=LIGHTS, color=perhaps(HUES))
def hold_a_frame_and_end_it(model, light, color):
    """With no time-out, one frame stays until a light is given a colour, or else turned off."""
    require(not (model.notifications or model.marks))
    interrupt(model)
    stream.promise(model, STILL)
    if color:
        model.turn_on(light, color=color)
    else:
        model.turn_off(light)
    stream.promise(model, None)


@hold_a_frame_and_end_it.action
async def _(world, light, color):
    await leave_studio.act(world)
    await set_time_out(world, stream_timeout_s=0)
    ddp.send(world.rig.world.ports[DDP_PORT], ddp.packet(COLORS[STILL] * PIXELS))
    await world.until_state(STREAM_SENSOR, "on")
    await asyncio.sleep(PAST_THE_USUAL_TIME_OUT_S)
    assert set(world.look().pixels) == {COLORS[STILL]}
    if color:
        await world.call("light.turn_on", light, **color_field(color))
    else:
        await world.call("light.turn_off", light)
    await world.until_state(STREAM_SENSOR, "off")
    await set_time_out(world)


@step(WEIGHT)
def fix_address_and_give_it_up(model):
    """The lights carry on throughout."""
    interrupt(model)


@fix_address_and_give_it_up.action
async def _(world):
    await leave_studio.act(world)
    for form in (FIXED, {}):
        await world.options("address", form)
        await world.until_state("light.shelf", "unavailable")
        await world.until_available()
        assert bool(world.rig.board.chip.radio.fixed) == bool(form)
    world.rig.client = await world.rig.new_client()
