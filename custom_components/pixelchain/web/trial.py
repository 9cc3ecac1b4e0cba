"""A definition that the studio shows over a light, for as long as its page is there."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from itertools import zip_longest
from typing import TypeVar

from homeassistant.components.websocket_api import ActiveConnection
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError

from ..api.library import pack
from ..api.looks import Fields
from ..const import DOMAIN
from ..errors import translated_errors
from ..lighting.finding import async_get_light, async_get_lights
from ..lighting.light import Light

# The board ends a trial that it has heard nothing of for TRIAL_S.
TRIAL_S = 15.0
RENEWAL_S = 5.0
_Result = TypeVar("_Result")


class Trial:
    """The light is looked up each time, because a reload replaces it."""

    def __init__(
        self, hass: HomeAssistant, entity_id: str, connection: ActiveConnection, subscription: int
    ) -> None:
        """Nothing shows until there is a definition."""
        self.connection = connection
        self._hass, self._entity_id, self._subscription = hass, entity_id, subscription
        self._shown: tuple[bytes, Fields] | None = None
        self._seen: list[object] = []  # Each light's connection and set-up, last time.
        self._turn = asyncio.Lock()
        self._task = hass.async_create_background_task(self._renew(), f"{DOMAIN} trial")

    async def _on_each(self, command: Callable[[Light], Awaitable[_Result]]) -> list[_Result]:
        """For the light, or for each member of a join."""
        lights = async_get_lights(self._hass, self._entity_id)
        self._seen = [
            e for light in lights for e in (light.client.description, light.snapshot.chains)
        ]

        async def in_turn(light: Light) -> _Result:
            async with light.queue.turn():
                return await command(light)

        return await asyncio.gather(*map(in_turn, lights))

    async def _ask(self, seconds: float) -> bool:
        duration_ms = round(seconds * 1000)
        return all(await self._on_each(lambda e: e.client.try_effect(e.id, duration_ms)))

    async def _send(self, definition: bytes, fields: Fields) -> bytes:
        duration_ms = round(TRIAL_S * 1000)
        compiled = await self._on_each(
            lambda e: e.client.try_and_compile(e.id, duration_ms, definition, **e.suited(fields))
        )
        return compiled[0]

    async def async_show(self, definition: object, fields: Fields) -> bytes:
        """Gives what the board made of it. A definition that is refused leaves the last one showing."""
        async with self._turn:
            with translated_errors():
                shown = pack(definition), fields
            compiled = await self._send(*shown)
            self._shown = shown
            return compiled

    async def _renew(self) -> None:
        while True:
            await asyncio.sleep(RENEWAL_S)
            async with self._turn:
                with suppress(HomeAssistantError):  # It may be back next time.
                    await self._async_renew_once()

    async def _async_renew_once(self) -> None:
        before = self._seen
        if not self._shown or await self._ask(TRIAL_S):
            return
        # A restart or an edit ends it too.
        by_accident = any(now is not then for now, then in zip_longest(self._seen, before))
        if by_accident or async_get_light(self._hass, self._entity_id).queue.old:
            await self._send(*self._shown)
        else:
            self._shown = None
            self.connection.send_event(self._subscription, {"ended": "turned_off"})

    async def async_end(self) -> None:
        """Put the light back."""
        async with self._turn:
            self._task.cancel()
            if self._shown:
                with suppress(HomeAssistantError):  # Then it runs out by itself.
                    await self._ask(0)

    @callback
    def async_give_way(self) -> None:
        """Leave the light to a newer page."""
        self._task.cancel()
        self._shown = None
