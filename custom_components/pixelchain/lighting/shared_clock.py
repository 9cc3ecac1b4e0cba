"""Shares a clock between the controllers, so that the same effect runs in step on all of them."""

import asyncio
from contextlib import suppress

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..api import PixelChainError, looks, shared_clock
from ..const import DOMAIN
from ..coordinator import PixelChainConfigEntry


@callback
def async_keep_in_step(hass: HomeAssistant, entry: PixelChainConfigEntry) -> None:
    """Set the controller's clock at each connection, and now and then.

    A controller that is alone is left to its own clock, by which each effect starts at its
    beginning and a change of speed causes no jump.
    """
    coordinator, due = entry.runtime_data, asyncio.Event()
    keeper, seen = shared_clock.ClockKeeper(coordinator.client), coordinator.client.description

    @callback
    def on_update() -> None:
        nonlocal seen
        if seen is not coordinator.client.description:  # Each connection has its own.
            seen = coordinator.client.description
            due.set()

    @callback
    def on_entry(change: ConfigEntryChange, other: ConfigEntry) -> None:
        if other.domain == DOMAIN and (
            change is not ConfigEntryChange.UPDATED or other.disabled_by
        ):
            due.set()

    async def keep() -> None:
        freed = None  # The connection in which it was last told to go by its own clock.
        while True:
            due.clear()
            entries = hass.config_entries.async_entries(
                DOMAIN, include_ignore=False, include_disabled=False
            )
            with suppress(PixelChainError):  # The coordinator tells of an outage.
                if len(entries) > 1 and shared_clock.FEATURE in seen.features:
                    freed = None
                    await keeper.set_clock()
                elif freed is not seen and looks.FEATURE in seen.features:
                    await coordinator.client.share_clock(None)
                    freed = seen
            with suppress(TimeoutError):
                await asyncio.wait_for(due.wait(), shared_clock.INTERVAL_S)

    entry.async_on_unload(coordinator.async_add_listener(on_update))
    entry.async_on_unload(async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, on_entry))
    entry.async_create_background_task(hass, keep(), f"{DOMAIN} clock")
