"""The levels on a board's pins: what the board drives, and what is pressed from outside."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field

_LOG_LENGTH = 10_000
_BOUNCE_US = 26_000  # Just longer than the firmware waits for a contact to settle.
_PAUSE_US = 200_000  # A step that lasts much longer would be another gesture.


@dataclass(frozen=True)
class PinChange:
    t_us: int  # On the clock of the writes.
    pin: int
    level: int | None  # None if it floats.


@dataclass
class _Gesture:
    closed: list[bool]  # The steps that are left.
    done: asyncio.Event = field(default_factory=asyncio.Event)
    readings_us: list[int] = field(default_factory=list)  # Of the first step.

    def move_on(self, t_us: int) -> None:
        """End a step that the firmware has taken in. It reads its clock a little before the pin."""
        if times := self.readings_us:
            steady = sum(each - times[0] > _BOUNCE_US for each in times)
            if steady >= (1 if t_us - times[0] > _PAUSE_US else 2):
                del self.closed[:1], times[:]
        times.append(t_us)
        if not self.closed:
            self.done.set()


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
        self._gestures: dict[int, _Gesture] = {}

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

    async def play(self, pin: int, *closed: bool) -> None:
        """Close and open a contact to ground, with each step timed by the board's readings.

        A pause of this computer therefore cannot lose a press, split a double one or make a hold.
        """
        gesture = self._gestures[pin] = _Gesture(list(closed))
        self._show(pin)
        try:
            await gesture.done.wait()
        finally:
            self._gestures.pop(pin, None)
            self._show(pin)

    def read(self, pin: int, t_us: int) -> int:
        """The level that the board finds on an input at this time."""
        if gesture := self._gestures.get(pin):
            gesture.move_on(t_us)
            if gesture.closed[:1] == [True]:
                self._outside[pin] = 0
            elif gesture.closed:
                self._outside.pop(pin, None)
        return self._outside.get(pin, self._resting[pin])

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
            level = self._outside.get(pin, self._resting[pin])
            self._publish(
                str(pin), None if pin in self._gestures else level
            )  # The board then asks.
