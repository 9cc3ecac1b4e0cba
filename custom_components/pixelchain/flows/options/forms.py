"""The fields of the options, and the way between their values and the device's."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count, permutations
from typing import Any

import probatio as vol
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector

from ...api import Chip, Description, light_settings
from ...api.models import Room
from ..selectors import labelled, pin_list

ADVANCED = "advanced"
_EMITTER_NAMES = {"R": "red", "G": "green", "B": "blue", "W": "white", "A": "amber", "C": "cool"}
_COMMONEST_CHIP = "ws2812b"
_FIRST_PIXELS = 30
_MANUALS_CLOCK_PIN = 18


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


def translated(key: str, options: Iterable[str]) -> selector.SelectSelector:
    """A list whose labels are in the translations."""
    config = selector.SelectSelectorConfig(options=list(options), translation_key=key)
    return selector.SelectSelector(config)


def picker(names: Mapping[int, str]) -> vol.Schema:
    """One of a list, at first its first."""
    return vol.Schema({vol.Required("which", default=str(next(iter(names)))): labelled(names)})


def unused_name(taken: Iterable[str], name: str) -> str:
    """A name for something new, with a number if it needs one."""
    used = {each.lower() for each in taken}
    numbered = (f"{name} {number}" for number in count(2))
    return next(each for each in chain([name], numbered) if each.lower() not in used)


MILLIAMPS = number(1, 500_000, "mA")


def emitter_names(chip: Chip) -> dict[str, str]:
    """The name of each letter of a byte order."""
    names = _EMITTER_NAMES | ({"W": "warm"} if "C" in chip.emitters else {})
    return {letter: names.get(letter, letter.lower()) for letter in chip.emitters}


def new_chain(board: Description, name: str, room: Room | None) -> dict[str, Any]:
    """What the first page of a new chain starts with."""
    chip = _COMMONEST_CHIP if _COMMONEST_CHIP in board.chips else next(iter(board.chips))
    pixels = min(_FIRST_PIXELS, max(1, room.new_chain_pixels)) if room else _FIRST_PIXELS
    return {"name": name, "chip": chip, "pixels": pixels}


def basics(board: Description, values: Mapping[str, Any], is_new: bool) -> vol.Schema:
    """The first page of a chain."""
    chips = labelled({chip.id: chip.label for chip in board.chips.values()})
    fields: dict[Any, Any] = {
        vol.Required("name", default=values["name"]): selector.TextSelector(),
        vol.Required("chip", default=values["chip"]): chips,
        vol.Required("pixels", default=values["pixels"]): number(1, board.max_pixels),
    }
    return vol.Schema(fields | ({vol.Optional("area"): selector.AreaSelector()} if is_new else {}))


def _advanced(board: Description, chip: Chip) -> dict[Any, Any]:
    orders = ["".join(order) for order in permutations(chip.emitters)]
    fields: dict[Any, Any] = {
        vol.Required("power_on", default="last"): translated("power_on", ("last", "off", "on")),
        vol.Required("order", default=chip.order): labelled({order: order for order in orders}),
        vol.Optional("budget_ma"): MILLIAMPS,
    }
    if "transition" in board.features:
        fields[vol.Required("transition_s", default=0)] = number(0, 6553, "s", 0.001)
    if "layout" in board.features:
        fields[vol.Required("reverse", default=False)] = bool
        fields[vol.Required("skip", default=0)] = number(0, 255)
    fields[vol.Required("ddp", default=False)] = bool
    if "streams" in board.features:
        fields |= {
            vol.Required("e131", default=False): bool,
            vol.Required("artnet", default=False): bool,
            vol.Required("universe", default=1): number(0, 63999),
            vol.Optional("stream_offset"): number(0, 1_000_000_000),
            vol.Optional("stream_channels"): number(3, 5),
            vol.Optional("universe_channels"): number(1, 512),
            vol.Required("stream_full_brightness", default=False): bool,
        }
    if "stream_timeout" in board.features:
        fields[vol.Optional("stream_timeout_s")] = number(0, 3600, "s", 0.001)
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
        outputs = ["auto", "rmt", "spi", *(["uart"] if "uart" in board.features else [])]
        if light_settings.FEATURE not in board.features:
            fields[vol.Required("dither", default=False)] = bool
        fields[vol.Required("output", default="auto")] = translated("output", outputs)
    for name in emitter_names(chip).values():
        fields[vol.Required(f"gain_{name}", default=100)] = number(1, 100, "%")
    fields[vol.Required("resend_s", default=0)] = number(0, 3600, "s")
    return fields


def wiring(
    board: Description,
    chip: Chip,
    free: list[int],
    own: Sequence[int],
    on_page: dict[Any, Any],
    folded: dict[Any, Any],
) -> vol.Schema:
    """The second page. `own` are the pins that the chain has, and the rest further fields."""
    pins = pin_list(board, free)
    data_pin = [*own, *free][0]
    fields: dict[Any, Any] = {vol.Required("data_pin", default=str(data_pin)): pins}
    if chip.clocked:
        likely = [*own, *({_MANUALS_CLOCK_PIN} & set(free)), *free]
        clock_pin = next(pin for pin in likely if pin != data_pin)
        fields[vol.Required("clock_pin", default=str(clock_pin))] = pins
    advanced = section(vol.Schema(folded | _advanced(board, chip)), {"collapsed": True})
    return vol.Schema(fields | on_page | {vol.Required(ADVANCED): advanced})


def _without_light(settings: Mapping[str, Any]) -> dict[str, Any]:
    """light_fields.py sees to those."""
    return {name: settings[name] for name in settings if name not in light_settings.OF_NEW_CHAIN}


def to_wiring_form(settings: Mapping[str, Any], old_order: str, chip: Chip) -> dict[str, Any]:
    """A chain's settings as the second page shows them. `old_order` is that of its present chip."""
    advanced = _without_light(settings)
    if settings["chip"] == chip.id:
        names = emitter_names(chip).values()
        advanced |= {f"gain_{n}": gain for n, gain in zip(names, settings["gains"], strict=True)}
    elif settings["order"] == old_order or sorted(settings["order"]) != sorted(chip.emitters):
        del advanced["order"]  # One that the user chose is about the strip, so it stays.
    if "clock_hz" in settings:
        advanced["clock_mhz"] = settings["clock_hz"] / 1e6
    if "transition_ms" in settings:
        advanced["transition_s"] = settings["transition_ms"] / 1000
    if "stream_timeout_ms" in settings:
        advanced["stream_timeout_s"] = settings["stream_timeout_ms"] / 1000
    pins = {field: str(settings[field]) for field in ("data_pin", "clock_pin") if field in settings}
    return {**pins, ADVANCED: advanced}


def from_wiring_form(values: Mapping[str, Any], board: Description, chip: Chip) -> dict[str, Any]:
    """The settings that the second page gives."""
    settings: dict[str, Any] = {"budget_ma": None}
    if "streams" in board.features:
        settings |= dict.fromkeys(("stream_offset", "stream_channels", "universe_channels"))
    settings |= {field: whole(value) for field, value in _without_light(values[ADVANCED]).items()}
    settings |= {
        field: int(values[field]) for field in ("data_pin", "clock_pin") if field in values
    }
    settings["gains"] = [settings.pop(f"gain_{name}") for name in emitter_names(chip).values()]
    if chip.clocked:
        settings["clock_hz"] = round(settings.pop("clock_mhz") * 1e6)
    if "transition_s" in settings:
        settings["transition_ms"] = round(settings.pop("transition_s") * 1000)
    if "stream_timeout" in board.features:
        timeout_s = settings.pop("stream_timeout_s", None)
        settings["stream_timeout_ms"] = None if timeout_s is None else round(timeout_s * 1000)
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
