"""Names for annotations only, so they cost the board nothing. Viper has the pointer types built in."""

from array import array
from collections.abc import Callable, Generator
from typing import Any, NamedTuple, NotRequired, Protocol, TypeAlias, TypedDict, TypeVar

from pixelchain.config.visiting.checking import ChainConfig as ChainConfig
from pixelchain.leds.outputs import Bus as Bus
from pixelchain.render.optional.view import View
from pixelchain.render.span import Span as Span
from pixelchain.visiting.services import Services as Services

_Result = TypeVar("_Result")

ptr8: TypeAlias = Any
ptr16: TypeAlias = Any
ptr32: TypeAlias = Any
Values: TypeAlias = array[int]  # Linear light, 16 bits for each emitter of each pixel.
Ticks: TypeAlias = Any  # A counter that wraps. Only ticks_diff and ticks_add may do sums with it.
Json: TypeAlias = dict[str, Any]  # Not checked yet, or only passed on.
Place: TypeAlias = Span | View  # Where a light lies: straight along its chain, or in a shape.
Buffer: TypeAlias = bytes | bytearray | memoryview
Color: TypeAlias = int | list[int]  # Kelvin, or sRGB.
# A matrix from CIE XYZ to a chain's red, green and blue, and then its white emitter in those three,
# if it has one. With none, whites are mixed as on an sRGB screen.
Mixer: TypeAlias = array[float] | None
Steps: TypeAlias = Generator[object, None, _Result]  # See system/scheduler.py.
Push: TypeAlias = Callable[[Json], None]  # Sends a message to every client.
Job: TypeAlias = Callable[..., Any]  # The `run` of a visiting module.
Start: TypeAlias = Callable[[Services], list[Steps[None]]]  # The `start` of an optional part.

class Look(NamedTuple):
    on: bool
    brightness: int
    color: Color
    effect: str | None
    palette: str
    speed: int
    intensity: int
    preset: str | None  # It was chosen, and nothing but the brightness has changed since.
    own_tuning: tuple[str, int, int] | None  # While a preset or the chain has lent it another.
    across: bool  # A segment shows its share of an effect that is as long as its chain.
    direction: str | None  # In which effects run on a shape.
    joined: bool  # It shows its share of an effect that is as large as its join.

class Changes(TypedDict, total=False):
    """The fields of a look that a command names."""

    on: bool
    brightness: int
    color: Color
    effect: str | None
    palette: str
    speed: int
    intensity: int
    preset: str | None
    own_tuning: tuple[str, int, int] | None
    across: bool
    direction: str | None
    joined: bool
    lent: bool  # The palette, speed and intensity leave with the effect.

class LightConfig(TypedDict):
    id: int
    name: str
    pixels: int
    power_on: str
    join: NotRequired[Json]

class SegmentConfig(LightConfig):
    start: int
    reverse: bool

class RelayConfig(TypedDict):
    pin: int
    active_high: bool
    settle_ms: int
    off_delay_ms: int

class ButtonConfig(TypedDict):
    id: int
    name: str
    pin: int
    kind: str
    active_high: bool
    light: int | None
    double_press: NotRequired[str | dict[str, str]]
    hold: NotRequired[str | dict[str, str]]

class Config(TypedDict):
    chains: list[ChainConfig]
    supply_ma: int | None
    next_id: int
    relay: NotRequired[RelayConfig]
    buttons: NotRequired[list[ButtonConfig]]
    fixed_address: NotRequired[Json]  # Its address, mask and gateway, as text.

class Plan(TypedDict):
    """A configuration, and what this board makes of it."""

    config: Config
    running: list[ChainConfig]  # As stored, or cut to what fits.
    buses: list[Bus]  # For each running chain.
    features: set[str]  # Whose optional code is loaded.
    needs_restart: NotRequired[bool]
    problems: dict[int, Json]  # By id, of the chains that do not run whole.
    spare_bytes: int  # Left for pictures and patterns.
    room: Json  # What could be added, as clients are told.

class PatternHeader(TypedDict):
    name: str
    emitters: str
    pixels: int
    crc: NotRequired[int]

class Network(TypedDict):
    ssid: str
    password: str
    low_power: NotRequired[bool]

class Run(Protocol):
    """Pixels that the encoder dims together: a zone."""

    start: int
    count: int
    level: int
    solid: int
    floor_quarters: int
    encoding: int

class Boot(Protocol):
    """What the loader hands over."""

    record: Json

    def store(self, record: Json) -> None: ...
    def feed(self) -> None: ...
