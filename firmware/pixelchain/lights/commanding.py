"""What commands do to the looks of a chain's lights. Clients and buttons all come this way."""

from pixelchain.lights.look import PATTERN_PREFIX, PICTURE, TUNING, after, basics_of, changed
from pixelchain.lights.report import overview
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Changes, Look
    from pixelchain.lights.chain import Chain


class Draft:
    """A chain's next looks, the chain's own first. Nothing shows until the installation takes it."""

    def __init__(self, chain: Chain, spared: Any = ()) -> None:
        self.chain, self.spared = chain, spared  # The lights that `set_lit` leaves alone.
        self.looks: list[Look] = chain.looks()
        self.commanded: dict[int, Any] = {}  # By index: which of the basics were named.

    def give(self, index: int, changes: Any, named: Any = None) -> None:
        """Change one part, and no other."""
        give_way()
        look, light = self.looks[index], self.chain.lights[index]
        named, source = basics_of(changes) if named is None else named, light.source
        if source and look.effect and look.effect == light.look.effect and "effect" not in changes:
            # A colour is chosen in order to be seen. And a sunrise would start again, in the dark.
            hides_color = "color" in changes and not source.uses_color
            if hides_color or (look.on and changes.get("on") is False and source.plays_once()):
                changes, named = dict(changes, effect=None), dict(named, effect=None)
        look = after(look, changes)
        if look.across and not (index and look.effect not in (None, PICTURE)):
            look = changed(look, {"across": False})
        self.looks[index] = look
        if named:
            earlier = self.commanded.get(index)
            self.commanded[index] = dict(earlier, **named) if earlier else named

    def set_alone(self, index: int, changes: Changes) -> None:
        """A segment that gets its chain's effect and colour takes its share of that effect."""
        shared, tunes, chosen = self.looks[index].across, _tunes(changes), "effect" in changes
        self.give(index, dict(changes, across=False) if chosen else changes)
        whole = self.looks[0]
        for each in [index] if index else range(1, len(self.looks)):
            look = self.looks[each]
            shared = shared if index else look.across
            joins = chosen and whole.on and (shared or look.color == whole.color)
            joins = look.effect == whole.effect and (joins or (shared and tunes and not index))
            joins = joins and look.joined <= whole.joined  # A join's effect comes first.
            if changes.get("across", joins) if index else joins:
                # Beside `across`, the tuning is the segment's own for later.
                own = index and ("lent" in changes or (tunes and "across" not in changes))
                self._share(each, not own)

    def set_all(self, changes: Changes) -> None:
        """Every part, lit or dark. A colour or an effect makes them all alike."""
        named, whole = basics_of(changes), self.looks[0]
        shared: Any = changes.copy()
        if len(self.looks) > 1 and ("color" in named or "effect" in named):
            shown = overview(self.chain, self.looks)[0]
            shared.setdefault("brightness", shown.brightness)
            shared.setdefault("color", shown.color)
            if shown.effect != whole.effect:
                shared.setdefault("effect", None)
        self.give(0, shared, named)
        part: Any = basics_of(shared)
        alike, whole = "color" in part, self.looks[0]
        if alike:
            part["effect"], part["preset"] = whole.effect, whole.preset
        for index in range(1, len(self.looks)):
            self.give(index, part, named)
            look = self.looks[index]
            if alike or (look.across and look.effect == whole.effect and _tunes(changes)):
                self._share(index)

    def set_lit(self, changes: Changes, wakes: bool) -> None:
        """The chain as one light: dark parts stay dark unless it `wakes` them,
        and the others keep their proportions."""
        chain, looks, named = self.chain, self.looks, basics_of(changes)
        lights, effect = chain.lights, changes.get("effect")
        parts = [
            index for index, light in enumerate(lights) if light.zones and light not in self.spared
        ]
        if not parts:
            return
        lit = [index for index in parts if chain.is_lit(lights[index])]
        if lit and not wakes and changes.get("on") is not False and list(changes) != ["on"]:
            parts = lit
        fine = {}
        for index in parts:
            brightness, kept = looks[index].brightness, lights[index].fine_brightness
            fine[index] = kept if kept and _rounded(kept) == brightness else brightness << 8
        brightest = max(parts, key=lambda index: fine[index])
        dark_between, own = lights[0].zones and 0 not in parts, changes.copy()
        if not dark_between and 0 not in parts:  # It has no pixels, but carries the effect.
            parts.insert(0, 0)
            fine[0] = fine[brightest]
            own.setdefault("on", bool(lit))
            if effect:
                own.setdefault("color", looks[brightest].color)
        elif dark_between and "lent" not in own:
            self.give(0, {field: value for field, value in own.items() if field in TUNING})
        evens = effect and effect.startswith(PATTERN_PREFIX)  # It holds the proportions already.
        wanted = changes.get("brightness", looks[brightest].brightness if evens else 0)
        for index in range(len(looks)):
            if index in parts:
                part = changes.copy() if index else own
                if wanted:
                    kept = fine[brightest if evens else index] * (wanted << 8) // fine[brightest]
                    lights[index].fine_brightness, part["brightness"] = kept or 1, _rounded(kept)
                if effect:
                    part["across"] = False
                self.give(index, part, named)
                if index and effect and not dark_between:
                    self._share(index)
            elif _tunes(changes) and looks[index].across and lights[index] not in self.spared:
                self._share(index, looks[index].effect == looks[0].effect)

    def _share(self, index: int, lends: bool = True) -> None:
        """Give a segment its share of a chain-long effect, and lend it the chain's tuning for that."""
        whole, look = self.looks[0], self.looks[index]
        if look.effect not in (None, PICTURE):
            share: Any = dict(zip(TUNING, whole[4:7]) if lends else (), lent=True, across=True)
            if look.preset == whole.preset:
                share["preset"] = look.preset
            self.looks[index] = after(look, share)


def _tunes(changes: Changes) -> bool:
    return any([field in changes for field in TUNING])


def _rounded(fine_brightness: int) -> int:
    return (fine_brightness + 128 >> 8) or 1
