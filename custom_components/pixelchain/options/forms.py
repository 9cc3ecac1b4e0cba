"""The fields of the options, and the way between their values and the device's."""

from collections.abc import Iterable, Mapping
from itertools import permutations
from typing import Any

import probatio as vol
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector

from ..api import Chip, Description

ADVANCED = "advanced"
_EMITTER_NAMES = {"R": "red", "G": "green", "B": "blue", "W": "white"}
_WHITE_NAMES = {"A": "amber", "W": "warm", "C": "cool"}


def number(
    low: float, high: float, unit: str | None = None, step: float = 1
) -> selector.NumberSelector:
    """A box for a number."""
    config = selector.NumberSelectorConfig(
        min=low, max=high, step=step, mode=selector.NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return selector.NumberSelector(config)


def whole(value: Any) -> Any:
    """A number selector gives floats. A fraction stays, for the device to refuse by name."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def labelled(labels: Mapping[Any, str]) -> selector.SelectSelector:
    """A list whose labels come from the device."""
    options = [selector.SelectOptionDict(value=str(v), label=label) for v, label in labels.items()]
    mode = selector.SelectSelectorMode.DROPDOWN
    return selector.SelectSelector(selector.SelectSelectorConfig(options=options, mode=mode))


def translated(key: str, options: Iterable[str]) -> selector.SelectSelector:
    """A list whose labels are in the translations."""
    config = selector.SelectSelectorConfig(options=list(options), translation_key=key)
    return selector.SelectSelector(config)


def picker(names: Mapping[int, str]) -> vol.Schema:
    """One chain or segment."""
    return vol.Schema({vol.Required("which"): labelled(names)})


MILLIAMPS = number(1, 500_000, "mA")


def emitter_names(chip: Chip) -> dict[str, str]:
    """The name of each letter of a byte order."""
    names = _WHITE_NAMES if chip.whites_only else _EMITTER_NAMES
    return {letter: names.get(letter, letter.lower()) for letter in chip.emitters}


def basics(board: Description) -> vol.Schema:
    """The first page of a chain."""
    return vol.Schema(
        {
            vol.Required("name"): selector.TextSelector(),
            vol.Required("chip"): labelled({chip.id: chip.label for chip in board.chips.values()}),
            vol.Required("pixels"): number(1, board.max_pixels),
        }
    )


def _advanced(board: Description, chip: Chip) -> dict[Any, Any]:
    orders = ["".join(order) for order in permutations(chip.emitters)]
    fields: dict[Any, Any] = {
        vol.Required("power_on", default="last"): translated("power_on", ("last", "off", "on")),
        vol.Required("order", default=chip.order): labelled({order: order for order in orders}),
        vol.Optional("budget_ma"): MILLIAMPS,
        vol.Required("ddp", default=False): bool,
    }
    if chip.clocked:
        modes = ("per_light", "per_pixel", "fixed")
        fields |= {
            vol.Required("current_mode", default="per_light"): translated("current_mode", modes),
            vol.Required("fixed_current", default=31): number(1, 31),
            vol.Required("clock_mhz", default=4): number(0.1, board.max_clock_hz / 1e6, "MHz", 0.1),
            vol.Required("end_frame", default="zeros"): translated(
                "end_frame", ("zeros", "datasheet")
            ),
        }
    else:
        fields |= {
            vol.Required("dither", default=False): bool,
            vol.Required("output", default="auto"): translated("output", ("auto", "rmt", "spi")),
        }
    for name in emitter_names(chip).values():
        fields[vol.Required(f"gain_{name}", default=100)] = number(1, 100, "%")
    fields[vol.Required("resend_s", default=0)] = number(0, 3600, "s")
    return fields


def wiring(board: Description, chip: Chip, taken: set[int]) -> vol.Schema:
    """The second page. Pins that need care come last, and are marked."""
    free = sorted(set(board.pins) - taken, key=lambda pin: (pin in board.caution_pins, pin))
    pins = labelled({pin: f"GPIO {pin}" + " *" * (pin in board.caution_pins) for pin in free})
    fields: dict[Any, Any] = {vol.Required("data_pin"): pins}
    if chip.clocked:
        fields[vol.Required("clock_pin")] = pins
    fields[vol.Optional("supply_ma")] = MILLIAMPS
    fields[vol.Required(ADVANCED)] = section(
        vol.Schema(_advanced(board, chip)), {"collapsed": True}
    )
    return vol.Schema(fields)


def to_wiring_form(settings: Mapping[str, Any], chip: Chip) -> dict[str, Any]:
    """A chain's settings as the second page shows them."""
    advanced = dict(settings)
    if settings["chip"] == chip.id:
        names = emitter_names(chip).values()
        advanced |= {f"gain_{n}": gain for n, gain in zip(names, settings["gains"], strict=True)}
    else:
        del advanced["order"]
    if "clock_hz" in settings:
        advanced["clock_mhz"] = settings["clock_hz"] / 1e6
    pins = {field: str(settings[field]) for field in ("data_pin", "clock_pin") if field in settings}
    return {**pins, ADVANCED: advanced}


def from_wiring_form(values: Mapping[str, Any], chip: Chip) -> dict[str, Any]:
    """The settings that the second page gives."""
    settings: dict[str, Any] = {"budget_ma": None}
    settings |= {field: whole(value) for field, value in values[ADVANCED].items()}
    settings |= {
        field: int(values[field]) for field in ("data_pin", "clock_pin") if field in values
    }
    settings["gains"] = [settings.pop(f"gain_{name}") for name in emitter_names(chip).values()]
    if chip.clocked:
        settings["clock_hz"] = round(settings.pop("clock_mhz") * 1e6)
    return settings


def segment(chain_pixels: int) -> vol.Schema:
    """A segment."""
    power_on = translated("power_on", ("chain", "last", "off", "on"))
    return vol.Schema(
        {
            vol.Required("name"): selector.TextSelector(),
            vol.Required("start"): number(0, max(1, chain_pixels - 1)),
            vol.Required("pixels"): number(1, max(2, chain_pixels)),
            vol.Required("reverse", default=False): bool,
            vol.Required("power_on", default="chain"): power_on,
        }
    )
