"""Serves the dashboard card. Its frames and strokes go over Home Assistant's own WebSocket."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import Any

import probatio as vol
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.loader import async_get_integration
from homeassistant.util.hass_dict import HassKey

from ..api.shapes import MOST_PLACES
from ..const import DOMAIN
from ..errors import shortened
from ..lighting.finding import async_get_lights
from .frames import Frame, async_frame_of
from .strokes import Canvas

FRAME_INTERVAL_S = 0.1
_MOST_RUNS = MOST_PLACES // 2  # Every other pixel of the largest shape.
_PUMPS: HassKey[dict[str, FramePump]] = HassKey(f"{DOMAIN}_frame_pumps")
_STROKES: HassKey[dict[tuple[str, str], tuple[object, Canvas]]] = HassKey(f"{DOMAIN}_strokes")
_PAINTER: dict[Any, Any] = {vol.Required("entity_id"): cv.entity_id, vol.Required("session"): str}
_RUN = vol.ExactSequence([vol.All(int, vol.Range(min=0)), vol.All(int, vol.Range(min=1))])


async def async_setup_card(hass: HomeAssistant) -> None:
    """Register the card, so that no dashboard needs a resource."""
    hass.data[_PUMPS] = {}
    hass.data[_STROKES] = {}
    for command in (subscribe_frames, paint, undo):
        websocket_api.async_register_command(hass, command)
    # The version is in the path, so that browsers drop every cached module after an update.
    url = f"/{DOMAIN}/{(await async_get_integration(hass, DOMAIN)).version}"
    await hass.http.async_register_static_paths(
        [StaticPathConfig(url, str(Path(__file__).parents[1] / "www"))]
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
            frame = await async_frame_of(self._hass, self._entity_id)
            for watcher in self.watchers:
                watcher(frame)
            await asyncio.sleep(FRAME_INTERVAL_S)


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
        error = f"{shortened(entity_id)} is not a PixelChain light"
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


def _strokes_of(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> Canvas:
    """A user's strokes on a light. The card starts a session each time that it starts to paint."""
    entity_id = message["entity_id"]
    if not connection.user.permissions.check_entity(entity_id, POLICY_CONTROL):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_CONTROL)
    lights = async_get_lights(hass, entity_id, connection.context(message))
    # What was saved for Undo is no use after an edit of the chain, or an update of its firmware.
    occasion = (
        message["session"],
        [(e.coordinator.id, e.id, e.chain.settings, e.queue.old) for e in lights],
    )
    key = connection.user.id, entity_id
    kept = hass.data[_STROKES].get(key)
    if kept is None or kept[0] != occasion:
        kept = hass.data[_STROKES][key] = occasion, Canvas(lights)
    kept[1].take(lights)
    return kept[1]


@websocket_api.websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/paint",
        vol.Required("stroke"): int,
        vol.Required("runs"): vol.All([_RUN], vol.Length(min=1, max=_MOST_RUNS)),
        vol.Required("color"): cv.match_all,
        **_PAINTER,
    }
)
@websocket_api.async_response
async def paint(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> None:
    """Paint a piece of a stroke: runs of [start, count] in one colour."""
    strokes = _strokes_of(hass, connection, message)
    await strokes.async_paint(message["stroke"], message["runs"], message["color"])
    connection.send_result(message["id"], {"undoable": len(strokes)})


@websocket_api.websocket_command({vol.Required("type"): f"{DOMAIN}/undo", **_PAINTER})
@websocket_api.async_response
async def undo(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> None:
    """Take back the last stroke."""
    strokes = _strokes_of(hass, connection, message)
    await strokes.async_undo()
    connection.send_result(message["id"], {"undoable": len(strokes)})
