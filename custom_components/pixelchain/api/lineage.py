"""Tells which lights of a configuration are LEDs that a controller has, or once had.

Entity ids follow a light's id, so an id may only ever go back to the LEDs that had it.
"""

from collections.abc import Collection, Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from itertools import product

from .reading import Json

_MOST_LOOKS = 1000


@dataclass(frozen=True)
class Look:
    """One way in which a chain, a segment or a button has been set up."""

    kind: str
    id: int | None  # A file may give none.
    name: str
    pin: int
    chain: int | None = None  # The id of a segment's chain.
    chip: str = ""
    start: int = 0
    pixels: int = 1
    # How many of a ring's segment's pixels lie past the last LED, and so from the first.
    wrapped: int = field(default=0, compare=False)

    def _spans(self) -> tuple[range, range]:
        return range(self.start, self.start + self.pixels - self.wrapped), range(self.wrapped)

    def overlaps(self, other: "Look") -> bool:
        pairs = product(self._spans(), other._spans())
        return any(max(a.start, b.start) < min(a.stop, b.stop) for a, b in pairs)

    def is_namesake(self, other: "Look") -> bool:
        return (self.kind, self.name.lower()) == (other.kind, other.name.lower())

    def is_twin(self, other: "Look") -> bool:
        """The same name at the same place."""
        return self.is_namesake(other) and self.pin == other.pin and self.overlaps(other)

    def is_same(self, known: "Look", rewired: bool) -> bool:
        """Whether these are the known LEDs, under their name or under their id."""
        if self.kind != known.kind or self.chain != known.chain or not self.overlaps(known):
            return False
        if self.kind != "segment" and self.pin != known.pin:
            return rewired and self.id == known.id and self.is_namesake(known)
        return self.is_namesake(known) or replace(self, name=known.name, pin=known.pin) == known


def parts(config: Json) -> Iterator[tuple[Json, Look]]:
    """The settings and the look of all that has an id. A chain comes before its segments."""
    for chain in config.get("chains", ()):
        pin = chain["data_pin"]
        look = Look("chain", chain.get("id"), chain["name"], pin, None, chain["chip"])
        yield chain, replace(look, pixels=chain["pixels"])
        for each in chain.get("segments", ()):
            look = Look("segment", each.get("id"), each["name"], pin, chain.get("id"))
            start, pixels = each["start"], each["pixels"]
            wrapped = max(0, start + pixels - chain["pixels"]) if "shape" in chain else 0
            yield each, replace(look, start=start, pixels=pixels, wrapped=wrapped)
    for button in config.get("buttons", ()):
        yield button, Look("button", button.get("id"), button["name"], button["pin"])


def light_ids(config: Json) -> set[int]:
    """The ids of the chains and segments."""
    return {settings["id"] for settings, look in parts(config) if look.kind != "button"}


def part_ids(config: Json) -> set[int]:
    """The ids of the chains, the segments and the buttons."""
    return {settings["id"] for settings, _ in parts(config)}


@dataclass
class Lineage:
    """Every look that a controller's lights have had, the newest last."""

    looks: list[Look] = field(default_factory=list)
    next_id: int = 1
    present: Collection[int | None] = ()

    def note(self, config: Json) -> None:
        """Take in the configuration that the controller has now."""
        now = [look for _, look in parts(config)]
        self.looks = [*(look for look in self.looks if look not in now), *now][-_MOST_LOOKS:]
        self.next_id = max(self.next_id, config.get("next_id", 1))
        self.present = {look.id for look in now}

    def twins_of(self, light_id: int | None) -> list[int | None]:
        """The ids of former lights with the name and the place that this one has, newest first."""
        now = next(look for look in reversed(self.looks) if look.id == light_id)
        chains = [None] if now.chain is None else [now.chain, *self.twins_of(now.chain)]
        return [
            look.id
            for look in reversed(self.looks)
            if look.id not in self.present and look.chain in chains and look.is_twin(now)
        ]

    def is_contradicted_by(self, config: Json, *, was_damaged: bool = False) -> bool:
        """Whether a board has forgotten which ids are spent, or has given one to other LEDs.

        A new name on a new pin may be two edits that this lineage has missed. So it counts only
        if the board `was_damaged`.
        """
        for _, look in parts(config):
            known = [each for each in self.looks if each.id == look.id]
            if known and not any(
                each.kind == look.kind
                and (not was_damaged or each.pin == look.pin or each.is_namesake(look))
                for each in known
            ):
                return True
        return bool(config.get("next_id", 1) < self.next_id)

    def renumbered(self, config: Json, *, rewired: bool = False, exact: bool = False) -> Json:
        """The configuration with known LEDs under their ids, and all others under unspent ones.

        With `rewired`, a chain of the same id and name may be on another pin. With `exact`, LEDs
        that have had several ids get the one that is given, and not the one that they have now.
        """
        config = deepcopy(config)
        given = [(settings, look.id) for settings, look in parts(config)]
        next_id = max(self.next_id, config.get("next_id", 1), *((i or 0) + 1 for _, i in given))
        taken: set[int | None] = set()
        for kind in ("chain", "segment", "button"):  # A segment's look needs its chain's new id.
            found = [(settings, look) for settings, look in parts(config) if look.kind == kind]
            matches = self._matches([look for _, look in found], rewired, exact)
            for index, (settings, look) in enumerate(found):
                if index in matches:
                    settings["id"] = matches[index]
                elif look.id is None or look.id < self.next_id or look.id in taken:
                    settings["id"] = next_id
                    next_id += 1
                taken.add(settings["id"])
        new_ids = {old: settings["id"] for settings, old in reversed(given)}
        for button in config.get("buttons", ()):
            if isinstance(button.get("light"), int):
                button["light"] = new_ids.get(button["light"], 0)  # 0: no light.
        return config | {"next_id": next_id}

    def _matches(self, looks: list[Look], rewired: bool, exact: bool) -> dict[int, int | None]:
        """For the index of each look that is known, its id. The likeliest pairs go first."""
        pairs = [
            (
                look.is_namesake(known),
                exact and known.id == look.id,
                known.id in self.present,
                known.id == look.id,
                age,
                index,
            )
            for index, look in enumerate(looks)
            for age, known in enumerate(self.looks)
            if look.is_same(known, rewired)
        ]
        matches: dict[int, int | None] = {}
        for *_, age, index in sorted(pairs, reverse=True):
            if index not in matches and self.looks[age].id not in matches.values():
                matches[index] = self.looks[age].id
        return matches
