"""What the manual promises of one chain. It shares no code with the product.

Where the manual is silent, a rule calls `either`, and each outcome becomes a model of its own.
"""

import math
from dataclasses import dataclass, field, replace

PIXELS = 24
CHAIN, OUTSIDE = "shelf", "outside"
# Each part's pixels, from its first. Right is reversed. While there is no Middle, its pixels are
# outside all segments.
PLACES = {
    CHAIN: range(PIXELS),
    "left": range(8),
    "middle": range(8, 16),
    OUTSIDE: range(8, 16),
    "right": range(23, 15, -1),
}
COLORS = {
    "red": (255, 0, 0),
    "lime": (0, 255, 0),
    "blue": (0, 0, 255),
    "yellow": (255, 255, 0),
    "cyan": (0, 255, 255),
    "magenta": (255, 0, 255),
    "white": (255, 255, 255),
    "black": (0, 0, 0),
}
OWN_PALETTES = {"Limes": "lime", "Blues": "blue"}


@dataclass(frozen=True)
class Effect:
    palette: str | None = None  # One colour throughout, or "color" for the light's, if it is known.
    bar: str | None = None  # The tuning that says how much of the light is lit.
    moves: bool = False
    once: bool = False
    ends_with_color: bool = False  # Even while it shows the light's colour, as a playlist does.


BUILT_IN = {
    "Progress": Effect("color", bar="intensity"),
    "Fire": Effect(moves=True),
    "Sunrise": Effect(moves=True, once=True),
}
OWN = {"Gauge": Effect("magenta", bar="speed"), "Once": Effect("cyan", once=True)}


class UnpromisedError(Exception):
    """The step has no meaning now, so it is left out."""


class UndecidedError(Exception):
    """The step came to an `either` with no answer yet. It has the question and how many answers."""


def require(condition):
    if not condition:
        raise UnpromisedError


@dataclass(frozen=True)
class Tuning:
    """A palette, a speed and an intensity, of which any may be left out."""

    palette: str | None = None
    speed: int | None = None
    intensity: int | None = None

    def named(self):
        return {name: value for name, value in vars(self).items() if value is not None}

    def __or__(self, other):
        return replace(self, **other.named())

    def __sub__(self, other):
        return replace(self, **dict.fromkeys(other.named()))


NOTHING, PLAIN = Tuning(), Tuning("auto", 50, 50)


@dataclass(frozen=True)
class Look:
    on: bool = False
    brightness: int = 255
    color: str | int = "white"
    effect: str | None = None
    preset: str | None = None
    across: bool = False  # It has its share of an effect that is as long as the chain.
    own: Tuning = PLAIN
    lent: Tuning = NOTHING  # By a preset or by the chain. It leaves with the effect.

    @property
    def tuning(self):
        return self.own | self.lent

    def with_effect(self, effect):
        return replace(self, effect=effect, preset=None, across=False, lent=NOTHING)


@dataclass(frozen=True)
class Preset:
    """Its looks have all of their tuning as lent."""

    whole: Look
    parts: tuple = ()  # If it was saved from the chain: (part, look) for each.

    @classmethod
    def of(cls, tuning, **fields):
        return cls(Look(on=True, lent=tuning, **fields))


@dataclass
class Model:
    """Every value in it is immutable, or a dict of such values."""

    # The look of OUTSIDE carries the chain's effect and tuning, also while segments cover it.
    looks: dict = field(default_factory=dict)
    picture: tuple | None = None
    effects: dict = field(default_factory=lambda: BUILT_IN | OWN)
    patterns: dict = field(default_factory=dict)
    presets: dict = field(default_factory=dict)
    scenes: dict = field(default_factory=dict)
    strokes: tuple = ()  # What Undo gives back, the newest last.
    notifications: tuple = ()  # (part, colour), the newest last.
    marks: dict = field(default_factory=dict)  # (light, name): (start, colour), the newest last.
    trial: frozenset = frozenset()  # The parts that show the studio's trial.
    trial_color: str | None = None
    stream: str | None = None
    stream_hidden: frozenset = frozenset()  # The parts that were turned off during the stream.
    lit_before_stream: frozenset = frozenset()
    refusal: str | None = None  # A word that the last step's error has.
    answers: dict = field(default_factory=dict, compare=False, repr=False)

    def copy(self):
        return Model(**{k: dict(v) if isinstance(v, dict) else v for k, v in vars(self).items()})

    def either(self, question, *outcomes):
        """One of the outcomes, by default yes or no. It is the same throughout a step."""
        outcomes = outcomes or (True, False)
        if question not in self.answers:
            raise UndecidedError(question, len(outcomes))
        return outcomes[self.answers[question]]

    @property
    def segments(self):
        return [part for part in self.looks if part != OUTSIDE]

    @property
    def lights(self):
        return [CHAIN, *self.segments]

    def parts(self, light=CHAIN):
        require(light in self.lights)
        if light != CHAIN:
            return [light]
        return self.segments if "middle" in self.looks else list(self.looks)

    def lit(self, light=CHAIN):
        if self.stream:
            return [part for part in self.parts(light) if part not in self.stream_hidden]
        return [part for part in self.parts(light) if self.looks[part].on]

    def with_carrier(self, light, parts):
        """A chain that its segments cover still carries what it is given."""
        return [OUTSIDE, *parts] if light == CHAIN and OUTSIDE not in self.parts() else parts

    def brightest(self, light=CHAIN):
        looks = [self.looks[part] for part in self.lit(light) or self.parts(light)]
        top = max(look.brightness for look in looks)
        return [look for look in looks if look.brightness == top]

    def has(self, effect):
        return effect in (None, *self.effects, *self.patterns, *["Picture"] * bool(self.picture))

    def palette(self, part):
        """The one colour of the part's effect, "color" for the light's, or None if it has many."""
        look = self.looks[part]
        if (effect := self.effects.get(look.effect)) is None:
            return None
        return (OWN_PALETTES | {"auto": effect.palette, "color": "color"}).get(look.tuning.palette)

    def change(self, part, **fields):
        """A preset's name lasts until anything but the brightness changes."""
        old = self.looks[part]
        new = replace(old, **fields)
        if "preset" not in fields and (new.color, new.tuning) != (old.color, old.tuning):
            new = replace(new, preset=None)
        self.looks[part] = new

    def turn_off(self, light):
        for part in self.with_carrier(light, self.parts(light)):
            self.darken(part)
        if self.stream:
            self.stream_hidden |= set(self.parts(light))
        if self.trial & set(self.parts(light)):
            self.trial = frozenset()

    def darken(self, part):
        look = self.looks[part]
        if look.on and look.effect in self.effects and self.effects[look.effect].once:
            self.end_effect(part)
        self.change(part, on=False)

    def end_effect(self, part):
        self.looks[part] = self.looks[part].with_effect(None)

    def turn_on(self, light, brightness=None, color=None, effect=None, tuning=NOTHING):
        """`effect` is anything in the effect list, or "off"."""
        bare = (brightness, color, effect, tuning) == (None, None, None, NOTHING)
        parts = (not bare and self.lit(light)) or self.parts(light)
        preset = self.presets.get(effect)
        if preset and preset.parts and light == CHAIN:
            require((brightness, color, tuning) == (None, None, NOTHING) and not self.stream)
            require(
                dict(preset.parts).keys() == self.looks.keys() and self.has(preset.whole.effect)
            )
            for part, look in preset.parts:
                self.lend(part, look, effect if look.on else None)
                self.change(part, on=look.on, brightness=look.brightness)
            return
        reached = self.with_carrier(light, parts)
        placed = preset and preset.parts and dict(preset.parts).get(light, Look()).on
        before = {part: self.looks[part] for part in reached}
        self.stream_hidden -= set(parts)
        for part in reached:
            self.change(part, on=True)
            if self.stream and not (color or effect):
                self.change(part, on=part in self.lit_before_stream)
        if preset:
            look = self.look_in(preset, light)
            require(self.has(preset.whole.effect))
            for part in reached:
                self.lend(part, look, effect)
                self.change(part, lent=look.lent | tuning)
            brightness = brightness or look.brightness
        elif effect:
            require(self.has(chosen := None if effect == "off" else effect))
            for part in reached:
                self.looks[part] = self.looks[part].with_effect(chosen)
        if tuning != NOTHING and not preset:
            self.tune(light, tuning, parts)
        for part in reached if color else ():
            running = self.effects.get(self.looks[part].effect, Effect())
            ends = self.palette(part) != "color" or running.ends_with_color
            if not effect and self.looks[part].effect and ends:
                self.end_effect(part)
            self.change(part, color=color)
        if effect and light == CHAIN:
            for part in set(parts) - {OUTSIDE} if OUTSIDE in reached else ():
                self.share(part)
            if preset and OUTSIDE in reached:
                self.tune_dark_shares(parts)
            if self.looks[parts[0]].effect in self.patterns:  # It holds the proportions already.
                for part, top in dict.fromkeys(parts, self.brightest()[0].brightness).items():
                    self.change(part, brightness=top)
        elif effect and not placed and self.joins(light, before[light].across):
            self.share(light, lends=not preset and tuning == NOTHING)
        if brightness:
            self.dim(parts, brightness)

    def joins(self, segment, had_share):
        """Whether a segment that was given an effect takes its share of the chain's."""
        look, chain = self.looks[segment], self.looks[OUTSIDE]
        if not (chain.on and look.effect and look.effect == chain.effect):
            return False
        if had_share or OUTSIDE in self.parts():
            return had_share or look.color == chain.color
        return self.either(f"{segment} has the colour of a chain with no pixels of its own")

    def share(self, part, lends=True):
        if self.looks[part].effect not in (None, "Picture"):
            self.change(part, across=True, **{"lent": self.looks[OUTSIDE].tuning} if lends else {})

    def dim(self, parts, brightness):
        """The proportions may be finer than the brightnesses that are reported."""
        top = max(self.looks[part].brightness for part in parts)
        for part in parts:
            old = self.looks[part].brightness
            exact, slack = old * brightness / top, (old != top) * brightness / top
            low, high = max(1, round(exact - slack)), min(brightness, round(exact + slack))
            rounded = {*range(low, high + 1), max(1, math.floor(exact)), math.ceil(exact)}
            self.change(part, brightness=self.either(f"{part} is dimmed to", *sorted(rounded)))

    def look_in(self, preset, light):
        """A segment gets its own part of a preset, unless that was dark."""
        if not preset.parts:
            return preset.whole
        require(dict(preset.parts).keys() == self.looks.keys())
        look = dict(preset.parts)[light]
        return look if look.on else preset.whole

    def lend(self, part, look, preset):
        """A part gets what a preset holds, but for the brightness."""
        require(self.has(look.effect))
        fields = {"effect": look.effect, "color": look.color, "lent": look.lent}
        self.change(part, preset=preset, across=look.across and part != OUTSIDE, **fields)

    def tune(self, light, tuning, parts=None):
        """It becomes the own tuning of the lit parts, or of all while the light is off."""
        parts = parts or self.lit(light) or self.parts(light)
        if light == CHAIN and OUTSIDE not in self.parts():
            self.change(OUTSIDE, on=True) if self.lit() else self.darken(OUTSIDE)
        for part in {*parts, OUTSIDE if light == CHAIN else light}:
            look = self.looks[part]
            self.change(part, own=look.own | tuning, lent=look.lent - tuning)
        if light == CHAIN:
            self.tune_dark_shares(parts)

    def tune_dark_shares(self, lit):
        for part in set(self.segments) - set(lit):
            if self.looks[part].across and self.looks[part].effect == self.looks[OUTSIDE].effect:
                self.share(part)

    def forget(self, effect):
        """An effect or a pattern is deleted, so its lights return to their colour."""
        self.effects.pop(effect, None)
        self.patterns.pop(effect, None)
        for part, look in self.looks.items():
            if look.effect == effect:
                self.end_effect(part)
