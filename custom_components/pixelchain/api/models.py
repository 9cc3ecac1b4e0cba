"""What a device tells about itself."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from typing import Self

from . import light_settings
from .errors import ProtocolError
from .library import Library
from .reading import Json, each, get, number, optional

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

    @classmethod
    def from_json(cls, data: Json) -> Self:
        limits = get(data, "limits", dict)
        by_emitters = get(data, "emitters", dict)
        console_pins = each(data, "console_pins", int)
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
            pins=tuple(sorted({*each(data, "pins", int), *console_pins})),
            caution_pins=tuple(sorted({*each(data, "caution_pins", int), *console_pins})),
            spi_buses=get(data, "spi_buses", int),
            max_chains=get(limits, "chains", int),
            max_pixels=get(limits, "pixels", int),
            max_segments=get(limits, "segments", int),
            max_clock_hz=get(limits, "clock_hz", int),
            chips={chip.id: chip for chip in chips},
            features=features,
            input_pins=each(data, "input_pins", int),
            console_pins=console_pins,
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

    @classmethod
    def from_json(cls, data: Json, chips: Mapping[str, Chip]) -> Self:
        pins = (get(data, "data_pin", int), optional(data, "clock_pin", int))
        for name in ("budget_ma", *light_settings.OF_NEW_CHAIN):  # They are read from `settings`.
            optional(data, name, str if name in ("dimming", "whites") else int)
        if (chip := chips.get(get(data, "chip", str))) is None:
            raise ProtocolError("The device has a chain of a chip that it did not describe")
        return cls(
            id=get(data, "id", int),
            name=get(data, "name", str),
            chip=chip,
            pixels=number(data, "pixels", 1, _MOST_PIXELS),
            pins=tuple(pin for pin in pins if pin is not None),
            ddp=get(data, "ddp", bool),
            segments=tuple(map(Segment.from_json, each(data, "segments", dict))),
            settings=data,
        )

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


def _color(data: Json) -> tuple[int, ...] | int:
    if not isinstance(data.get("color"), list):
        return number(data, "color", 1000, 40_000)
    color = each(data, "color", int)
    if len(color) < 3 or not all(0 <= value <= 255 for value in color):
        raise ProtocolError("The device sent a bad color")
    return color


@dataclass(frozen=True)
class Look:
    """The part of a state that a chain passes on to its segments."""

    on: bool
    brightness: int
    color: tuple[int, ...] | int
    effect: str | None

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            on=get(data, "on", bool),
            brightness=number(data, "brightness", 1, 255),
            color=_color(data),
            effect=optional(data, "effect", str),
        )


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

    @classmethod
    def from_json(cls, data: Json) -> Self:
        own = optional(data, "own", dict)
        return cls(
            on=get(data, "on", bool),
            brightness=number(data, "brightness", 1, 255),
            color=_color(data),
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
        )


@dataclass(frozen=True)
class Problem:
    kind: str
    subject: str  # A file's name, a chain's id, or "board".
    # How much of a chain that is too large runs.
    running_pixels: int = 0
    running_segments: int = 0

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            kind=get(data, "kind", str),
            subject=str(data.get("subject")),
            running_pixels=optional(data, "running_pixels", int) or 0,
            running_segments=optional(data, "running_segments", int) or 0,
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

    @classmethod
    def from_json(cls, data: Json) -> Self:
        return cls(
            percent=get(data, "percent", int),
            pixels=get(data, "pixels", int),
            new_chain_pixels=get(data, "new_chain_pixels", int),
            segments=get(data, "segments", int),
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

    def updated(self, data: Json, chips: Mapping[str, Chip]) -> Self:
        """Take in the parts that a message carries."""
        new = self
        if config := optional(data, "config", dict):
            chains = [Chain.from_json(chain, chips) for chain in each(config, "chains", dict)]
            supply_ma = optional(config, "supply_ma", int)
            new = replace(new, chains={c.id: c for c in chains}, supply_ma=supply_ma, lights={})
            new = replace(new, config=config)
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

    def places(self) -> dict[int, tuple[Chain, Chain | Segment]]:
        """For each light's id, its chain and its own range."""
        found: dict[int, tuple[Chain, Chain | Segment]] = {}
        for chain in self.chains.values():
            found[chain.id] = (chain, chain)
            found |= {segment.id: (chain, segment) for segment in chain.segments}
        return found


@dataclass(frozen=True)
class Power:
    draw_ma: int
    charge_mas: int  # Since the device started.
    limit_percent: int | None = None  # How much of the light a power limit lets through.


@dataclass(frozen=True)
class StreamNote:
    """Why a stream that arrives shows nothing."""

    protocol: str
    reason: str
    heard: int | None  # Its offset or universe.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        heard = optional(data, "heard", int)
        return cls(get(data, "protocol", str), get(data, "reason", str), heard)


@dataclass(frozen=True)
class Status:
    """The figures that change by themselves, and are asked for now and then."""

    free_bytes: int
    signal_dbm: int | None
    started: datetime
    frames_per_s: int
    power: Mapping[int, Power]
    stream_note: StreamNote | None = None

    @classmethod
    def from_json(cls, data: Json) -> Self:
        note = optional(data, "stream_note", dict)
        return cls(
            free_bytes=get(data, "free_bytes", int),
            signal_dbm=optional(data, "signal_dbm", int),
            started=datetime.now(UTC) - timedelta(seconds=number(data, "uptime_s", 0, 1 << 32)),
            frames_per_s=get(data, "frames_per_s", int),
            power={
                get(chain, "id", int): Power(
                    get(chain, "draw_ma", int),
                    get(chain, "charge_mas", int),
                    optional(chain, "limit_percent", int),
                )
                for chain in each(data, "power", dict)
            },
            stream_note=StreamNote.from_json(note) if note else None,
        )
