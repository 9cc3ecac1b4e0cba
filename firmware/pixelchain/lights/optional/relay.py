"""Switches the LEDs' supply: on before the first frame, and off a while after the last."""

from time import sleep_ms, ticks_add, ticks_diff, ticks_ms

from machine import Pin
from micropython import const

from pixelchain.render.fade import clocks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import RelayConfig, Services, Steps, Ticks
    from pixelchain.lights.installation import Installation
    from pixelchain.render.strip import Strip

_WATCH_MS = const(100)


class Relay:
    _settling_from_ms: Ticks = None

    def __init__(self, installation: Installation, config: RelayConfig, on: bool) -> None:
        self.config = config
        self._installation = installation
        self.switch(on)
        clocks[0] = self._powered_at_ms

    def _powered_at_ms(self) -> Ticks:
        """This clock stands still while the supply settles, so that no fade passes unseen."""
        return ticks_add(ticks_ms(), self._settling_ms() if self.on else self.config["settle_ms"])

    def switch(self, on: bool) -> None:
        self.on, self._dark_ms = on, 0
        self._drive(on, True)
        self._settling_from_ms = ticks_ms() if on else None
        for chain in self._installation.chains:
            meter = chain.strip.meter
            meter.record(0)
            meter.powered = on
            chain.strip.encoder.changed = on  # The chips forget, and may wake up with any colour.

    def release(self) -> None:
        """Leave it off, for good."""
        self.switch(False)
        self._drive(False, False)
        clocks[0] = ticks_ms
        for chain in self._installation.chains:
            chain.strip.meter.powered = chain.strip.encoder.changed = True

    def admits(self, strip: Strip) -> bool:
        """Whether a frame may be sent now. Chips with no supply would feed on their data line."""
        if not self.on and self._wanted():
            self.switch(True)
        if not self.on:
            strip.encoder.changed = False
        return self.on and not self._settling_ms()

    def power_now(self) -> None:
        if not self.on:
            self.switch(True)
        sleep_ms(self._settling_ms())

    def watch(self) -> Steps[None]:
        last_ms = ticks_ms()
        while True:
            yield _WATCH_MS
            elapsed_ms, last_ms = ticks_diff(ticks_ms(), last_ms), ticks_ms()
            if self._wanted() or self._settling_ms():
                self._dark_ms = 0
                if not self.on:  # An effect that begins dark has sent no frame yet.
                    self.switch(True)
            elif self.on:
                # The first look only shows that it has gone dark since the last.
                self._dark_ms += elapsed_ms if self._dark_ms else 1
                if self._dark_ms > self.config["off_delay_ms"]:
                    self.switch(False)

    def _drive(self, on: bool, held: bool) -> None:
        """A held pad keeps its level through a restart, in which the relay would chatter."""
        level = on == self.config["active_high"]
        Pin(self.config["pin"], Pin.OUT, value=level, hold=held)  # type: ignore[call-arg]

    def _settling_ms(self) -> int:
        if self._settling_from_ms is None:
            return 0
        # One more, since the counter may have been about to step.
        left_ms = self.config["settle_ms"] + 1 - ticks_diff(ticks_ms(), self._settling_from_ms)
        if left_ms <= 0:
            self._settling_from_ms = None
        return max(0, left_ms)

    def _wanted(self) -> bool:
        """A light that is on counts even while its effect is dark, or the relay would follow that."""
        for chain in self._installation.chains:
            if chain.probed_pixels or chain.strip.stickers:
                return True
            for zone in chain.strip.zones:
                if zone.lightness or zone.level or zone.dimming or zone.overlay:
                    return True
        return False


def start(services: Services) -> list[Steps[None]]:
    """The relay itself is made with the chains, since it must be on before their first frame."""
    relay = services.installation.renderer.relay
    return [relay.watch()] if relay else []
