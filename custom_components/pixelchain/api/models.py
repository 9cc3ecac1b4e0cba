"""What a device tells about itself."""

import secrets
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Self

from . import light_settings
from .errors import ProtocolError
from .fixed_address import SETTING, FixedAddress
from .library import OWN, Library
from .looks import PATTERN, PICTURE, Change, Fields, Look, read_color
from .reading import Json, each, get, number, optional
from .shapes import Shape, shape_from
from .status import Power, Status, StreamNote

__all__ = [
    "Chain",
    "Chip",
    "Description",
    "Health",
    "LightState",
    "Look",
    "Power",
    "Problem",
    "Room",
    "Segment",
    "Snapshot",
    "Status",
    "StreamNote",
]

_MOST_PIXELS = 65535


def _xyz(values: list[object]) -> tuple[float, float, float]:
    numbers = [v for v in values if isinstance(v, int | float) and abs(v) < 1e9]
    if not len(numbers) == len(values) == 3:
        raise ProtocolError("The device sent bad primaries")
    return float(numbers[0]), float(numbers[1]), float(numbers[2])


@dataclass(frozen=True)
class Chip:
    id: str
    label: str
    clocked: bool
    emitters: str
    order: str
    pixel_ma: int
    idle_ua: int
    volts: int
    min_kelvin: int
    max_kelvin: int
    effects: tuple[str, ...]
    palettes: tuple[str, ...]
    primaries: tuple[tuple[float, float, float], ...] = ()  # CIE XYZ of red, green, blue at full.
    takes_five: bool = False  # A light's colour may be red, green, blue, warm and cool.

    @classmethod
    def from_json(cls, data: Json, by_emitters: Json, features: tuple[str, ...]) -> Self:
        emitters = get(data, "emitters", str)
        shared = get(by_emitters, emitters, dict)
        kelvin = each(shared, "kelvin", int)
        if len(kelvin) != 2 or not 0 < kelvin[0] <= kelvin[1] or not 0 < len(emitters) <= 6:
            raise ProtocolError("The device sent a bad chip")
        return cls(
            id=get(data, "id", str),
            label=get(data, "label", str),
            clocked=get(data, "clocked", bool),
            emitters=emitters,
            order=get(data, "order", str),
            pixel_ma=get(data, "pixel_ma", int),
            idle_ua=get(data, "idle_ua", int),
            volts=get(data, "volts", int),
            min_kelvin=kelvin[0],
            max_kelvin=kelvin[1],
            effects=each(shared, "effects", str),
            palettes=each(shared, "palettes", str),
            primaries=() if emitters == "AWC" else tuple(map(_xyz, each(data, "primaries", list))),
            takes_five=emitters == "RGBWC" and light_settings.FEATURE in features,
        )

    @property
    def whites_only(self) -> bool:
        return self.emitters == "AWC"

    @property
    def mixes_whites(self) -> bool:
        """Whether a kelvin takes red, green and blue, so that a chain's `whites` matters."""
        return self.emitters in ("RGB", "RGBW")

    def takes(self, color: Sequence[int] | int) -> bool:
        """Whether a light of this chip can have a colour as it is."""
        if isinstance(color, int):
            return self.min_kelvin <= color <= self.max_kelvin
        usual = 4 if self.emitters == "RGBW" else 3
        return not self.whites_only and len(color) in (usual, 5 if self.takes_five else usual)

    def worst_case_ma(self, pixels: int, settings: Json) -> int:
        """With a chain's own current of a pixel, and its cap."""
        light = light_settings.in_effect(settings)
        lit_ma: float = (light["pixel_ma"] or self.pixel_ma) * light["max_percent"] / 100
        return round(pixels * (lit_ma + self.idle_ua / 1000))


@dataclass(frozen=True)
class Description:
    """What holds for as long as the firmware runs."""

    firmware: str
    model: str
    architecture: str
    pins: tuple[int, ...]
    caution_pins: tuple[int, ...]
    spi_buses: int
    max_chains: int
    max_pixels: int
    max_segments: int
    max_clock_hz: int
    chips: Mapping[str, Chip]
    features: tuple[str, ...] = ()  # What the firmware has gained since 0.1.
    input_pins: tuple[int, ...] = ()
    console_pins: tuple[int, ...] = ()
    led_only_pins: tuple[int, ...] = ()  # Of `pins`, the console's and BOOT's: no relay's.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        limits = get(data, "limits", dict)
        by_emitters = get(data, "emitters", dict)
        console_pins = each(data, "console_pins", int)
        plain_pins, caution_pins = each(data, "pins", int), each(data, "caution_pins", int)
        # Firmware that takes LEDs on the BOOT pin lists it as an input that calls for caution.
        boot_pins = {*caution_pins} & {*each(data, "input_pins", int)} - {*plain_pins}
        features = each(data, "features", str)
        usual = {"primaries": list(each(data, "primaries", list))}
        chips = [
            Chip.from_json(usual | chip, by_emitters, features)
            for chip in each(data, "chips", dict)
        ]
        return cls(
            firmware=get(data, "firmware", str),
            model=get(data, "model", str),
            architecture=get(data, "architecture", str),
            pins=tuple(sorted({*plain_pins, *console_pins, *boot_pins})),
            caution_pins=tuple(sorted({*caution_pins, *console_pins})),
            spi_buses=get(data, "spi_buses", int),
            max_chains=get(limits, "chains", int),
            max_pixels=get(limits, "pixels", int),
            max_segments=get(limits, "segments", int),
            max_clock_hz=get(limits, "clock_hz", int),
            chips={chip.id: chip for chip in chips},
            features=features,
            input_pins=each(data, "input_pins", int),
            console_pins=console_pins,
            led_only_pins=tuple(sorted({*console_pins, *boot_pins})),
        )


@dataclass(frozen=True)
class Segment:
    id: int
    name: str
    start: int
    pixels: int
    settings: Json  # Every field, as the device has it.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            id=get(data, "id", int),
            name=get(data, "name", str),
            start=number(data, "start", 0, _MOST_PIXELS),
            pixels=number(data, "pixels", 1, _MOST_PIXELS),
            settings=data,
        )


@dataclass(frozen=True)
class Chain:
    id: int
    name: str
    chip: Chip
    pixels: int
    pins: tuple[int, ...]
    ddp: bool
    segments: tuple[Segment, ...]
    settings: Json
    shape: Shape | None = None

    @classmethod
    def from_json(cls, data: Json, chips: Mapping[str, Chip]) -> Self:
        pins = (get(data, "data_pin", int), optional(data, "clock_pin", int))
        for name in ("budget_ma", *light_settings.OF_NEW_CHAIN):  # They are read from `settings`.
            optional(data, name, str if name in ("dimming", "whites") else int)
        if (chip := chips.get(get(data, "chip", str))) is None:
            raise ProtocolError("The device has a chain of a chip that it did not describe")
        pixels, described = number(data, "pixels", 1, _MOST_PIXELS), optional(data, "shape", dict)
        return cls(
            id=get(data, "id", int),
            name=get(data, "name", str),
            chip=chip,
            pixels=pixels,
            pins=tuple(pin for pin in pins if pin is not None),
            ddp=get(data, "ddp", bool),
            segments=tuple(map(Segment.from_json, each(data, "segments", dict))),
            settings=data,
            shape=shape_from(described, pixels) if described else None,
        )

    def is_covered(self, running: Container[int]) -> bool:
        """Whether the segments that run leave the chain no pixel of its own."""
        return sum(each.pixels for each in self.segments if each.id in running) >= self.pixels

    def ranges_of(self, part_id: int) -> list[range]:
        """A segment's LEDs, or for the chain's id, those outside all segments."""
        spans = {each.id: self._spans(each) for each in self.segments}
        if part_id in spans:
            return spans[part_id]
        taken = [span for each in spans.values() for span in each]
        edges = [0, *sorted(e for s in taken for e in (s.start, s.stop)), self.pixels]
        return [range(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def _spans(self, segment: Segment) -> list[range]:
        """Two, if it runs past the last LED of a ring and goes on at the first."""
        end = segment.start + segment.pixels
        if end <= self.pixels:
            return [range(segment.start, end)]
        return [range(segment.start, self.pixels), range(end - self.pixels)]

    def shape_of(self, light_id: int) -> Shape | None:
        """A light's own picture, with its places in the order of its preview."""
        segment = next((each for each in self.segments if each.id == light_id), None)
        if self.shape is None or segment is None:
            return self.shape
        leds = [led for span in self._spans(segment) for led in span]
        return self.shape.part(leds, reverse=bool(segment.settings.get("reverse")))

    @property
    def light(self) -> Json:
        """Its dimming, whites and current, with the defaults filled in."""
        return light_settings.in_effect(self.settings)

    @property
    def worst_case_ma(self) -> int:
        return self.chip.worst_case_ma(self.pixels, self.settings)

    @property
    def whites(self) -> str:
        """How a kelvin is mixed: from the `chip`'s own figures, or as for an `srgb` screen."""
        return str(self.light["whites"])

    @property
    def white_kelvin(self) -> int:
        """Of an RGBW chip's white emitter."""
        return int(self.light["white_kelvin"])


@dataclass(frozen=True)
class LightState:
    on: bool
    brightness: int
    color: tuple[int, ...] | int  # sRGB with any whites after it, warm before cool. Or kelvin.
    effect: str | None
    palette: str
    speed: int
    intensity: int
    # These are about a whole chain, and false for a segment.
    mixed: bool
    between_on: bool
    streaming: bool
    painted: bool
    limited: bool = False  # A power limit is dimming it.
    own: Look | None = None  # Of the pixels outside every segment. 0.1 does not tell.
    preset: str | None = None
    own_tuning: tuple[str, int, int] | None = None
    across: bool = False
    picture: int | None = None  # A stamp, which changes with the chain's picture.
    lead: int | None = None  # The id of the brightest lit part, while the parts differ.
    direction: str = "auto"

    @property
    def look(self) -> Look:
        return Look(**{each.name: getattr(self, each.name) for each in fields(Look)})

    @classmethod
    def from_json(cls, data: Json) -> Self:
        own, look = optional(data, "own", dict), Look.from_json(data)
        return cls(
            on=get(data, "on", bool),
            brightness=number(data, "brightness", 1, 255),
            color=read_color(data),
            effect=optional(data, "effect", str),
            palette=get(data, "palette", str),
            speed=number(data, "speed", 0, 100),
            intensity=number(data, "intensity", 0, 100),
            mixed=bool(optional(data, "mixed", bool)),
            between_on=bool(optional(data, "between_on", bool)),
            streaming=bool(optional(data, "streaming", bool)),
            painted=bool(optional(data, "painted", bool)),
            limited=bool(optional(data, "limited", bool)),
            own=Look.from_json(own) if own else None,
            preset=look.preset,
            own_tuning=look.own_tuning,
            across=look.across,
            direction=look.direction,
            picture=optional(data, "picture", int),
            lead=optional(data, "lead", int),
        )


@dataclass(frozen=True)
class Problem:
    kind: str
    subject: str  # A file's name, a chain's id, "board" or "fixed_address".
    # How much of a chain that is too large runs.
    running_pixels: int = 0
    running_segments: int = 0
    lease: FixedAddress | None = None  # What the router gave in place of the fixed address.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        lease = optional(data, "lease", dict)
        return cls(
            kind=get(data, "kind", str),
            subject=str(data.get("subject")),
            running_pixels=optional(data, "running_pixels", int) or 0,
            running_segments=optional(data, "running_segments", int) or 0,
            lease=FixedAddress.from_json(lease) if lease else None,
        )


@dataclass(frozen=True)
class Health:
    problems: tuple[Problem, ...] = ()
    on_trial: bool = False  # The running firmware is new, and may yet be rolled back.
    rejected_firmware: str | None = None
    restart_cause: str | None = None

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            problems=tuple(map(Problem.from_json, each(data, "problems", dict))),
            on_trial=get(data, "on_trial", bool),
            rejected_firmware=optional(data, "rejected_firmware", str),
            restart_cause=optional(data, "restart_cause", str),
        )


@dataclass(frozen=True)
class Room:
    """What the board's memory could still take. Pixels are RGB ones on one wire."""

    percent: int
    pixels: int
    new_chain_pixels: int
    segments: int
    # How many more leave room to paint every pixel. Below zero, so many are too many for that.
    painted_pixels: int | None = None

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            percent=get(data, "percent", int),
            pixels=get(data, "pixels", int),
            new_chain_pixels=get(data, "new_chain_pixels", int),
            segments=get(data, "segments", int),
            painted_pixels=optional(data, "painted_pixels", int),
        )


@dataclass(frozen=True)
class Snapshot:
    """The configuration and the state. Chains and segments share one range of ids."""

    chains: Mapping[int, Chain] = field(default_factory=dict)
    supply_ma: int | None = None
    lights: Mapping[int, LightState] = field(default_factory=dict)
    patterns: Mapping[str, str] = field(default_factory=dict)  # Name: emitters.
    health: Health = Health()
    config: Json = field(default_factory=dict)  # Every field, as the device has it.
    room: Room | None = None
    pattern_stamps: Mapping[str, str] = field(default_factory=dict)  # Changes with the pattern.
    library: Library = field(default_factory=Library)
    fixed_address: FixedAddress | None = None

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
        return look

    def places(self) -> dict[int, tuple[Chain, Chain | Segment]]:
        """For each light's id, its chain and its own range."""
        found: dict[int, tuple[Chain, Chain | Segment]] = {}
        for chain in self.chains.values():
            found[chain.id] = (chain, chain)
            found |= {segment.id: (chain, segment) for segment in chain.segments}
        return found
