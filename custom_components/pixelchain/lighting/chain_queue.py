"""Sends a chain's changes in order, each planned on the state that the last one left."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

from homeassistant.core import callback
from homeassistant.util.hass_dict import HassKey

from ..api import Chain, looks
from ..api.looks import Change
from ..compat.old_firmware.chains import OldChain
from ..const import DOMAIN
from ..coordinator import PixelChainCoordinator
from ..errors import invalid, translated_errors
from . import sending
from .due import Due
from .merging import Call, plan

_QUEUES: HassKey[dict[PixelChainCoordinator, dict[int, "ChainQueue"]]] = HassKey(f"{DOMAIN}_queues")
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
        self._old = OldChain(coordinator.client, chain_id)
        # By light: the newest call that is under way, and the on and brightness that it will leave.
        self.ahead: dict[int, tuple[Call, bool, int]] = {}

    @property
    def old(self) -> OldChain | None:
        """What stands in for the board's rules, while its firmware lacks them."""
        return None if looks.FEATURE in self._coordinator.client.description.features else self._old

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
                for change, served in plan(calls, self._chain):
                    try:
                        await self.async_make(
                            change, next((c.due for c in served[::-1] if c.due), None)
                        )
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
            for _ in range(_MOST_TURNS if self._chain.segments or self._chain.join else 0):
                await asyncio.sleep(0)
                quiet, count = quiet + 1 if len(calls) == count else 0, len(calls)
                if quiet == _QUIET_TURNS:
                    break
        finally:
            if self._gathering is calls:
                self._gathering = None

    async def async_make(self, change: Change, due: Due | None = None) -> None:
        """Send a change now. Call it only in a `turn`."""
        client, chain = self._coordinator.client, self._chain
        change = sending.never_black(change, chain, client.snapshot)
        with translated_errors():
            if self.old:
                await self.old.async_make(change)
            else:
                await sending.async_make(client, chain, change, due)


@callback
def async_queue_of(coordinator: PixelChainCoordinator, chain_id: int) -> ChainQueue:
    """A chain's queue. It lasts until the controller is unloaded."""
    by_controller = coordinator.hass.data.setdefault(_QUEUES, {})
    if coordinator not in by_controller:
        by_controller[coordinator] = {}
        coordinator.config_entry.async_on_unload(partial(_forget, coordinator))
    if chain_id not in (queues := by_controller[coordinator]):
        queues[chain_id] = ChainQueue(coordinator, chain_id)
    return queues[chain_id]


def _forget(coordinator: PixelChainCoordinator) -> None:
    del coordinator.hass.data[_QUEUES][coordinator]


def _answer(calls: list[Call], error: Exception | None) -> None:
    for call in calls:
        if call.done.done():
            continue
        if error:
            call.done.set_exception(error)
        else:
            call.done.set_result(None)
