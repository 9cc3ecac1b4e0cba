"""Tells the card which patterns a light's controller has."""

from typing import Any

import probatio as vol
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.components import websocket_api
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN
from ..errors import invalid
from ..lighting.effect_names import spelt_as
from ..lighting.finding import async_find_light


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
    if (light := async_find_light(hass, entity_id)) is None:
        # Not raised, which Home Assistant would log: the card asks whenever the light changes.
        error = invalid("light_unavailable", entity_id=entity_id)
        connection.send_error(message["id"], websocket_api.ERR_NOT_FOUND, str(error))
        return
    patterns, taken = light.snapshot.patterns, None
    if message["name"] and (name := spelt_as(message["name"], patterns)):
        taken = {"name": name, "same_leds": patterns[name] == light.chain.chip.emitters}
    names = sorted(patterns, key=str.casefold)
    connection.send_result(message["id"], {"names": names, "taken": taken})
