"""Serves the dashboard card, and sends it frames over Home Assistant's own WebSocket."""

import asyncio
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from typing import Any

import probatio as vol
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.components.light import DATA_COMPONENT
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.loader import async_get_integration
from homeassistant.util.hass_dict import HassKey

from .api import PixelChainError
from .const import DOMAIN
from .light import PixelChainLight

FRAME_INTERVAL_S = 0.1
_PUMPS: HassKey[dict[str, FramePump]] = HassKey(f"{DOMAIN}_frame_pumps")

type Frame = dict[str, Any]


async def async_setup_card(hass: HomeAssistant) -> None:
    """Register the card, so that no dashboard needs a resource."""
    hass.data[_PUMPS] = {}
    websocket_api.async_register_command(hass, subscribe_frames)
    # The version is in the path, so that browsers drop every cached module after an update.
    url = f"/{DOMAIN}/{(await async_get_integration(hass, DOMAIN)).version}"
    await hass.http.async_register_static_paths(
        [StaticPathConfig(url, str(Path(__file__).parent / "www"))]
    )
    add_extra_js_url(hass, f"{url}/card.js")


class FramePump:
    """Asks for one light's frames while anyone watches, however many do."""

    def __init__(self, hass: HomeAssistant, entity_id: str) -> None:
        """Start asking."""
        self.watchers: list[Callable[[Frame], None]] = []
        self._hass = hass
        self._entity_id = entity_id
        self.task = hass.async_create_background_task(self._run(), DOMAIN, eager_start=False)

    async def _run(self) -> None:
        while True:
            frame = await self._fetch()
            for watcher in self.watchers:
                watcher(frame)
            await asyncio.sleep(FRAME_INTERVAL_S)

    async def _fetch(self) -> Frame:
        # Looked up each time, because a reload replaces the entity.
        light = self._hass.data[DATA_COMPONENT].get_entity(self._entity_id)
        if not isinstance(light, PixelChainLight) or not light.available:
            return {"available": False}
        try:
            data = await light.coordinator.client.preview(light.light_id, light.place.pixels)
        except PixelChainError:
            return {"available": False}
        emitters = light.chain.chip.emitters
        return {"available": True, "emitters": emitters, "data": b64encode(data).decode()}


@websocket_api.websocket_command(
    {vol.Required("type"): f"{DOMAIN}/subscribe_frames", vol.Required("entity_id"): cv.entity_id}
)
@callback
def subscribe_frames(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> None:
    """Send a light's picture whenever it has changed."""
    entity_id = message["entity_id"]

    def allowed() -> bool:
        return bool(connection.user.permissions.check_entity(entity_id, POLICY_READ))

    if not allowed():
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    entity = er.async_get(hass).async_get(entity_id)
    if not entity or (entity.platform, entity.domain) != (DOMAIN, "light"):
        error = f"{entity_id} is not a PixelChain light"
        connection.send_error(message["id"], websocket_api.ERR_NOT_FOUND, error)
        return
    last: Frame | None = None

    def watch(frame: Frame) -> None:
        nonlocal last
        if frame != last and allowed():
            last = frame
            connection.send_event(message["id"], frame)

    pumps = hass.data[_PUMPS]
    pump = pumps[entity_id] = pumps.get(entity_id) or FramePump(hass, entity_id)

    @callback
    def unsubscribe() -> None:
        pump.watchers.remove(watch)
        if not pump.watchers:
            pumps.pop(entity_id).task.cancel()

    pump.watchers.append(watch)
    connection.subscriptions[message["id"]] = unsubscribe
    connection.send_result(message["id"])
