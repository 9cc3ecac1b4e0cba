"""Asks for other pins, where a set-up comes from another model of board."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field

import probatio as vol
from homeassistant.core import HomeAssistant

from ..api import Description
from ..api.lineage import parts
from ..api.reading import Json
from ..texts.wording import phrase
from .selectors import free_pins, pin_list


def _wires(config: Json) -> Iterator[tuple[str, Json, str]]:
    """Each record that names a pin, after its kind and before the field."""
    records = [(look.kind, settings) for settings, look in parts(config)]
    for kind, record in records + ([("relay", config["relay"])] if config.get("relay") else []):
        yield from ((kind, record, f) for f in ("data_pin", "clock_pin", "pin") if f in record)


def _offered(board: Description, kind: str) -> set[int]:
    if kind == "chain":
        return set(board.pins)
    if kind == "button":
        return set(board.input_pins) - set(board.console_pins)
    return set(board.pins) - set(board.led_only_pins)


@dataclass(frozen=True)
class PinQuestion:
    """The form that asks where a wire is now."""

    pin: int
    schema: vol.Schema
    texts: dict[str, str]


@dataclass
class Rewiring:
    """The answers so far. They outlast every refusal, so that nothing is asked twice."""

    answers: dict[int, int] = field(default_factory=dict)  # By the pin that the set-up names.
    refused: set[int] = field(default_factory=set)  # Pins that the board offers, but not for this.

    def applied_to(self, config: Json) -> Json:
        """The configuration with the pins that were chosen."""
        config = deepcopy(config)
        for _, record, name in _wires(config):
            record[name] = self.answers.get(record[name], record[name])
        return config

    def question(self, hass: HomeAssistant, board: Description, config: Json) -> PinQuestion | None:
        """For the first wire that lacks a pin, if one is free for it."""
        taken = [record[name] for _, record, name in _wires(self.applied_to(config))]
        for (kind, record, name), pin in zip(_wires(config), taken, strict=True):
            offered = _offered(board, kind) - self.refused
            if pin in offered or not (free := free_pins(board, taken, offered)):
                continue
            # A pin that only reads has no pull-up of its own, so it makes a poor default.
            default = next((each for each in free if each in board.pins), free[0])
            schema = vol.Schema({vol.Required("pin", default=str(default)): pin_list(board, free)})
            wire = phrase(hass, f"wire_{name}", name=record.get("name", phrase(hass, "the_relay")))
            texts = {"model": board.model, "pin": str(pin), "wire": wire}
            return PinQuestion(record[name], schema, texts)
        return None
