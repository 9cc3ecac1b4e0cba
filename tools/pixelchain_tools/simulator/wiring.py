"""The strips on a simulated board's pins."""

import json
from pathlib import Path
from typing import Any

from pixelchain_tools.models import SHEETS, Strip, make_strip
from pixelchain_tools.models.signals import Write


class Wiring:
    """Connects to each pin the strip that the board's configuration names, unless told otherwise."""

    def __init__(self, flash: Path) -> None:
        self.strips: dict[int, Strip] = {}
        self._flash = flash
        self._by_hand: set[int] = set()

    def attach(self, pin: int, strip: Strip) -> Strip:
        self._by_hand.add(pin)
        self.strips[pin] = strip
        return strip

    def chains(self) -> list[dict[str, Any]]:
        for name in ("config.json", "config.json.bak"):
            try:
                chains = json.loads((self._flash / name).read_bytes())["chains"]
                return [chain for chain in chains if chain["chip"] in SHEETS]
            except (OSError, ValueError, KeyError, TypeError):
                continue
        return []

    def pin_claimed(self, pin: int) -> None:
        for chain in self.chains():
            if chain["data_pin"] == pin and pin not in self._by_hand:
                old = self.strips.get(pin)
                if not old or (old.sheet, old.length) != (SHEETS[chain["chip"]], chain["pixels"]):
                    self.strips[pin] = make_strip(chain["chip"], chain["pixels"])

    def feed(self, write: Write) -> None:
        if write.pin in self.strips:
            self.strips[write.pin].feed(write)
