"""An entity id never passes to other LEDs, whatever is added, removed, undone or restored."""

import random

import pytest
from homeassistant.helpers import entity_registry as er

from custom_components.pixelchain.api.backup import Backup
from custom_components.pixelchain.registry.devices import light_id_of
from tests.integration.flows import accept, backup_of, copy_of, offer_backup, submit
from tests.rig import rounds

# Few of each, so that names, pins and ids keep meeting in new ways.
NAMES, PINS, PARTS, STARTS = ("Desk", "Shelf", "Bar"), (4, 13, 14), ("Left", "Right"), (0, 2)


class Household:
    def __init__(self, home, make_rig, hass_client, seed):
        self.home, self.make_rig, self.hass_client = home, make_rig, hass_client
        self.random = random.Random(seed)
        self.files = []

    @property
    def places(self):
        return self.home.entry.runtime_data.places

    def leds(self):
        """For each entity of a light: the pin, and where its segment starts."""
        found = {}
        for entity in er.async_get(self.home.hass).entities.values():
            if light_id := light_id_of(entity.unique_id):
                chain, place = self.places[light_id]
                found[entity.entity_id] = (chain.pins[0], None if place is chain else place.start)
        return found

    def pick(self, segments):
        ids = [i for i, (chain, place) in self.places.items() if (place is not chain) == segments]
        return str(self.random.choice(ids)) if ids else None

    async def add(self):
        if free := sorted(set(PINS) - {chain.pins[0] for chain, _ in self.places.values()}):
            basics = {"name": self.random.choice(NAMES), "pixels": 4}
            wiring = {"data_pin": str(self.random.choice(free)), "advanced": {}}
            await self.home.options("add_chain", basics, wiring)

    async def divide(self):
        if not self.places:
            return
        result = await self.home.options("add_segment")
        if result.get("step_id") == "add_segment":
            result = await self.home.submit(result, {})
        if result["type"] == "form":
            part = {"name": self.random.choice(PARTS), "start": self.random.choice(STARTS)}
            await self.home.submit(result, part | {"pixels": 2})

    async def remove(self):
        segments = self.random.random() < 0.4
        if which := self.pick(segments):
            before = self.leds()
            choice = "remove_segment" if segments else "remove_chain"
            await self.home.options(choice, {"which": which}, {})
            assert len(self.leds()) < len(before)
            await self.regret(before)

    async def regret(self, before):
        if self.leds() != before and before and self.random.random() < 0.3:
            await accept(self.home, await self.home.options("undo"))
            assert self.leds() == before

    async def undo(self):
        if undos := copy_of(self.home).undos:
            which = [{"which": str(self.random.randrange(len(undos)))}] if undos[1:] else []
            assert (await self.home.options("undo", *which, {}))["type"] == "create_entry"

    async def back_up(self):
        self.files.append((await Backup.fetch(self.home.entry.runtime_data.client)).to_bytes())

    def foreign_backup(self):
        sample, ids = self.random.sample, iter(self.random.sample(range(1, 10), 9))
        chains = []
        for name, pin in zip(
            sample(NAMES, self.random.randint(1, 3)), sample(PINS, 3), strict=False
        ):
            parts = zip(sample(PARTS, self.random.randint(0, 2)), sample(STARTS, 2), strict=False)
            segments = [{"id": next(ids), "name": n, "start": s, "pixels": 2} for n, s in parts]
            chain = {"id": next(ids), "name": name, "chip": "ws2812b", "pixels": 4}
            chains.append(chain | {"data_pin": pin, "segments": segments})
        return backup_of(*chains)

    async def restore(self):
        before = self.leds()
        file = self.random.choice([self.foreign_backup(), *self.files[-2:]])
        result = await accept(self.home, await offer_backup(self.home, self.hass_client, file))
        assert result["type"] == "create_entry"
        await self.regret(before)

    async def reload(self):
        assert await self.home.hass.config_entries.async_reload(self.home.entry.entry_id)

    async def replace(self):
        home, before = self.home, self.leds()
        await home.rig.power_off()
        home.rig = await self.make_rig(connect=False)
        result = await home.entry.start_reconfigure_flow(home.hass)
        result = await submit(home.hass, result, host=home.rig.board.address)
        assert (await submit(home.hass, result))["reason"] == "taken_over"
        assert self.leds() == before


@pytest.mark.parametrize("seed", range(rounds(2, 25)))
async def test_an_entity_id_never_passes_to_other_leds(
    hass, make_home, make_rig, hass_client, seed
):
    house = Household(await make_home(), make_rig, hass_client, seed)
    deeds = [house.add, house.divide, house.remove, house.undo, house.restore] * 7
    deeds += [house.back_up] * 3 + [house.reload, house.replace]
    house.random.shuffle(deeds)
    owners = {}
    for deed in deeds:
        await deed()
        for entity_id, leds in house.leds().items():
            assert owners.setdefault(entity_id, leds) == leds, (deed.__name__, entity_id)
        states = [state.state for state in hass.states.async_all("light")]
        assert len(states) == len(house.places)
        assert set(states) <= {"on", "off"}
    assert len(set(owners.values())) > 3
