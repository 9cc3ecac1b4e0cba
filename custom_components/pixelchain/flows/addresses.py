"""Keeps two controllers from getting one address."""

from collections.abc import Container

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_HOST
from homeassistant.core import HomeAssistant

from ..api.fixed_address import host_in
from ..const import DOMAIN
from ..storage.copies import Copies


def holder_of(
    hass: HomeAssistant, copies: Copies, address: str, but_ids: Container[str]
) -> ConfigEntry | None:
    """The controller that has an address, as a fixed one or from the router."""
    for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False):
        board_id = str(entry.unique_id)
        hosts = entry.data[CONF_HOST], host_in(copies.of(board_id).backup.config)
        if board_id not in but_ids and address in hosts:
            return entry
    return None
