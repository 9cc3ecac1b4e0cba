"""What is done to a join and to its twin alike. Each step gets the world and a choice function."""

import asyncio

from tests.crossings.model import COLORS
from tests.crossings.steps.choices import HUES
from tests.crossings.steps.set_up import edit
from tests.crossings.twins import JOIN, TWIN
from tests.integration import flows
from tests.rig import until

STEPS = []
BRIGHTNESSES = (128, 200, 255)


def step(weight=1):
    def declare(function):
        STEPS.extend([function] * weight)
        return function

    return declare


def is_on(world):
    return world.state(f"light.{TWIN}").state == "on"


@step(2)
async def turn_on(world, choose):
    await world.both("light.turn_on", brightness=choose([None, *BRIGHTNESSES]))


@step()
async def turn_off(world, choose):
    await world.both("light.turn_off")


@step(2)
async def color(world, choose):
    await world.both("light.turn_on", rgb_color=COLORS[choose(HUES)])


@step(4)
async def effect(world, choose):
    """Only effects that stand still, since two boards' frames are not of one moment."""
    listed = world.state(f"light.{TWIN}").attributes["effect_list"]
    own = [name.replace(TWIN, "{}") for name in listed if name.startswith(TWIN)]
    await world.both("light.turn_on", effect=choose(["off", "Progress", "Progress", *own]))


@step()
async def playlist(world, choose):
    steps = [{"effect": "Progress", "duration": 0.3}] * 2
    await world.both("pixelchain.save_playlist", name="Medley", steps=steps)
    await world.both("light.turn_on", effect="Medley")


@step()
async def dim(world, choose):
    """From so near an end that no `stop` is needed."""
    direction, near, end = choose([("up", 250, 255), ("down", 5, 1)])
    await world.both("light.turn_on", brightness=near, transition=0)
    await world.both("pixelchain.dim", direction=direction)
    await until(lambda: world.state(f"light.{JOIN}").attributes["brightness"] == end)
    await world.both("light.turn_on", brightness=200)


@step(2)
async def tune(world, choose):
    await world.both("number.set_value", "number.{}_effect_intensity", value=choose([30, 70, 90]))


@step()
async def tune_for_now(world, choose):
    await world.both("pixelchain.set_effect", intensity=choose([20, 60]), temporary=True)


@step(2)
async def paint(world, choose):
    start = choose(range(world.pixels_in_all - 4))
    colors = [choose(HUES), choose(HUES)]
    await world.both("pixelchain.set_pixels", colors=colors, start=start, count=choose([1, 4]))


@step()
async def gradient(world, choose):
    await world.both("pixelchain.set_gradient", colors=[choose(HUES), choose(HUES)])


@step(2)
async def stroke_and_maybe_undo(world, choose):
    stroke = {"runs": [[choose(range(8)), 4]], "color": choose(HUES), "stroke": 0}
    undo, session = choose([True, False]), str(next(world.sessions))
    for light in (TWIN, JOIN):
        painter = {"entity_id": f"light.{light}", "session": session}
        await world.ask("pixelchain/paint", **painter, **stroke)
        if undo:
            await world.ask("pixelchain/undo", **painter)


@step()
async def notify(world, choose):
    shown = {"effect": "Progress", "intensity": 70, "color": choose(HUES), "duration": 600}
    await world.both("pixelchain.notify", **shown)


@step()
async def show_text(world, choose):
    """It stays while other steps are taken."""
    if world.rows > 1:
        await world.both("pixelchain.show_text", text="42", color=choose(HUES), duration=600)


@step(2)
async def mark(world, choose):
    """It stays while other steps are taken."""
    place = {"start": choose(range(world.pixels_in_all - 4)), "count": choose([1, 4])}
    await world.both("pixelchain.mark", name=choose(["Door", "Post"]), color=choose(HUES), **place)


@step()
async def unmark(world, choose=None):
    await world.both("pixelchain.unmark", name=choose and choose(["Door", None]))


@step(3)
async def end_layers(world, choose=None):
    await world.both("pixelchain.notify", duration=0)
    if world.rows > 1:
        await world.both("pixelchain.show_text", text="")


@step()
async def wipe(world, choose):
    await world.both("pixelchain.wipe", state=choose([True, False]), transition=0.05)


@step()
async def save_pattern(world, choose):
    """A join then shows it, so the twin is told to."""
    if is_on(world):
        await world.both("pixelchain.save_pattern", name="{} flag")
        await world.call("light.turn_on", None, entity_id=f"light.{TWIN}", effect=f"{TWIN} flag")


@step()
async def save_preset(world, choose):
    await world.both("pixelchain.save_preset", name="{} mood")


@step(3)
async def scene(world, choose):
    if world.state("scene.both") and choose([True, True, False]):
        await world.call("scene.turn_on", None, entity_id="scene.both")
    else:
        lights = [f"light.{TWIN}", f"light.{JOIN}"]
        await world.call("scene.create", None, scene_id="both", snapshot_entities=lights)


async def start_afresh(world, choose):
    fields = {"rgb_color": COLORS[choose(HUES)], "brightness": choose(BRIGHTNESSES)}
    await world.both("light.turn_on", effect="Progress", **fields)
    await tune(world, choose)


@step()
async def command_a_member_and_then_the_join(world, choose):
    member = choose(["light.left", "light.right_arm"])
    await world.call("light.turn_on", None, entity_id=member, effect="Fire", brightness=30)
    await start_afresh(world, choose)


@step()
async def make_again(world, choose):
    """A scene holds each board's picture as it lay then, so it goes."""
    await end_layers(world)
    await unmark(world)
    if world.state("scene.both"):
        await world.call("scene.delete", None, entity_id="scene.both")
    if choose([True, False]):
        await world.remove_join()
    world.reverse = choose([True, False])
    await world.put_join()
    await start_afresh(world, choose)


@step()
async def restart(world, choose):
    await end_layers(world)
    if board := choose([None, 1, 2]):
        await world.boards[board - 1].rig.restart()
    await world.start_home_assistant()
    await world.until_available()


@step()
async def remove_a_member_and_undo(world, choose):
    await end_layers(world)
    world.turn_to(1)
    await edit(world, choose(["remove_chain", "remove_segment"]))
    await edit(world, "undo")
    await world.until_available()


@step()
async def take_over(world, choose):
    """A new board takes the place of the one that has Right."""
    await end_layers(world)
    await asyncio.sleep(0.3)  # For the copy of the picture.
    world.turn_to(1)
    board, old_id = world.boards[1], world.entry.unique_id
    [chain] = board.rig.client.snapshot.chains.values()
    await board.rig.power_off()
    await world.until_state("light.right_arm", "unavailable")
    await world.new_board(connect=False)
    result = await flows.start(world.hass)
    result = await flows.submit(world.hass, result, host=world.rig.board.address)
    result = await flows.submit(world.hass, result, set_up=old_id)
    assert result.get("reason") == "taken_over", result
    await world.until_available()
    world.rig.client = await world.rig.new_client()
    board.rig, board.strips["Right"] = world.rig, world.rig.world.wiring.strips[chain.pins[0]]
