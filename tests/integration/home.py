"""Home Assistant, as a user drives it."""

import aiohttp
from homeassistant.const import MAJOR_VERSION, MINOR_VERSION
from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.rig import pwm, until

DOMAIN = "pixelchain"
# Targets can exclude, and the button triggers take events.
HAS_2026_11 = (MAJOR_VERSION, MINOR_VERSION) >= (2026, 11)


async def upload(hass_client, content):
    form = aiohttp.FormData()
    form.add_field("file", content, filename="backup.json")
    reply = await (await hass_client()).post("/api/file_upload", data=form)
    return (await reply.json())["file_id"]


class Home:
    def __init__(self, hass, rig):
        self.hass = hass
        self.rig = rig
        self.entry = None
        self.strips = {}

    async def pair(self):
        data = {"host": "127.0.0.1", "port": self.rig.board.port, "api_key": self.rig.board.key}
        self.entry = MockConfigEntry(
            domain=DOMAIN, title="Board", unique_id=self.rig.world.id, data=data
        )
        self.entry.add_to_hass(self.hass)
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.hass.async_block_till_done()

    async def act(self, action, entity_id=None, **data):
        target = {"entity_id": entity_id} if entity_id else {}
        await self.hass.services.async_call(*action.split("."), data | target, blocking=True)
        await self.rig.settle()

    def state(self, entity_id):
        return self.hass.states.get(entity_id)

    async def until_state(self, entity_id, wanted, timeout=15):
        await until(lambda: (state := self.state(entity_id)) and state.state == wanted, timeout)

    def pixels(self, name="Desk"):
        return pwm(self.strips[name])

    def issues(self):
        issues = ir.async_get(self.hass).issues.values()
        return {issue.translation_key: issue for issue in issues if issue.domain == DOMAIN}

    async def options(self, choice, *forms):
        """Pick from the options' menu, then submit each form."""
        result = await self.hass.config_entries.options.async_init(self.entry.entry_id)
        return await self.submit(result, {"next_step_id": choice}, *forms)

    async def submit(self, result, *forms):
        for form in forms:
            result = await self.hass.config_entries.options.async_configure(result["flow_id"], form)
        await self.hass.async_block_till_done()
        return result
