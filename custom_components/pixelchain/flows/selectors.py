"""The lists that the set-up and the options both show."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from homeassistant.helpers import selector

from ..api import Description


def labelled(labels: Mapping[Any, str], dropdown: bool = True) -> selector.SelectSelector:
    """A list whose labels come from the device."""
    options = [selector.SelectOptionDict(value=str(v), label=label) for v, label in labels.items()]
    mode = selector.SelectSelectorMode.DROPDOWN if dropdown else selector.SelectSelectorMode.LIST
    return selector.SelectSelector(selector.SelectSelectorConfig(options=options, mode=mode))


def free_pins(board: Description, taken: Collection[object], among: Iterable[int]) -> list[int]:
    """Pins that need care come last."""
    free = [pin for pin in among if pin not in taken]
    return sorted(free, key=lambda p: (p in board.console_pins, p in board.caution_pins, p))


def pin_labels(board: Description, pins: Iterable[int]) -> dict[str, str]:
    """Pins that need care are marked."""
    return {str(pin): f"GPIO {pin}" + " *" * (pin in board.caution_pins) for pin in pins}


def pin_list(board: Description, pins: Iterable[int]) -> selector.SelectSelector:
    """A list of pins."""
    return labelled(pin_labels(board, pins))
