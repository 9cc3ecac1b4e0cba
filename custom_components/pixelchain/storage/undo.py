"""A change that took something away, and the set-up that brings it back."""

from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Self

from ..api.backup import Backup, Replaced
from ..api.fitting import without_pin
from ..api.lineage import light_ids, part_ids, parts
from ..api.reading import Json, each, get, optional
from ..api.saved_items import KINDS
from .shown import Shown

# Why lights went. Undoing a removal keeps later changes, and undoing the others does not.
REMOVAL, RESTORE, LOSS = "removal", "restore", "loss"
BACKUP, IMPORT, UNDO = "backup", "import", "undo"


@dataclass(eq=False)
class Undo:
    """One step that can be taken back."""

    cause: str
    time: datetime
    gone: frozenset[int]
    replaced: Replaced
    unfinished: bool = False  # A restore that is under way, or was cut short.
    deed: str | None = None  # What kind of restore the user chose, where that is known.
    shown: list[Shown] = field(default_factory=list)  # Of the chains whose light it disturbed.

    @classmethod
    def from_stored(cls, data: Json) -> Self:
        """Read what `to_stored` gave."""
        added = {key: list(each(data["added"], key, str)) for key in get(data, "added", dict)}
        replaced = Replaced(Backup.from_document(data["before"]), added)
        part_ids(replaced.before.config)  # Each must have its id.
        time, gone = datetime.fromisoformat(data["time"]), frozenset(each(data, "gone", int))
        cause, deed = get(data, "cause", str), optional(data, "deed", str)
        shown = list(map(Shown.from_stored, each(data, "shown", dict)))
        return cls(cause, time, gone, replaced, "unfinished" in data, deed, shown)

    def to_stored(self) -> Json:
        """This step as JSON."""
        return {
            "cause": self.cause,
            "time": self.time.isoformat(),
            "gone": sorted(self.gone),
            "before": self.replaced.before.to_document(),
            "added": self.replaced.added,
            **({"unfinished": True} if self.unfinished else {}),
            **({"deed": self.deed} if self.deed else {}),
            **({"shown": [chain.to_stored() for chain in self.shown]} if self.shown else {}),
        }

    @property
    def names(self) -> list[str]:
        """The chains and buttons that went, and the segments that went without their chain."""
        looks = [look for _, look in parts(self.replaced.before.config)]
        return [look.name for look in looks if look.id in self.gone and look.chain not in self.gone]

    def covers(self, replaced: Replaced, config: Json) -> bool:
        """Whether this also takes back a restore to that configuration, as it does its own rest."""
        own = self.replaced
        for kind in KINDS:
            kept = own.before.items(kind)
            if any(kept.get(name) != item for name, item in replaced.before.items(kind).items()):
                return False
            if not set(replaced.added.get(kind.key, ())) <= {*own.added.get(kind.key, ()), *kept}:
                return False
        return replaced.before.config in (own.before.config, config)

    def applied_to(self, config: Json) -> Backup:
        """What to restore on a controller that has this configuration now."""
        before = self.replaced.before
        if self.cause != REMOVAL:
            return before
        config, missing = deepcopy(config), self.gone - part_ids(config)
        for index, chain in enumerate(before.config["chains"]):
            segments = [s for s in chain["segments"] if s["id"] in missing]
            if now := next((c for c in config["chains"] if c["id"] == chain["id"]), None):
                kept = [
                    segment
                    for segment in now["segments"]
                    if not any(_collide(segment, back, _lap(now)) for back in segments)
                ]
                now["segments"] = kept + segments
            elif segments or chain["id"] in missing:
                config = _with_room_for(config, "chains", chain)
                config["chains"].insert(index, chain)
        present = {b["id"]: b for b in config.get("buttons", ())}
        for button in before.config.get("buttons", ()):
            # One whose light was removed has had none since.
            if present.get(button["id"], {}).get("light") == 0 and button["light"] in missing:
                present[button["id"]]["light"] = button["light"]
        for index, button in enumerate(before.config.get("buttons", ())):
            if button["id"] in missing:
                config = _with_room_for(config, "buttons", button)
                has_light = button["light"] in {None, *light_ids(config)}
                config["buttons"].insert(index, button if has_light else button | {"light": 0})
        return replace(before, config=config)


def _with_room_for(config: Json, key: str, part: Json) -> Json:
    """Without what has taken the name or a pin of a chain or a button."""
    siblings = [s for s in config.get(key, ()) if s["name"].lower() != part["name"].lower()]
    config = config | {key: siblings}
    for pin in part.keys() & {"data_pin", "clock_pin", "pin"}:
        config = without_pin(config, part[pin])
    return config


def _lap(chain: Json) -> int:
    """After how many LEDs a ring is back at its first. Zero for any other chain."""
    return int(chain["pixels"]) if (chain.get("shape") or {}).get("ring") else 0


def _collide(one: Json, other: Json, lap: int) -> bool:
    ahead = other["start"] - one["start"]
    overlap = any(-other["pixels"] < ahead + turn < one["pixels"] for turn in (-lap, 0, lap))
    return bool(overlap or one["name"].lower() == other["name"].lower())
