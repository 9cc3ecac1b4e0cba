"""The joins that the loaded controllers have parts of."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from homeassistant.core import HomeAssistant, callback
from homeassistant.util.hass_dict import HassKey

from ..api import Chain, Look, Segment
from ..api.joins import Membership, Part
from ..const import DOMAIN
from ..coordinator import PixelChainCoordinator
from .due import Due

Key = tuple[str, int]  # Of a light: its board's id and its own.

_JOINS: HassKey["Joins"] = HassKey(f"{DOMAIN}_joins")


def part_for(chain: Chain, place: Chain | Segment, **laid: int | bool) -> Part:
    """A light as a part of a join, with the `row`, `gap` and `reverse` that are given."""
    shape = chain.shape_of(place.id)
    width, height = (shape.width, shape.height) if shape else (place.pixels, 1)
    return Part(width, height, laid.get("row", 0), laid.get("gap", 0), bool(laid.get("reverse")))


@dataclass(frozen=True)
class Member:
    """One light of a join."""

    coordinator: PixelChainCoordinator
    chain: Chain
    place: Chain | Segment
    membership: Membership

    @property
    def key(self) -> Key:
        """It stays the same through edits."""
        return self.coordinator.id, self.place.id

    @property
    def is_there(self) -> bool:
        """Its controller is connected, and runs it."""
        running = self.coordinator.data.lights.keys()
        return self.coordinator.last_update_success and {self.chain.id, self.place.id} <= running

    @property
    def part(self) -> Part:
        """With the size that it has now."""
        own = self.membership
        return part_for(self.chain, self.place, row=own.row, gap=own.gap, reverse=own.reverse)


@dataclass(frozen=True)
class Join:
    """The members that are known, in their order. A controller that is not loaded may have more."""

    id: int
    members: tuple[Member, ...]

    @property
    def name(self) -> str:
        """Each member has it."""
        return self.members[0].membership.name

    @property
    def parts(self) -> int:
        """How many members it was made with."""
        return max(member.membership.parts for member in self.members)

    def due(self) -> Due:
        """For one call."""
        return Due(max(Counter(member.coordinator for member in self.members).values()))


@dataclass(frozen=True)
class Share:
    """What makes a call to a member part of a call to its join."""

    join: Join
    membership: Membership
    look: Look  # The join's, before the call.
    due: Due
    reached: set[Key]  # The members that have taken this call.


def _position(member: Member) -> tuple[int, int, Key]:
    """One that an undo brings back counts more parts, and goes before the one that moved up."""
    return member.membership.order, -member.membership.parts, member.key


@dataclass
class Joins:
    """All of them, by id. joins/keeper.py keeps this current."""

    by_id: dict[int, Join] = field(default_factory=dict)
    # For each join, the members that took its last change. The others catch up when they can.
    reached: dict[int, set[Key]] = field(default_factory=dict)
    busy: Counter[int] = field(default_factory=Counter)  # Calls that are under way.

    def gather(self, coordinators: Iterable[PixelChainCoordinator]) -> None:
        """Read them from these controllers' configurations."""
        found: dict[int, list[Member]] = {}
        for coordinator in coordinators:
            for chain, place in coordinator.places.values():
                if join := place.join:
                    found.setdefault(join.id, []).append(Member(coordinator, chain, place, join))
        self.by_id = {
            join_id: Join(join_id, tuple(sorted(each, key=_position)))
            for join_id, each in found.items()
        }


@callback
def async_get_joins(hass: HomeAssistant) -> Joins:
    """There is one for all controllers."""
    return hass.data.setdefault(_JOINS, Joins())
