"""Edits of the set-up, a new board, and restarts of either side."""

import asyncio

from homeassistant.helpers import entity_registry as er

from custom_components.pixelchain.api.backup import Backup
from tests.crossings.home_assistant import uploaded
from tests.crossings.machine import step
from tests.crossings.model import CHAIN, COLORS, OUTSIDE, PIXELS, PLACES, PLAIN, Look, require
from tests.crossings.promises import ANY
from tests.crossings.steps.choices import HUES
from tests.crossings.steps.layers import leave_studio
from tests.crossings.world import DATA_PIN, color_field, segment
from tests.integration import flows
from tests.rig import until
from tests.wled import samples

LONGEST_UNSAVED_MS = 301_000


def interrupt(model):
    """An edit. The user has left the studio for the options."""
    require(not model.stream)
    model.trial = frozenset()
    if model.notifications and model.either("an edit ends notifications"):
        model.notifications = ()


def lose_layers(model):
    model.notifications, model.trial = (), frozenset()
    model.stream, model.stream_hidden = None, frozenset()


async def edit(world, choice, which=None, **changes):
    """Go through the options' forms as they are filled in, but for the changes."""
    await leave_studio.act(world)
    result = await world.options(choice)
    while result["type"] == "form":
        assert not result["errors"], result["description_placeholders"]
        schema = result["data_schema"]
        form = flows.suggested(schema) if schema else {}
        fields = {str(key): selector for key, selector in schema.schema.items()} if schema else {}
        form |= {name: value for name, value in changes.items() if name in fields}
        if which and "which" in fields:
            options = fields["which"].config["options"]
            form["which"] = next(each["value"] for each in options if which in each["label"])
        result = await world.submit(result, form)


@step(name=["Rack", "Shelf"])
def rename_chain(model, name):
    interrupt(model)
    # A new segment's entity ids would come from the new name.
    require("middle" in model.looks or name == "Shelf")


@rename_chain.action
async def _(world, name):
    await edit(world, "edit_chain", name=name)
    await edit(world, "edit_chain", name="Shelf")


@step(2)
def reverse_and_back(model):
    """The chain is built anew. Its effects are handed on, and a hidden picture goes to the flash."""
    interrupt(model)


@reverse_and_back.action
async def _(world):
    await leave_studio.act(world)
    client = world.entry.runtime_data.client
    for reverse in (True, False):
        await client.put_chain({"id": min(client.snapshot.chains), "reverse": reverse})


@step(3, shaped=[True, True, False])
def give_shape(model, shaped):
    """A map that leaves each LED in its place, so all that follows goes through a shape's code."""
    require(not model.notifications)
    require(not (shaped and model.looks[OUTSIDE].preset))  # Another direction would end it.
    interrupt(model)


@give_shape.action
async def _(world, shaped):
    await leave_studio.act(world)
    client, places = world.entry.runtime_data.client, [[x, 0] for x in range(PIXELS)]
    shape = {"kind": "map", "width": PIXELS, "height": 1, "places": places} if shaped else None
    await client.put_chain({"id": min(client.snapshot.chains), "shape": shape})
    if shaped:  # The usual way, but as a choice, which each look then has to carry.
        await client.set(min(client.snapshot.chains), direction="right", keep_segments=True)


@step(color=HUES)
def show_text(model, color):
    """Every LED lies in the middle of a plus sign. Once the text is ended, all is as it was."""
    require(not model.notifications and not model.marks)
    interrupt(model)


@show_text.action
async def _(world, color):
    await leave_studio.act(world)
    client = world.entry.runtime_data.client
    chain_id = min(client.snapshot.chains)
    shape = {"kind": "map", "width": 5, "height": 7, "places": [[2, 3]] * PIXELS}
    await client.put_chain({"id": chain_id, "shape": shape})
    await world.call("pixelchain.show_text", text="+", color=color, brightness=255, duration=600)
    await until(lambda: world.look().pixels == [COLORS[color]] * PIXELS)
    await world.call("pixelchain.show_text", text="")
    await client.put_chain({"id": chain_id, "shape": None})


def forget_middle(model):
    if model.picture:
        model.picture = tuple(
            ANY if index in PLACES["middle"] else pixel for index, pixel in enumerate(model.picture)
        )


@step(color=HUES)
def add_middle(model, color):
    """The manual does not say what a new segment shows, so it gets a whole look."""
    require("middle" not in model.looks and not model.notifications)
    interrupt(model)
    model.looks["middle"] = Look(on=True, color=color)
    forget_middle(model)


@add_middle.action
async def _(world, color):
    await edit(world, "add_segment", **segment("middle"))
    registry = er.async_get(world.hass)
    for each in [each for each in registry.entities if "hall_" in each and "middle" in each]:
        registry.async_update_entity(each, new_entity_id=each.replace("hall_", ""))  # Its area.
    await world.hass.async_block_till_done()
    fields = {"effect": "off", "color": color, "brightness": 255, **vars(PLAIN)}
    await world.call("pixelchain.set_effect", "middle", **fields)


@step(color=HUES)
def remove_middle(model, color):
    """Nor does it say what the pixels of a removed one show."""
    require("middle" in model.looks and not model.notifications)
    interrupt(model)
    del model.looks["middle"]
    model.end_effect(OUTSIDE)
    model.change(OUTSIDE, on=True, color=color, brightness=255)
    # Those of the chain name a segment that is gone for good.
    model.scenes = {name: each for name, each in model.scenes.items() if CHAIN not in each.lights}
    model.presets = {
        name: each
        for name, each in model.presets.items()
        if not each.parts or require(all(look.preset != name for look in model.looks.values()))
    }
    forget_middle(model)


@remove_middle.action
async def _(world, color):
    await edit(world, "remove_segment", "Middle")
    await world.call("light.turn_on", effect="Segments", brightness=255, **color_field(color))


@step(what=["chain", "segment"])
def remove_and_undo(model, what):
    require(not model.notifications)
    interrupt(model)


@remove_and_undo.action
async def _(world, what):
    await edit(world, f"remove_{what}", "Right" if what == "segment" else None)
    await edit(world, "undo")
    await world.until_available()


@step(count=[2, 4], zigzag=[False, True])
def split_and_undo(model, count, zigzag):
    """Each part has pixels of a segment, so each makes way for those again."""
    require(not model.notifications)
    interrupt(model)


@split_and_undo.action
async def _(world, **fields):
    await edit(world, "split", name="Stair", **fields)
    await edit(world, "undo")
    await world.until_available()


@step()
def replace_by_hand_and_undo(model):
    """The new chain has the name and the pin of the removed one, and makes way for it."""
    require(not model.notifications)
    interrupt(model)


@replace_by_hand_and_undo.action
async def _(world):
    await edit(world, "remove_chain")
    await edit(world, "add_chain", name="Shelf", data_pin=str(DATA_PIN), no_limit=True)
    await edit(world, "undo")
    await world.until_available()


@step()
def restore_own_backup(model):
    interrupt(model)


@restore_own_backup.action
async def _(world):
    backup = await Backup.fetch(world.rig.client)
    await edit(world, "restore", file=await uploaded(world.hass, backup.to_bytes()))


@step(source=["backup", "wled"])
def restore_another_and_undo(model, source):
    require(not model.notifications)
    interrupt(model)


@restore_another_and_undo.action
async def _(world, source):
    porch = {"name": "Porch", "chip": "ws2812b", "pixels": 5, "data_pin": 16}
    file = flows.backup_of(porch) if source == "backup" else samples.cfg()
    files = {"file": await uploaded(world.hass, samples.encoded(file))}
    if source == "wled":  # With a preset, its own palette and a playlist, which the undo removes.
        look = samples.segment(0, 30, fx=37, col=[[255, 0, 0], [0, 0, 255]])
        saved = samples.presets(look) | {"2": {"n": "From WLED", "playlist": {"ps": [1]}}}
        files["presets"] = await uploaded(world.hass, samples.encoded(saved))
    await edit(world, "from_wled" if source == "wled" else "restore", **files)
    await edit(world, "undo")
    await world.until_available()


@step()
def take_over(model):
    require(not model.stream)
    lose_layers(model)


@take_over.action
async def _(world):
    await leave_studio.act(world)
    await asyncio.sleep(0.3)  # For the copy of the picture.
    old_id = world.entry.unique_id
    await world.rig.power_off()
    await world.until_state("light.shelf", "unavailable")
    await world.new_board(connect=False)
    result = await flows.start(world.hass)
    result = await flows.submit(world.hass, result, host=world.rig.board.address)
    result = await flows.submit(world.hass, result, set_up=old_id)
    assert result.get("reason") == "taken_over", result
    await world.until_available()
    world.rig.client = await world.rig.new_client()


@step()
def reload(model):
    model.trial = frozenset()


@reload.action
async def _(world):
    await leave_studio.act(world)
    assert await world.hass.config_entries.async_reload(world.entry.entry_id)
    await world.until_available()


@step()
def restart_home_assistant(model):
    model.trial = frozenset()
    model.scenes.pop("snapshot", None)


@restart_home_assistant.action
async def _(world):
    await leave_studio.act(world)
    world.notes.pop("snapshot", None)
    await world.start_home_assistant()
    await world.until_available()


@step()
def cut_power(model):
    """It comes five minutes after the last change, by when the board has saved its state."""
    lose_layers(model)


@cut_power.action
async def _(world):
    await leave_studio.act(world)
    world.stop_stream()
    rig = world.rig
    await rig.skip(LONGEST_UNSAVED_MS)
    feeds = rig.world.watchdog_feeds
    await until(lambda: rig.world.watchdog_feeds != feeds)
    await rig.power_off()
    await world.until_state("light.shelf", "unavailable")
    await rig.start()
    await world.until_available()
