"""Copies each chain's picture once it stands still, so that a scene outlasts further painting."""

import asyncio
from collections.abc import Container, Mapping
from contextlib import suppress
from typing import Any

from homeassistant.const import ATTR_DOMAIN, ATTR_SERVICE, EVENT_CALL_SERVICE, Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError

from ..api import Chain
from ..compat.home_assistant import async_states_of_scenes
from ..const import DOMAIN
from ..coordinator import PixelChainConfigEntry
from .chain_queue import async_queue_of
from .scene_looks import ATTR_LOOK, SavedLook, members_in

STILL_S = 2.0


def _in_scenes(hass: HomeAssistant) -> Container[int]:
    """The stamps that scenes name. While that cannot be known, all of them."""
    ids = hass.states.async_entity_ids(Platform.SCENE)
    if not hass.is_running or (scenes := async_states_of_scenes(hass, ids)) is None:
        return range(1 << 30)
    held = [state.attributes.get(ATTR_LOOK) for each in scenes for state in each.values()]
    saved = [SavedLook.from_attribute(each) for look in held for each in members_in(look) or [look]]
    return {each.picture for each in saved if each and each.picture is not None}


@callback
def async_keep_pictures(hass: HomeAssistant, entry: PixelChainConfigEntry) -> None:
    """A scene that is being made does not wait: its fetch goes ahead of whatever is painted next."""
    coordinator = entry.runtime_data
    looks, timer = coordinator.keeper.copies.looks, None
    awaited: dict[int, int | None] = {}

    def unkept() -> list[Chain]:
        snapshot = coordinator.data
        running = [(c, s) for c in snapshot.chains.values() if (s := snapshot.lights.get(c.id))]
        return [c for c, s in running if s.picture is not None and not looks.picture(c, s.picture)]

    async def fetch(chain: Chain) -> None:
        with suppress(HomeAssistantError):  # The next update asks again.
            async with async_queue_of(coordinator, chain.id).turn():
                if chain in unkept() and (values := await coordinator.client.get_picture(chain.id)):
                    looks.async_keep_picture(chain, values, _in_scenes(hass))
        awaited.clear()

    @callback
    def fetch_now(_: Event | None = None) -> None:
        for chain in unkept():
            entry.async_create_background_task(hass, fetch(chain), f"{DOMAIN} picture")

    @callback
    def stop() -> None:
        if isinstance(timer, asyncio.TimerHandle):
            timer.cancel()

    @callback
    def on_update() -> None:
        nonlocal timer, awaited
        stamps = {chain.id: coordinator.data.lights[chain.id].picture for chain in unkept()}
        if stamps and stamps != awaited:
            stop()
            timer, awaited = hass.loop.call_later(STILL_S, fetch_now), stamps

    @callback
    def makes_a_scene(call: Mapping[str, Any]) -> bool:
        return call[ATTR_DOMAIN] == Platform.SCENE and call[ATTR_SERVICE] in ("create", "reload")

    on_update()
    entry.async_on_unload(stop)
    entry.async_on_unload(coordinator.async_add_listener(on_update))
    entry.async_on_unload(hass.bus.async_listen(EVENT_CALL_SERVICE, fetch_now, makes_a_scene))
