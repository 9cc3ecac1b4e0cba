"""The levels on a board's pins: what the board drives, and what is pressed from outside."""

from collections.abc import Callable
from dataclasses import dataclass

_LOG_LENGTH = 10_000


@dataclass(frozen=True)
class PinChange:
    t_us: int  # On the clock of the writes.
    pin: int
    level: int | None  # None if it floats.


class Pins:
    def __init__(self, publish: Callable[[str, object], None]) -> None:
        self.log: list[PinChange] = []
        self.on_change: list[Callable[[PinChange], None]] = []
        self.held: set[int] = set()  # The pad keeps its level, whatever the chip does.
        self._publish = publish
        self._levels: dict[int, int | None] = {}
        self._wanted: dict[int, int | None] = {}
        self._resting: dict[int, int] = {}  # Of each input, by its resistor.
        self._outside: dict[int, int] = {}

    def level(self, pin: int) -> int | None:
        """What the board drives the pin to, between frames."""
        return self._levels.get(pin)

    def changes(self, pin: int) -> list[PinChange]:
        return [change for change in self.log if change.pin == pin]

    def press(self, pin: int, level: int = 0) -> None:
        """Close a contact to ground, or with `level=1` to 3.3 V."""
        self._outside[pin] = level
        self._show(pin)

    def release(self, pin: int) -> None:
        self._outside.pop(pin, None)
        self._show(pin)

    def is_pressed(self, pin: int) -> bool:
        return pin in self._outside

    def make_input(self, pin: int, resting_level: int) -> None:
        self._resting[pin] = resting_level
        self._show(pin)

    def drive(self, pin: int, level: int | None, t_us: int) -> None:
        self._wanted[pin] = level
        if pin not in self.held and level != self.level(pin):
            self._levels[pin] = level
            self.log.append(change := PinChange(t_us, pin, level))
            del self.log[:-_LOG_LENGTH]
            for listener in self.on_change:
                listener(change)

    def hold(self, pin: int, held: bool, t_us: int) -> None:
        self.held.discard(pin)
        self.drive(pin, self._wanted.get(pin), t_us)
        if held:
            self.held.add(pin)

    def reset(self, t_us: int, *, power_lost: bool) -> None:
        if power_lost:
            self.held.clear()
        for pin in list(self._wanted):
            self.drive(pin, None, t_us)

    def _show(self, pin: int) -> None:
        if pin in self._resting:
            self._publish(str(pin), self._outside.get(pin, self._resting[pin]))
