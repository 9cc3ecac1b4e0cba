"""A Home Assistant and a board with one chain, reached only as a user reaches them."""

import asyncio
import itertools
import json
from contextlib import AsyncExitStack
from dataclasses import dataclass

from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from pixelchain_tools.simulator.world import DDP_PORT
from tests import ddp
from tests.crossings.home_assistant import administrators_socket, running
from tests.crossings.model import (
    CHAIN,
    COLORS,
    OUTSIDE,
    OWN,
    OWN_PALETTES,
    PIXELS,
    PLACES,
    Look,
    Model,
    Preset,
    Tuning,
)
from tests.integration.home import DOMAIN, Home
from tests.integration.shelves import add_groups
from tests.rig import pwm, until

DATA_PIN = 4
SWITCH_PINS = {CHAIN: 26, "left": 27}
MOODS_PIN = 32  # A button whose hold chooses a preset.
GROUPS = {"sides": ["left", "right"], "everything": ["right", CHAIN, "left"]}
TUNING_ENTITIES = {
    "palette": "select.{}_palette",
    "speed": "number.{}_effect_speed",
    "intensity": "number.{}_effect_intensity",
}
EVENING = {"palette": "Blues", "speed": 20, "intensity": 80}


def entity_id(light, form="light.{}"):
    return form.format(light if light in (CHAIN, *GROUPS) else f"{CHAIN}_{light}")


def segment(name):
    places = PLACES[name]
    fields = {"start": min(places), "pixels": len(places), "reverse": places.step < 0}
    return {"name": name.title(), **fields}


def definition(effect):
    layer = (
        {"type": "front", "position": {"follow": effect.bar}} if effect.bar else {"type": "fill"}
    )
    fields = {"palette": [effect.palette] * 2, "duration": 14_400 * effect.once}
    return {"version": 1, "layers": [layer], **fields}


def color_field(color):
    """As `light.turn_on` takes it."""
    return {"color_temp_kelvin": color} if isinstance(color, int) else {"rgb_color": COLORS[color]}


@dataclass
class Seen:
    pixels: list
    states: dict
    error: str | None


class World(Home):
    def __init__(self, folder, make_rig):
        super().__init__(None, None)
        self._folder, self._make_rig = folder, make_rig
        self._running = AsyncExitStack()
        self._socket = self._sender = None
        self._message_ids = itertools.count(1)
        self.stored_scenes = {}
        self.notes = {}  # What one step keeps for a later one.

    async def start_home_assistant(self):
        await self._running.aclose()
        self.hass = await self._running.enter_async_context(running(self._folder))
        self.entry = next(iter(self.hass.config_entries.async_entries(DOMAIN)), None)
        self._socket = None
        await add_groups(self.hass, **{n: map(entity_id, lights) for n, lights in GROUPS.items()})
        await self.store_scenes()

    async def new_board(self, **settings):
        self.rig = await self._make_rig(start=False)
        self.rig.bend_time()
        await self.rig.start(**settings)

    async def open(self, covered):
        """Set everything up, and return the model of it."""
        await self.new_board()
        names = ["left", "right"] + ["middle"] * covered
        # The short default transition takes the place of an effect's cross-fade.
        settings = {"ddp": True, "stream_full_brightness": True, "transition_ms": 10}
        if "light" in self.rig.client.description.features:
            settings["dimming"] = "uniform"
        segments = [segment(name) for name in names]
        chain, _ = await self.rig.add(
            "ws2812b", PIXELS, name="Shelf", data_pin=DATA_PIN, segments=segments, **settings
        )
        switches = [
            {"name": name, "pin": pin, "kind": "switch", "light": chain + index}
            for index, (name, pin) in enumerate(SWITCH_PINS.items())
        ]
        moods = {"name": "Moods", "pin": MOODS_PIN, "light": chain, "hold": {"preset": "Evening"}}
        switches += [moods] * self.rig.client.has("button_presets")
        await self.rig.client.request("set_buttons", buttons=switches)
        await self.start_home_assistant()
        await self.pair()
        self.hass.config_entries.async_update_entry(self.entry, title="Hall board")  # To store it.
        ar.async_get(self.hass).async_create("Hall")
        device = er.async_get(self.hass).async_get(entity_id(CHAIN)).device_id
        dr.async_get(self.hass).async_update_device(device, area_id="hall")

        for name, effect in OWN.items():
            await self.call("pixelchain.save_effect", name=name, definition=definition(effect))
        for name, color in OWN_PALETTES.items():
            await self.call("pixelchain.save_palette", name=name, colors=[color] * 2)
        fields = {"effect": "Progress", "color": "yellow", "brightness": 204}
        await self.call("pixelchain.save_preset", name="Evening", **fields, **EVENING)
        await self.call("light.turn_on", brightness=255, **color_field("white"))
        return Model(
            looks=dict.fromkeys([OUTSIDE, *names], Look(on=True)),
            presets={"Evening": Preset.of(Tuning(**EVENING), **fields)},
        )

    async def close(self):
        self.stop_stream()
        await self._running.aclose()
        await self.rig.power_off()

    async def call(self, action, target=CHAIN, **data):
        """`target` is a light, a group, "area" or None. Fields that are None are left out."""
        data = {name: value for name, value in data.items() if value is not None}
        if target:
            data |= {"area_id": "hall"} if target == "area" else {"entity_id": entity_id(target)}
        await self.hass.services.async_call(*action.split("."), data, blocking=True)
        await self.hass.async_block_till_done()

    async def ask(self, command, **fields):
        """A WebSocket command, as the card and the studio send them."""
        if not self._socket:
            self._socket = await self._running.enter_async_context(administrators_socket(self.hass))
        await self._socket.send_json({"type": command, "id": next(self._message_ids), **fields})
        while (reply := await self._socket.receive_json())["type"] != "result":
            pass
        assert reply["success"], reply["error"]
        return reply

    async def store_scenes(self):
        scenes = [{"id": n, "name": n, "entities": e} for n, e in self.stored_scenes.items()]
        (self._folder / "scenes.yaml").write_text(json.dumps(scenes))
        await self.call("scene.reload", None)

    def start_stream(self, color):
        async def send():
            while True:
                ddp.send(self.rig.world.ports[DDP_PORT], ddp.packet(COLORS[color] * PIXELS))
                await asyncio.sleep(0.05)

        self.stop_stream()
        self._sender = asyncio.create_task(send())

    def stop_stream(self):
        if self._sender:
            self._sender.cancel()

    async def until_available(self):
        await until(lambda: self.look().states.get((CHAIN, "state")) in ("on", "off"), 30)
        await self.hass.async_block_till_done()

    def look(self, error=None):
        states = {}
        for light in set(PLACES) - {OUTSIDE}:
            if not (state := self.state(entity_id(light))):
                continue
            attributes = state.attributes
            effect = attributes.get("effect") or ""
            states |= {
                (light, "state"): state.state,
                (light, "brightness"): attributes.get("brightness"),
                (light, "color"): attributes.get("color_temp_kelvin")
                or attributes.get("rgb_color"),
                (light, "effect"): "Segments" if effect.startswith("Segments") else effect,
            }
            for field, form in TUNING_ENTITIES.items():
                value = getattr(self.state(entity_id(light, form)), "state", "")
                states[light, field] = int(value) if value.isdigit() else value
        return Seen(pwm(self.rig.world.wiring.strips[DATA_PIN]), states, error)
