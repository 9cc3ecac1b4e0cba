"""Sends a chain's changes in order, each planned on the state that the last one left."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from homeassistant.const import Platform
from homeassistant.helpers import entity_registry as er

from ..api import Chain
from ..const import DOMAIN
from ..coordinator import PixelChainCoordinator
from ..errors import invalid, translated_errors
from ..registry.devices import unique_id
from .changes import Change, Fields, commands_for
from .merging import Call, plan
from .origins import async_take_origin

# One action's calls arrive over a few turns of the event loop: one more for each nested group.
_QUIET_TURNS = 8
_MOST_TURNS = 100


class ChainQueue:
    """Shared by the lights of a chain."""

    def __init__(self, coordinator: PixelChainCoordinator, chain_id: int) -> None:
        """Start with nothing to send."""
        self.turns = 0
        self._coordinator = coordinator
        self._chain_id = chain_id
        self._lock = asyncio.Lock()
        self._gathering: list[Call] | None = None
        self._fade_ends_s: dict[int, float] = {}

    async def async_send(self, call: Call) -> None:
        """Return when the board has confirmed the call, or one that replaced it."""
        if self._gathering is None:
            calls = self._gathering = [call]
            coordinator = self._coordinator
            coordinator.config_entry.async_create_task(coordinator.hass, self._run(calls), DOMAIN)
        else:
            self._gathering.append(call)
        await call.done

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Hold the chain for other commands, after the calls that came before."""
        self._gathering = None
        async with self._lock:
            self.turns += 1
            with translated_errors():
                yield

    @property
    def _chain(self) -> Chain:
        if (chain := self._coordinator.data.chains.get(self._chain_id)) is None:
            raise invalid("unknown_light")
        return chain

    async def _run(self, calls: list[Call]) -> None:
        try:
            async with self._lock:
                await self._gather(calls)
                for call in calls:
                    self._find_origin(call)
                for change, served in plan(calls, self._chain, self._coordinator.data):
                    try:
                        await self.async_make(change)
                    except Exception as error:
                        _answer(served, error)
                    else:
                        _answer(served, None)
        except Exception as error:
            _answer(calls, error)
        finally:
            for call in calls:
                call.done.cancel()

    async def _gather(self, calls: list[Call]) -> None:
        try:
            quiet, count = 0, len(calls)
            for _ in range(_MOST_TURNS if self._chain.segments else 0):
                await asyncio.sleep(0)
                quiet, count = quiet + 1 if len(calls) == count else 0, len(calls)
                if quiet == _QUIET_TURNS:
                    break
        finally:
            if self._gathering is calls:
                self._gathering = None

    def _find_origin(self, call: Call) -> None:
        hass, segments = self._coordinator.hass, self._chain.segments
        origin = async_take_origin(hass, call.context, call.entity_id)
        if origin is None or not segments:
            return
        if origin.step and not call.relative and call.light_id == self._chain_id:
            call.relative = call.stepped(origin.step)
        if origin.scene:
            find, board = er.async_get(hass).async_get_entity_id, self._coordinator.id
            ids = (self._chain_id, *(segment.id for segment in segments))
            names = {
                each: find(Platform.LIGHT, DOMAIN, unique_id(board, each, None)) for each in ids
            }
            call.scene = {
                each: origin.scene[n] for each, n in names.items() if n and n in origin.scene
            }

    async def async_make(self, change: Change) -> None:
        """Send a change now. Call it only in a `turn`."""
        client = self._coordinator.client
        has_parts = "parts" in client.description.features
        with translated_errors():
            for command in commands_for(change, self._chain, self._coordinator.data, has_parts):
                await client.request("set", **(command if has_parts else self._fading_on(command)))

    def _fading_on(self, command: Fields) -> Fields:
        """Firmware 0.1 ends a fade at any command. Give one that should not what time is left."""
        now_s, light_id = asyncio.get_running_loop().time(), command["light"]
        left_ms = round((self._fade_ends_s.get(light_id, now_s) - now_s) * 1000)
        is_on = (state := self._coordinator.data.lights.get(light_id)) and state.on
        if "flash" in command or "on" not in command:
            return command
        if left_ms > 0 and "brightness" not in command and command["on"] and is_on:
            return command | {"transition_ms": max(left_ms, command.get("transition_ms", 0))}
        whole = light_id == self._chain_id and "keep_segments" not in command
        dims = "brightness" in command or command["on"] != is_on
        for each in [light_id, *(segment.id for segment in self._chain.segments if whole)]:
            self._fade_ends_s[each] = now_s + dims * command.get("transition_ms", 0) / 1000
        return command


def _answer(calls: list[Call], error: Exception | None) -> None:
    for call in calls:
        if call.done.done():
            continue
        if error:
            call.done.set_exception(error)
        else:
            call.done.set_result(None)
