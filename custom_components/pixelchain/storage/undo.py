"""A change that took lights away, and the set-up that brings them back."""

from copy import deepcopy
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Self

from ..api.backup import Backup, Replaced
from ..api.lineage import light_ids, parts
from ..api.reading import Json

# Why lights went. Undoing a removal keeps later changes, and undoing the others does not.
REMOVAL, RESTORE, LOSS = "removal", "restore", "loss"


@dataclass(frozen=True, eq=False)
class Undo:
    """One step that can be taken back."""

    cause: str
    time: datetime
    gone: frozenset[int]
    replaced: Replaced

    @classmethod
    def from_stored(cls, data: Json) -> Self:
        """Read what `to_stored` gave."""
        replaced = Replaced(Backup.from_document(data["before"]), data["added"])
        time = datetime.fromisoformat(data["time"])
        return cls(data["cause"], time, frozenset(data["gone"]), replaced)

    def to_stored(self) -> Json:
        """This step as JSON."""
        return {
            "cause": self.cause,
            "time": self.time.isoformat(),
            "gone": sorted(self.gone),
            "before": self.replaced.before.to_document(),
            "added": self.replaced.added,
        }

    @property
    def names(self) -> list[str]:
        """The chains that went, and the segments that went without their chain."""
        looks = [look for _, look in parts(self.replaced.before.config)]
        return [each.name for each in looks if each.id in self.gone and each.chain not in self.gone]

    def applied_to(self, config: Json) -> Backup:
        """What to restore on a controller that has this configuration now."""
        before = self.replaced.before
        if self.cause != REMOVAL:
            return before
        chains = deepcopy(config["chains"])
        missing = self.gone - light_ids(config)
        for index, chain in enumerate(before.config["chains"]):
            segments = [each for each in chain["segments"] if each["id"] in missing]
            if now := next((each for each in chains if each["id"] == chain["id"]), None):
                kept = [s for s in now["segments"] if not any(_collide(s, b) for b in segments)]
                now["segments"] = kept + segments
            elif segments or chain["id"] in missing:
                chains = [each for each in chains if not _claims(each) & _claims(chain)]
                chains.insert(index, chain)
        config = deepcopy(config) | {"chains": chains}
        worked = {each["id"]: each.get("light") for each in before.config.get("buttons", ())}
        for button in config.get("buttons", ()):  # One whose light was removed has had none since.
            if button.get("light") == 0 and worked.get(button["id"]) in missing:
                button["light"] = worked[button["id"]]
        return replace(before, config=config)


def _claims(chain: Json) -> set[object]:
    """What no two chains can share."""
    return {chain["name"].lower(), chain["data_pin"], chain.get("clock_pin")} - {None}


def _collide(one: Json, other: Json) -> bool:
    end = min(one["start"] + one["pixels"], other["start"] + other["pixels"])
    return bool(
        max(one["start"], other["start"]) < end or one["name"].lower() == other["name"].lower()
    )
