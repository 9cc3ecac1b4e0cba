"""The action that dims for as long as a remote's key is held."""

import asyncio
from collections.abc import Sequence
from contextlib import AsyncExitStack
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import probatio as vol
from homeassistant.core import HomeAssistant, ServiceCall

from ..api.commands import Dimmed
from ..lighting.finding import async_lights_of
from ..lighting.light import Light

FIELDS = {vol.Required("direction"): vol.In(("up", "down", "stop"))}
_ENDS = (1, 255)
_NEAR = 24  # Three steps: as far as one board can be ahead of another.
# A `stop` must not overtake a start that is still asking its boards.
_TURNS: WeakKeyDictionary[HomeAssistant, dict[str, asyncio.Lock]] = WeakKeyDictionary()


@dataclass(frozen=True)
class _Board:
    """The called lights of one controller, which get one command."""

    lights: Sequence[Light]

    async def async_dim(self, direction: str, brightness: int = 0) -> Dimmed:
        first = self.lights[0]
        spared = sorted({each for light in self.lights for each in light.spared_segments})
        by_chain = {light.chain.id: light.queue for light in self.lights}
        with first.naming_errors(of_board=True):
            async with AsyncExitStack() as turns:
                for chain_id in sorted(by_chain):
                    await turns.enter_async_context(by_chain[chain_id].turn())
                ids = [light.id for light in self.lights]
                return await first.client.dim(ids, direction, brightness, spared)


async def async_dim(call: ServiceCall) -> None:
    """All the lights move as one, whichever controllers they are on."""
    lights = await async_lights_of(call)
    by_controller: dict[str, list[Light]] = {}
    for light in lights:
        with light.naming_errors():
            light.require("dim", "pixelchain.dim")
        by_controller.setdefault(light.coordinator.id, []).append(light)
    boards, direction = [_Board(each) for each in by_controller.values()], call.data["direction"]
    locks = _TURNS.setdefault(call.hass, {})
    async with AsyncExitStack() as turns:
        for controller in sorted(by_controller):
            await turns.enter_async_context(locks.setdefault(controller, asyncio.Lock()))
        if len(boards) == 1:
            await boards[0].async_dim(direction)
        else:
            await _async_dim_together(boards, direction)
    for light in lights if direction != "stop" else ():
        light.note_reached()


async def _async_dim_together(boards: list[_Board], direction: str) -> None:
    """Only a board knows how far a fade has come, so each is asked first."""
    outcomes = await asyncio.gather(*(e.async_dim("stop") for e in boards), return_exceptions=True)
    answers = [(b, o) for b, o in zip(boards, outcomes, strict=True) if isinstance(o, Dimmed)]
    if direction == "stop":
        await _async_even_out(answers)
    else:
        brightest = max((answer.brightness for _, answer in answers), default=0)
        await asyncio.gather(*(board.async_dim(direction, brightest) for board, _ in answers))
    for outcome in outcomes:
        if isinstance(outcome, BaseException):
            raise outcome


async def _async_even_out(answers: list[tuple[_Board, Dimmed]]) -> None:
    """The boards hear `stop` at slightly different times, and one may have reached an end."""
    stopped = [(board, answer) for board, answer in answers if answer.stopped]
    if not stopped:
        return
    level = max(answer.brightness for _, answer in stopped)
    ends = [answer.brightness for _, answer in answers if answer.brightness in _ENDS]
    level = next((end for end in ends if abs(end - level) <= _NEAR), level)
    behind = [
        replace(board, lights=lights)
        for board, answer in stopped
        if answer.brightness != level
        and (lights := [light for light in board.lights if light.id in answer.stopped])
    ]
    await asyncio.gather(*(board.async_dim("stop", level) for board in behind))
