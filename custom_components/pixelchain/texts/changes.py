"""Puts the steps of a restore into words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from homeassistant.core import HomeAssistant

from ..api import Description, backup_marks, gestures, light_settings, marks
from ..api.fixed_address import SETTING as ADDRESS
from ..api.joins import SETTING as JOIN
from ..api.lineage import light_ids, part_ids, parts
from ..api.reading import Json
from ..api.restoring import Restore
from ..api.shapes.descriptions import in_full, is_length
from .joins import join_changes
from .shapes import describe_shape
from .wording import bullets, counted, phrase

# What a board takes for a setting that is left out, where that is not "none".
_DEFAULTS: Mapping[str, Json] = {
    "chain": {
        **dict.fromkeys(("ddp", "e131", "artnet", "dither", "reverse"), False),
        **dict.fromkeys(("resend_s", "transition_ms", "skip"), 0),
        "stream_full_brightness": False,
        "universe": 1,
        "power_on": "last",
        "output": "auto",
        "clock_hz": 4_000_000,
        "end_frame": "zeros",
        "current_mode": "per_light",
        "fixed_current": 31,
    },
    "segment": {"reverse": False, "power_on": "chain"},
    "button": {"kind": "button", "active_high": False},
    "relay": {"active_high": True, "settle_ms": 50, "off_delay_ms": 1000},
}
_TOLD_APART = {"id", "next_id", "chains", "segments", "buttons", "relay", "supply_ma", ADDRESS}
_COMES = ("comes", "to_know")  # WLED's import has lists of its own for these.
_TAKES_NOTHING = (*_COMES, "shows_again")


@dataclass(frozen=True)
class Preview:
    """Plain lines, by the phrase that heads them."""

    groups: Mapping[str, list[str]] = field(default_factory=dict)

    def lines(self, *, with_comes: bool = True) -> set[tuple[str, str]]:
        """Each line, with its heading."""
        keys = [key for key in self.groups if with_comes or key not in _COMES]
        return {(key, line) for key in keys for line in self.groups[key]}

    def takes_more_than(self, earlier: "Preview") -> bool:
        """Whether it takes away or changes anything that an earlier one did not tell of."""
        return any(key not in _TAKES_NOTHING for key, _ in self.lines() - earlier.lines())

    def markdown(self, hass: HomeAssistant, *, with_comes: bool = True) -> str:
        """For a form's description."""
        sections = [
            f"**{phrase(hass, key)}**\n{bullets(lines)}"
            for key, lines in self.groups.items()
            if lines and (with_comes or key not in _COMES)
        ]
        is_idle = self.groups and not self.lines()
        return phrase(hass, "no_change") if is_idle else "\n\n".join(sections)


@dataclass
class _Comparison:
    """Two configurations, in which the same part has the same id."""

    hass: HomeAssistant
    board: Description
    now: Json
    then: Json
    becomes: str = "becomes"  # The phrase that says which value is whose.

    def only_in(self, config: Json, other: Json) -> list[str]:
        ids = part_ids(config) - part_ids(other)
        lines = _lights(self.hass, self.board, config, ids)
        if config.get("relay") and not other.get("relay"):
            lines.append(phrase(self.hass, "relay", pin=config["relay"]["pin"]))
        buttons = [each for each in config.get("buttons", ()) if each["id"] in ids]
        return lines + [phrase(self.hass, "button", **button) for button in buttons]

    def edits(self) -> Iterator[str]:
        """Every difference in what stays, but for the settings of a chain's light."""
        hass, now, then = self.hass, self.now, self.then
        before = {settings["id"]: settings for settings, _ in parts(now)}
        for settings, look in parts(then):
            if old := before.get(settings["id"]):
                yield from self._edit(look.name, look.kind, old, settings)
        if now.get("relay") and then.get("relay"):
            yield from self._edit(phrase(hass, "relay_name"), "relay", now["relay"], then["relay"])
        yield from self._edit(phrase(hass, "controller_name"), "config", now, then)
        staying = [chain["id"] for chain in then["chains"] if chain["id"] in before]
        if staying != [chain["id"] for chain in now["chains"] if chain["id"] in staying]:
            yield phrase(hass, "new_order", names=", ".join(c["name"] for c in then["chains"]))
        if then.get("supply_ma") != now.get("supply_ma"):
            old_ma, new_ma = (counted(hass, "ma", c.get("supply_ma") or 0) for c in (now, then))
            yield phrase(hass, self.becomes, setting=phrase(hass, "supply"), old=old_ma, new=new_ma)
        if (address := then.get(ADDRESS)) != now.get(ADDRESS):
            yield phrase(hass, "address" if address else "no_address", **address or now[ADDRESS])

    def cautions(self) -> Iterator[str]:
        """What it costs to put LEDs on the pins of the BOOT button and the console."""
        used = {pin for chain in self.now["chains"] for pin in _pins(chain)}
        for chain in self.then["chains"]:
            for pin in _pins(chain):
                if pin in self.board.led_only_pins and pin not in used:
                    key = "on_console_pin" if pin in self.board.console_pins else "on_boot_pin"
                    yield phrase(self.hass, key, name=chain["name"], pin=pin)

    def _edit(self, name: str, kind: str, before: Json, after: Json) -> Iterator[str]:
        old, new = self._filled_in(kind, before), self._filled_in(kind, after)
        differences = [
            phrase(
                self.hass,
                self.becomes,
                setting=phrase(self.hass, f"setting_{key}") or key,
                old=self._value(self.now, key, old.get(key)),
                new=self._value(self.then, key, new.get(key)),
            )
            for key in dict.fromkeys([*after, *new, *old])
            if old.get(key) != new.get(key)
        ]
        if kind == "chain" and _shape(before) != _shape(after):
            differences.append(self._new_shape(_shape(before), _shape(after)))
        if differences:
            yield phrase(self.hass, "differs", name=name, settings="; ".join(differences))

    def _new_shape(self, before: Json | None, after: Json | None) -> str:
        hass = self.hass
        old, new = describe_shape(hass, before), describe_shape(hass, after)
        new = phrase(hass, "shape_other_map") if new == old else new
        return phrase(hass, self.becomes, setting=phrase(hass, "setting_shape"), old=old, new=new)

    def _filled_in(self, kind: str, given: Json) -> Json:
        settings, left_out = dict(_DEFAULTS.get(kind, {})), {*_TOLD_APART, JOIN}
        if kind == "chain" and (chip := self.board.chips.get(given["chip"])):
            settings |= {"order": chip.order, "gains": [100] * len(chip.emitters)}
        if kind == "chain":
            left_out.add("shape")
        if light_settings.FEATURE in self.board.features:
            left_out |= {"dither", *light_settings.OF_NEW_CHAIN}
        settings |= {key: value for key, value in given.items() if value is not None}
        return {key: value for key, value in settings.items() if key not in left_out}

    def _value(self, config: Json, key: str, value: object) -> str:
        """A file may hold any value."""
        if key == "light":
            names = (look.name for _, look in parts(config) if look.id == value)
            return next(names, phrase(self.hass, "every_chain" if value is None else "value_none"))
        if key in gestures.GESTURES:
            if name := gestures.preset_of(value):
                return phrase(self.hass, "named_preset", name=name)
            steps = value == gestures.NEXT_PRESET
            return phrase(self.hass, "next_preset" if steps else f"usual_{key}")
        if key == "chip" and (chip := self.board.chips.get(str(value))):
            return chip.label
        if key == "stream_timeout_ms" and value in (None, 0):
            return phrase(self.hass, "value_automatic" if value is None else "value_never")
        if value is None or isinstance(value, bool):
            return phrase(self.hass, f"value_{value}".lower())
        return ", ".join(map(str, value)) if isinstance(value, list) else str(value)

    def light_settings(self, ids: set[int]) -> Iterator[str]:
        """How these chains' light differs from what it is now, or else from a new chain's."""
        hass, before = self.hass, {chain["id"]: chain for chain in self.now["chains"]}
        for chain in self.then["chains"] if light_settings.FEATURE in self.board.features else ():
            old, new = map(light_settings.in_effect, (before.get(chain["id"], {}), chain))
            named = [
                phrase(hass, f"has_{key}_{value}".lower())
                or phrase(hass, f"has_{key}", value=value)
                for key, value in new.items()
                if value != old[key]
            ]
            if named and chain["id"] in ids:
                yield phrase(hass, "will_have", name=chain["name"], settings=", ".join(named))


def _shape(chain: Json) -> Json | None:
    """A shape for a length that no chain can have is unchecked, and the board refuses the chain."""
    return in_full(chain["shape"]) if chain.get("shape") and is_length(chain["pixels"]) else None


def _pins(chain: Json) -> list[int]:
    return [chain[key] for key in ("data_pin", "clock_pin") if key in chain]


def _lights(hass: HomeAssistant, board: Description, config: Json, ids: set[int]) -> list[str]:
    lines = []
    for chain in config["chains"]:
        segments = [each["name"] for each in chain.get("segments", ()) if each["id"] in ids]
        values = chain | {"segments": ", ".join(segments)}
        values["pixels"] = counted(hass, "pixels", chain["pixels"])
        if chip := board.chips.get(chain["chip"]):
            values["chip"] = chip.label
        if chain["id"] in ids:
            lines.append(phrase(hass, "divided_chain" if segments else "chain", **values))
        elif segments:
            lines.append(phrase(hass, "segments_of", **values))
    return lines


def describe_chain(hass: HomeAssistant, board: Description, chain: Json) -> str:
    """A chain with its segments, in one line."""
    config = {"chains": [chain]}
    return _lights(hass, board, config, light_ids(config))[0]


def cuts(hass: HomeAssistant, board: Description, whole: Json, fitted: Json) -> list[str]:
    """What a configuration has lost in order to fit."""
    comparison = _Comparison(hass, board, whole, fitted, "is_cut_to")
    gone = [phrase(hass, "left_out", what=line) for line in comparison.only_in(whole, fitted)]
    return [*comparison.edits(), *gone]


def preview(
    hass: HomeAssistant, board: Description, restore: Restore, too_large: list[str]
) -> Preview:
    """All that a restore does."""
    now, then = restore.before, restore.config
    comparison = _Comparison(hass, board, now, then)
    groups = {
        "too_large": too_large,
        "goes": comparison.only_in(now, then),
        "is_deleted": [],
        "is_overwritten": [],
        "comes": comparison.only_in(then, now),
        "is_replaced": list(comparison.edits()),
        "to_know": list(comparison.cautions()),
    }
    for change in restore.items:
        group = "is_deleted" if not change.new else "is_overwritten" if change.old else "comes"
        groups[group].append(phrase(hass, f"saved_{change.kind.key}", name=change.name))
    groups["comes"] += [
        phrase(hass, "will_be_shaped", name=chain["name"], shape=describe_shape(hass, shape))
        for chain in then["chains"]
        if chain["id"] not in light_ids(now) and (shape := _shape(chain))
    ]
    groups["comes"] += comparison.light_settings(light_ids(then) - light_ids(now))
    groups["is_replaced"] += comparison.light_settings(light_ids(then) & light_ids(now))
    groups["comes"] += join_changes(hass, now, then, new=True)
    groups["is_replaced"] += join_changes(hass, now, then, new=False)
    if count := backup_marks.count(restore.marks.gone):
        groups["is_deleted"].append(counted(hass, "marks", count))
    if count := backup_marks.count(restore.marks.new):
        groups["comes"].append(counted(hass, "marks", count))
    if count := backup_marks.count(restore.marks.left_out):
        why = "marks_do_not_fit" if marks.FEATURE in board.features else "marks_need_update"
        groups["to_know"].append(phrase(hass, why, marks=counted(hass, "marks", count)))
    return Preview(groups)
