"""Shares the supply between chains, and counts what each one draws."""

from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.leds.kernels import portion

UNLIMITED_UA = const(1_000_000_000)


class Meter:
    """One chain's account. Its currents leave out the idle draw, which no limit can lower."""

    powered = True  # False while a relay has cut its supply.

    def __init__(self) -> None:
        self.idle_ua = 0
        self.budget_ua = UNLIMITED_UA
        self.demand_ua = 0  # What the picture wants, up to the chain's own budget.
        self.granted_ua = 0
        self.wanted_ua = 0  # The same, with no budget.
        self.drawn_ua = 0
        self.lingering_ua = 0  # What the frame before drew more, while the last is on its way.
        self.charge_mas = 0
        self._charge_mams = 0
        self._since_ms = ticks_ms()

    def record(self, drawn_ua: int) -> None:
        now = ticks_ms()
        if self.powered:
            total_ma = (self.idle_ua + self.drawn_ua + 500) // 1000
            self._charge_mams += total_ma * ticks_diff(now, self._since_ms)
        self._since_ms = now
        self.drawn_ua = drawn_ua

    def settle(self) -> None:
        """Call once a second. The total outgrows a small int, so frames never touch it."""
        self.record(self.drawn_ua)
        self.charge_mas += self._charge_mams // 1000
        self._charge_mams %= 1000

    def limit_percent(self) -> int:
        """How much of its light the limits leave the chain."""
        return portion(100, self.granted_ua, self.wanted_ua)

    def total_ma(self) -> int:
        return (self.idle_ua + self.drawn_ua + 500) // 1000 if self.powered else 0


class Supply:
    """The controller's power supply."""

    def __init__(self) -> None:
        self.meters: list[Meter] = []
        self.available_ua = UNLIMITED_UA

    def ceiling_ua(self, meter: Meter) -> int:
        """The most that a chain may draw beside what the others show at this moment."""
        left = self.available_ua
        for other in self.meters:
            if other is not meter:
                left -= other.drawn_ua + other.lingering_ua
        return max(0, min(left, meter.budget_ua))

    def grant_ua(self, meter: Meter) -> int:
        """A chain's share: when the supply is short, all chains dim by the same factor."""
        total = 0
        for other in self.meters:
            total += other.demand_ua
        share = meter.demand_ua
        if total > self.available_ua:
            share = portion(share, self.available_ua, total)
        return min(share, self.ceiling_ua(meter))

    def regranted(self, meter: Meter) -> bool:
        """Whether other chains have moved this one's share by more than the eye can see."""
        if self.available_ua == UNLIMITED_UA:
            return False
        return abs(self.grant_ua(meter) - meter.granted_ua) > meter.granted_ua >> 7
