"""Shares the supply between chains, and counts what each one draws.

A limit lowers the level that brightness 255 stands for, and so the whole curve. It is the level at
which the picture would just fit, were it turned up until its brightest light is at 255.
"""

from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.leds.encoder import FULL_LEVEL
from pixelchain.leds.kernels import portion

UNLIMITED_UA = const(1_000_000_000)


def fitting_level(wanted_ua: int, budget_ua: int, reserve_ua: int) -> int:
    """The level at which a picture fits, that would draw `wanted_ua` at the full level."""
    budget_ua -= budget_ua >> 7
    return portion(
        FULL_LEVEL, min(wanted_ua, budget_ua - min(reserve_ua, budget_ua >> 1)), wanted_ua
    )


class Meter:
    """One chain's account. Its currents leave out the idle draw, which no limit can lower."""

    cap: int  # The level of brightness 255, if no limit lowers it.
    rounding_ua: int  # The most that rounding adds to a frame.
    powered = True  # False while a relay has cut its supply.

    def __init__(self) -> None:
        self.idle_ua = 0
        self.budget_ua = UNLIMITED_UA
        self.level = 0  # Of its brightest light, on the curve.
        self.demand_ua = 0  # With that light at 255, within the chain's own budget.
        self.reserve_ua = 0  # What the floor and rounding may add.
        self.share = FULL_LEVEL  # The supply's, when the chain was last encoded.
        self.cut_under_ua = 0  # If its last frame was cut, the ceiling that calls for another.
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

    def total_ma(self) -> int:
        return (self.idle_ua + self.drawn_ua + 500) // 1000 if self.powered else 0


class Supply:
    """The controller's power supply."""

    def __init__(self) -> None:
        self.meters: list[Meter] = []
        self.available_ua = UNLIMITED_UA
        self.share = FULL_LEVEL  # All chains dim by this one factor, and so keep their proportions.
        self.fading = False  # The share is on the move.

    def ceiling_ua(self, meter: Meter) -> int:
        """The most that a chain may draw beside what the others show at this moment."""
        left = self.available_ua
        for other in self.meters:
            if other is not meter:
                left -= other.drawn_ua + other.lingering_ua
        return max(0, min(left, meter.budget_ua))

    def divide(self) -> None:
        """Call when a meter's demand has changed."""
        brightest = wanted_ua = reserve_ua = 0
        for meter in self.meters:
            brightest = max(brightest, meter.level)
        for meter in self.meters:
            if meter.level:
                wanted_ua += portion(meter.demand_ua, meter.level, brightest)
                reserve_ua += meter.reserve_ua
        self.share = fitting_level(wanted_ua, self.available_ua, reserve_ua)

    def regranted(self, meter: Meter) -> bool:
        """Whether other chains have moved this one's share: in a fade, by more than can be seen."""
        if not meter.level:
            return False
        if self.share != meter.share:
            return not self.fading or abs(self.share - meter.share) > meter.share >> 8
        return meter.cut_under_ua > 0 and self.ceiling_ua(meter) >= meter.cut_under_ua
