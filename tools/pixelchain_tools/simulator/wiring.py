"""The strips, relay and buttons on a simulated board's pins."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pixelchain_tools.models import SHEETS, Strip, make_strip
from pixelchain_tools.models.signals import Write
from pixelchain_tools.simulator.pins import PinChange


@dataclass
class Relay:
    """Switches the supply of every strip."""

    pin: int
    active_high: bool = True
    settle_ms: int = 0  # How long the supply takes to come up.
    closed_at_us: int | None = None


class Wiring:
    """Connects to each pin the strip that the board's configuration names, unless told otherwise."""

    def __init__(self, flash: Path, misuse: list[str] | None = None) -> None:
        self.strips: dict[int, Strip] = {}
        self.relay: Relay | None = None
        self._flash = flash
        self._misuse = [] if misuse is None else misuse
        self._by_hand: set[int] = set()
        self._just_claimed: set[int] = set()

    def attach(self, pin: int, strip: Strip) -> Strip:
        self._by_hand.add(pin)
        self.strips[pin] = strip
        return strip

    def attach_relay(self, pin: int, *, active_high: bool = True, settle_ms: int = 0) -> Relay:
        """From now on the strips have power only through it. It is open until the pin changes."""
        self.relay = Relay(pin, active_high, settle_ms)
        for strip in self.strips.values():
            strip.lose_power()
        return self.relay

    def config(self) -> dict[str, Any]:
        for name in ("config.json", "config.json.bak"):
            try:
                config: dict[str, Any] = json.loads((self._flash / name).read_bytes())
                return config | {"chains": [c for c in config["chains"] if c["chip"] in SHEETS]}
            except (OSError, ValueError, KeyError, TypeError):
                continue
        return {"chains": []}

    def chains(self) -> list[dict[str, Any]]:
        return list(self.config()["chains"])

    def table_of(self, chain: dict[str, Any]) -> bytes | None:
        """The places of a shaped chain's LEDs, which follow the header line of the shape's file."""
        try:
            stored = (self._flash / f"shape-{chain['shape']['crc']}.bin").read_bytes()
        except (OSError, KeyError, TypeError):
            return None
        table = stored.partition(b"\n")[2][: 2 * chain["pixels"]]
        return table if len(table) == 2 * chain["pixels"] else None

    def buttons(self) -> list[dict[str, Any]]:
        return list(self.config().get("buttons") or ())

    def pin_claimed(self, pin: int) -> None:
        self._just_claimed.add(pin)
        self._connect(pin)

    def pin_changed(self, change: PinChange) -> None:
        if self.relay and change.pin == self.relay.pin:
            closed = change.level == self.relay.active_high
            self.relay.closed_at_us = change.t_us if closed else None
            for strip in () if closed else self.strips.values():
                strip.lose_power()
        elif change.level and change.pin in self._signal_pins():
            self._misuse.append(f"GPIO {change.pin} went high between frames")

    def feed(self, write: Write) -> None:
        if write.pin in self._just_claimed:  # The chain may have been stored since.
            self._just_claimed.discard(write.pin)
            self._connect(write.pin)
        if (relay := self.relay) and (
            relay.closed_at_us is None or write.t_us < relay.closed_at_us + 1000 * relay.settle_ms
        ):
            # The chips would feed on the data line.
            self._misuse.append(f"GPIO {write.pin} sent a frame to a strip that had no supply")
        elif write.pin in self.strips:
            self.strips[write.pin].feed(write)

    def _signal_pins(self) -> set[int | None]:
        fields = ("data_pin", "clock_pin")
        return {*self._by_hand, *(chain.get(field) for chain in self.chains() for field in fields)}

    def _connect(self, pin: int) -> None:
        for chain in self.chains():
            if chain["data_pin"] == pin and pin not in self._by_hand:
                old, length = self.strips.get(pin), chain.get("skip", 0) + chain["pixels"]
                if not old or (old.sheet, old.length) != (SHEETS[chain["chip"]], length):
                    self.strips[pin] = make_strip(chain["chip"], length)
