"""The power limit in forms. It starts safe, and having none takes a tick."""

from collections.abc import Iterable, Mapping
from math import ceil
from typing import Any

import probatio as vol

from ...api import Chip, Snapshot
from . import forms

SAFE_SUPPLY_MA = 850  # What a 1 A USB supply has left beside the board.
_LEAST_LIGHT_MA = 250


def _is_unlimited(snapshot: Snapshot) -> bool:
    return bool(snapshot.chains) and snapshot.supply_ma is None


def suggestion(snapshot: Snapshot, strips: Iterable[tuple[Chip, int]]) -> int | None:
    """The limit as it is, or a safe one. It must be above what the dark LEDs draw."""
    if _is_unlimited(snapshot):
        return None
    idle_ma = sum(chip.idle_ua * pixels for chip, pixels in strips) // 1000 + 1
    if snapshot.supply_ma and snapshot.supply_ma > idle_ma:
        return snapshot.supply_ma
    return max(SAFE_SUPPLY_MA, ceil((idle_ma + _LEAST_LIGHT_MA) / 50) * 50)


def fields(suggested_ma: int | None) -> dict[Any, Any]:
    """The limit, and the tick that lifts it."""
    return {
        vol.Optional("supply_ma", description={"suggested_value": suggested_ma}): forms.MILLIAMPS,
        vol.Required("no_limit", default=suggested_ma is None): bool,
    }


def chosen(values: Mapping[str, Any], suggested_ma: int | None) -> Any:
    """With both a number and the tick, the one that the user has just given counts."""
    typed = forms.whole(values.get("supply_ma"))
    if values["no_limit"] and (suggested_ma or typed is None):
        return None
    return typed or suggested_ma or SAFE_SUPPLY_MA
