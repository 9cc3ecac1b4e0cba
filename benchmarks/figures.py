"""What a benchmark gives: figures, each with its target and how it was found."""

from dataclasses import dataclass
from enum import StrEnum


class Method(StrEnum):
    COUNTED = "counted"
    TIMED = "timed on the host"
    MODELLED = "modelled"


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str
    method: Method
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self) -> bool | None:
        """None for a figure that has no target."""
        if self.at_most is not None:
            return self.value <= self.at_most
        return None if self.at_least is None else self.value >= self.at_least

    def row(self) -> str:
        verdict = ""
        if self.met is not None:
            target = f"≥ {self.at_least:g}" if self.at_most is None else f"≤ {self.at_most:g}"
            verdict = f"{target:<9}{'met' if self.met else 'MISSED'}"
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return f"{self.what:<66}{value:>8} {self.unit:<18}{self.method:<19}{verdict}".rstrip()
