"""Tells the card which patterns a light's controller has, or any of a join's."""

from typing import Any

import probatio as vol
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.components import websocket_api
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN
from ..lighting.effect_names import spelt_as
from ..lighting.finding import async_get_lights


@callback
def async_setup_patterns_api(hass: HomeAssistant) -> None:
    """Register the command."""
    websocket_api.async_register_command(hass, list_patterns)


@websocket_api.websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/patterns",
        vol.Required("entity_id"): cv.entity_id,
        vol.Optional("name", default=""): str,
    }
)
@callback
def list_patterns(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> None:
    """All of their names, and the pattern that has `name` already, in whatever spelling."""
    entity_id = message["entity_id"]
    if not connection.user.permissions.check_entity(entity_id, POLICY_CONTROL):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_CONTROL)
    try:
        lights = async_get_lights(hass, entity_id)
    except HomeAssistantError as error:
        # Not raised, which Home Assistant would log: the card asks whenever the light changes.
        connection.send_error(message["id"], websocket_api.ERR_NOT_FOUND, str(error))
        return
    patterns = {name: leds for each in lights for name, leds in each.snapshot.patterns.items()}
    taken = None
    if message["name"] and (name := spelt_as(message["name"], patterns)):
        taken = {"name": name, "same_leds": patterns[name] == lights[0].chain.chip.emitters}
    names = sorted(patterns, key=str.casefold)
    connection.send_result(message["id"], {"names": names, "taken": taken})
