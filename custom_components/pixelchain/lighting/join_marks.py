"""The calls of `mark` and `unmark` to a join, kept until each of its members has had them."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from time import monotonic

from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..api import RefusedError
from ..const import DOMAIN, LOGGER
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

    async def async_send(self, light: Light, command: Command) -> None:
        """Call in the light's turn. What the member has missed goes first."""
        await async_send_missed(light, self.join, but=self)
        try:
            await command(light, 0)
        except RefusedError:
            self.settle(light)
            raise
        if not self.command:
            self.command, owed = command, _owed(light.hass, self.join)
            owed[:] = [*(each for each in owed if not self._outdates(each)), self]
        self.settle(light)

    def _outdates(self, earlier: "MarkCall") -> bool:
        return self.name is None or self.name.lower() == (earlier.name or "").lower()

    def settle(self, light: Light) -> None:
        """A member has answered it."""
        self.settled.add((light.coordinator.id, light.id))
        if len(self.settled) >= self.join.parts and self in (owed := _owed(light.hass, self.join)):
            owed.remove(self)


def _owed(hass: HomeAssistant, join: Join) -> list[MarkCall]:
    """The oldest comes first."""
    return hass.data.setdefault(_OWED, {}).setdefault(join.id, [])


def missed_by(light: Light, join: Join) -> list[MarkCall]:
    """The calls that a member has yet to get."""
    key = light.coordinator.id, light.id
    return [call for call in _owed(light.hass, join) if key not in call.settled]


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
