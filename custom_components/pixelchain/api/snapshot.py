"""All that a board has told of its configuration and its state, as one value."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from .configuration import Chain, Room, Segment
from .description import Chip
from .fixed_address import SETTING, FixedAddress
from .library import OWN, Library
from .looks import PATTERN, PICTURE, PLAYLIST, Change, Fields, Look
from .marks import Mark
from .reading import Json, each, get, optional
from .state import Health, LightState


@dataclass(frozen=True)
class Snapshot:
    """The configuration and the state. Chains and segments share one range of ids."""

    chains: Mapping[int, Chain] = field(default_factory=dict)
    supply_ma: int | None = None
    lights: Mapping[int, LightState] = field(default_factory=dict)
    patterns: Mapping[str, str] = field(default_factory=dict)  # Name: emitters.
    health: Health = field(default_factory=Health)
    config: Json = field(default_factory=dict)  # Every field, as the device has it.
    room: Room | None = None
    pattern_stamps: Mapping[str, str] = field(default_factory=dict)  # Changes with the pattern.
    library: Library = field(default_factory=Library)
    fixed_address: FixedAddress | None = None
    marks: tuple[Mark, ...] = ()  # The newest comes last.

    def updated(self, data: Json, chips: Mapping[str, Chip]) -> Self:
        """Take in the parts that a message carries."""
        new = self
        if config := optional(data, "config", dict):
            chains = [Chain.from_json(chain, chips) for chain in each(config, "chains", dict)]
            supply_ma = optional(config, "supply_ma", int)
            new = replace(new, chains={c.id: c for c in chains}, supply_ma=supply_ma, lights={})
            fixed = optional(config, SETTING, dict)
            fixed_address = FixedAddress.from_json(fixed) if fixed else None
            new = replace(new, config=config, fixed_address=fixed_address)
        if room := optional(data, "room", dict):
            new = replace(new, room=Room.from_json(room))
        if "lights" in data:
            lights = {
                get(s, "id", int): LightState.from_json(s) for s in each(data, "lights", dict)
            }
            new = replace(new, lights={**new.lights, **lights})
        if "patterns" in data:
            saved = each(data, "patterns", dict)
            new = replace(
                new, patterns={get(p, "name", str): get(p, "emitters", str) for p in saved}
            )
            new = replace(new, pattern_stamps=self._stamps(saved, "config" not in data))
        if "marks" in data or config:
            new = replace(new, marks=tuple(map(Mark.from_json, each(data, "marks", dict))))
        if saved_item := optional(data, "saved", dict):
            new = replace(new, library=new.library.updated(saved_item))
        if health := optional(data, "health", dict):
            new = replace(new, health=Health.from_json(health))
        return new

    def _stamps(self, saved: tuple[Json, ...], by_pattern_command: bool) -> dict[str, str]:
        """Firmware 0.1 gives no CRC. If its list stays the same, any one may have been replaced."""
        stamps = {p["name"]: f"{p['emitters']} {p.get('pixels')} {p.get('crc')}" for p in saved}
        if all("crc" in pattern for pattern in saved):
            return stamps
        before = self.pattern_stamps
        kept = {n: before[n] for n in before if before[n].partition("+")[0] == stamps.get(n)}
        if by_pattern_command and len(kept) == len(before) == len(stamps):
            return {name: f"{stamps[name]}+{secrets.token_hex(4)}" for name in stamps}
        return stamps | kept

    def parts_of(self, chain: Chain) -> dict[int, Look]:
        """The look of each part that runs, by its light's id. The chain's own comes first."""
        state = self.lights[chain.id]
        # Without `own`, the chain's entry has that look whenever those pixels are on.
        own = replace(state.own or state.look, on=state.between_on)
        running = [segment.id for segment in chain.segments if segment.id in self.lights]
        return {chain.id: own} | {each: self.lights[each].look for each in running}

    def seen_parts_of(self, chain: Chain) -> dict[int, Look]:
        """The parts that have pixels."""
        hidden = chain.id if chain.is_covered(self.lights) else None
        return {each: look for each, look in self.parts_of(chain).items() if each != hidden}

    def lit_by(self, change: Change, chain: Chain) -> list[tuple[int, Look, Fields]]:
        """The parts that a change turns on or keeps on, each with its look and its new fields."""
        only_lit = (
            self.lights[chain.id].on and change.whole.keys() - {"on"} and not change.every_part
        )
        found = []
        for part_id, look in self.parts_of(chain).items():
            whole: Fields = change.whole if look.on or not only_lit else {}
            whole = {} if part_id in change.spared else whole
            if (named := whole | change.parts.get(part_id, {})).get("on"):
                found.append((part_id, look, named))
        return found

    def own_effects_of(self, chain: Chain) -> list[str]:
        own = self.library.of("effect").items()
        return [OWN + name for name, e in own if not (e.color_only and chain.chip.whites_only)]

    def effects_of(self, chain: Chain) -> list[str | None]:
        """Every effect that a chain's lights can have now."""
        state, emitters = self.lights.get(chain.id), chain.chip.emitters
        return [
            None,
            *chain.chip.effects,
            *self.own_effects_of(chain),
            *([PICTURE] if state and state.painted else []),
            *(PATTERN + name for name, kind in self.patterns.items() if kind == emitters),
            *(PLAYLIST + name for name in self.library.of("playlist")),
        ]

    def palettes_of(self, chain: Chain) -> list[str]:
        return [*chain.chip.palettes, *(OWN + name for name in self.library.of("palette"))]

    def fitted(self, look: Look, chain: Chain, *, with_picture: bool = False) -> Look:
        """An earlier look, without what has been deleted since."""
        palettes, own = self.palettes_of(chain), look.own_tuning
        if look.palette not in palettes:
            look = replace(look, palette="auto", preset=None)
        if own and own[0] not in palettes:
            look = replace(look, own_tuning=("auto", *own[1:]))
        if look.preset not in self.library.of("preset"):
            look = replace(look, preset=None)
        if look.effect not in self.effects_of(chain) + [PICTURE] * with_picture:
            look = replace(look, effect=None, preset=None, across=False)
            if own := look.own_tuning:  # What was lent leaves with the effect.
                look = replace(
                    look, palette=own[0], speed=own[1], intensity=own[2], own_tuning=None
                )
        return look

    def places(self) -> dict[int, tuple[Chain, Chain | Segment]]:
        """For each light's id, its chain and its own range."""
        found: dict[int, tuple[Chain, Chain | Segment]] = {}
        for chain in self.chains.values():
            found[chain.id] = (chain, chain)
            found |= {segment.id: (chain, segment) for segment in chain.segments}
        return found
