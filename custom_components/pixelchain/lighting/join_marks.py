"""The calls of `mark` and `unmark` to a join, kept until each of its members has had them."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from time import monotonic

from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..api import PixelChainError, RefusedError
from ..api.marks import Mark
from ..const import DOMAIN, LOGGER
from ..coordinator import PixelChainCoordinator
from .joins import Join, Key
from .light import Light

Command = Callable[[Light, float], Awaitable[None]]  # With the seconds by which it is late.

_OWED: "HassKey[dict[int, list[MarkCall]]]" = HassKey(f"{DOMAIN}_owed_marks")


@dataclass(eq=False)
class MarkCall:
    """One call, which the members share."""

    join: Join
    name: str | None  # None stands for all marks.
    settled: set[Key]  # The members that have answered it, or that it excludes.
    command: Command | None = None  # Once a member has taken it.
    made_s: float = field(default_factory=monotonic)
    _refused: bool = False
    _outdated: list["MarkCall"] = field(default_factory=list)
    # The members that took it, each with its mark of this name before and after.
    _taken: list[tuple[Light, Mark | None, Mark | None]] = field(default_factory=list)

    async def async_send(self, light: Light, command: Command) -> None:
        """If one member refuses a mark, the others give it back."""
        try:
            async with light.queue.turn():
                await self._async_send_in_turn(light, command)
        finally:
            while self._refused and self._taken:
                await self._async_take_back(*self._taken.pop())

    async def _async_send_in_turn(self, light: Light, command: Command) -> None:
        await async_send_missed(light, self.join, but=self)
        before, owed = self._mark_on(light), _owed(light.hass, self.join)
        try:
            await command(light, 0)
        except RefusedError:
            self._refused = True
            if self in owed:
                owed.remove(self)
                owed[:] = sorted(owed + self._outdated, key=lambda call: call.made_s)
            raise
        self._taken.append((light, before, self._mark_on(light)))
        if not (self.command or self._refused):
            self.command, self._outdated = command, [e for e in owed if self._outdates(e)]
            owed[:] = [*(each for each in owed if each not in self._outdated), self]
            for each in self._outdated:  # Or a long outage would keep every call.
                each._outdated = []
        self.settle(light)

    def _mark_on(self, light: Light) -> Mark | None:
        key = light.id, True, (self.name or "").strip().lower()
        marks = light.client.snapshot.marks
        return next((m for m in marks if (m.light, m.joined, m.name.lower()) == key), None)

    async def _async_take_back(self, light: Light, before: Mark | None, after: Mark | None) -> None:
        try:
            async with light.queue.turn():
                if before == after or self._mark_on(light) != after:  # A later call has changed it.
                    return
                if before:
                    await _async_set_again(light, before)
                else:
                    await light.client.unmark(light.id, self.name, joined=True)
        except PixelChainError as error:
            LOGGER.warning("%s keeps the mark %s: %s", light.place.name, self.name, error)

    def _outdates(self, earlier: "MarkCall") -> bool:
        return self.name is None or self.name.lower() == (earlier.name or "").lower()

    def settle(self, light: Light) -> None:
        """A member has answered it."""
        self.settled.add((light.coordinator.id, light.id))
        if len(self.settled) >= self.join.parts and self in (owed := _owed(light.hass, self.join)):
            owed.remove(self)


async def _async_set_again(light: Light, mark: Mark) -> None:
    """One with a duration gets the time that it had left."""
    fields = mark.fields()
    if mark.deadline_ms is not None:
        fields["duration_ms"] = mark.left_ms(await light.client.read_clock_ms())
    await light.client.mark(light.id, mark.name, mark.start, mark.color, **fields)


def _owed(hass: HomeAssistant, join: Join) -> list[MarkCall]:
    """The oldest comes first."""
    return hass.data.setdefault(_OWED, {}).setdefault(join.id, [])


def missed_by(light: Light, join: Join) -> list[MarkCall]:
    """The calls that a member has yet to get."""
    key = light.coordinator.id, light.id
    return [call for call in _owed(light.hass, join) if key not in call.settled]


def lasting_marks(hass: HomeAssistant, join: Join) -> list[Mark]:
    """A join's marks that have no duration, the newest last.

    Members differ after an undo: the one that returns has the marks that the others were too few for.
    """
    owed = _owed(hass, join)
    current = [each for each in join.members if all(each.key in call.settled for call in owed)]
    held = [lasting_marks_on(each.coordinator, each.place.id) for each in current]
    # One that returns counts more parts. Where both have a mark, that of the others is newer.
    ranked = sorted(zip(current, held, strict=True), key=lambda each: -each[0].membership.parts)
    return list({mark.name.lower(): mark for _, marks in ranked for mark in marks}.values())


def lasting_marks_on(board: PixelChainCoordinator, light_id: int) -> list[Mark]:
    """Those of its join that a light holds."""
    return [m for m in board.client.snapshot.marks if m.light == light_id and m.joined and m.lasts]


async def async_send_missed(light: Light, join: Join, but: MarkCall | None = None) -> None:
    """Call in the light's turn."""
    for call in missed_by(light, join):
        if call is but:
            return
        assert call.command
        try:
            await call.command(light, monotonic() - call.made_s)
        except RefusedError as error:
            LOGGER.warning("%s cannot show the mark %s: %s", light.place.name, call.name, error)
        call.settle(light)
