"""The configuration as it grows, and what the board that it is for can do."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from ..models import Description
from ..reading import Json
from ..shapes.descriptions import in_full

# With no board to ask, these stand for the firmware of this release.
FEATURES = (
    "button_presets",
    "buttons",
    "effects",
    "fixed_address",
    "joins",
    "layout",
    "light",
    "look",
    "playlists",
    "relay",
    "shapes",
    "stream_timeout",
    "streams",
    "transition",
)
MOST_CHAINS, MOST_PIXELS, MOST_SEGMENTS, MOST_SPI_BUSES = 8, 4096, 32, 2
_HIGHEST_PIN = 48
_NAME_LENGTH = 40
_ESP32_RESERVED: tuple[int, ...] = (*range(6, 12), 24, *range(28, 32), *range(40, _HIGHEST_PIN + 1))
_ESP32_NO_OUTPUT = tuple(range(34, 40))
_ESP32_BOOT = 0
_ESP32_CONSOLE = (1, 3)


@dataclass
class Output:
    """One of WLED's outputs, and the chain that it becomes."""

    number: int  # As WLED's settings page counts them.
    start: int  # Of its first pixel, among those of all outputs.
    led_ma: int
    limit_ma: int
    chain: Json

    @property
    def stop(self) -> int:
        return self.start + int(self.chain["pixels"])


def free_name(wanted: str, siblings: Iterable[Json]) -> str:
    taken = {sibling["name"].lower() for sibling in siblings}
    endings = (f" {number}" if number > 1 else "" for number in count(1))
    names = (wanted[: _NAME_LENGTH - len(ending)].strip() + ending for ending in endings)
    return next(name for name in names if name.lower() not in taken)


def _chain_line(chain: Json, label: str) -> str:
    noun = "pixel" if chain["pixels"] == 1 else "pixels"
    facts = [f"{chain['pixels']} {label} {noun} on GPIO {chain['data_pin']}"]
    for key, words in (
        ("clock_pin", "clock on GPIO {}"),
        ("order", "order {}"),
        ("reverse", "reversed"),
        ("skip", "{} skipped"),
        ("pixel_ma", "{} mA a pixel"),
        ("max_percent", "capped at {}% of its light"),
        ("budget_ma", "at most {} mA"),
        ("power_on", "{} at power-on"),
        ("transition_ms", "fades of {} ms"),
        ("ddp", "DDP"),
        ("e131", "E1.31"),
        ("artnet", "Art-Net"),
        ("universe", "from universe {}"),
        ("stream_offset", "stream offset {}"),
        ("stream_channels", "{} stream channels a pixel"),
        ("stream_full_brightness", "streams at full brightness"),
    ):
        if key in chain:
            facts.append(words.format(chain[key]))
    if (timeout_ms := chain.get("stream_timeout_ms")) is not None:
        held = f"for {timeout_ms / 1000:g} s" if timeout_ms else "until the light is changed"
        facts.append(f"a stream's last frame stays {held}")
    return f"Chain {chain['name']}: {', '.join(facts)}"


def _shape_line(chain: Json) -> str:
    shape = in_full(chain["shape"])
    if shape["kind"] == "line":
        facts = ["a line"]
        for key, usual, words in (
            ("offset", 0, "starting at LED {}"),
            ("mirror", False, "mirrored"),
            ("group", 1, "{} LEDs a pixel"),
            ("every", 1, "1 in {} lit"),
        ):
            if shape[key] != usual:
                facts.append(words.format(shape[key]))
    else:
        facts = [f"a {shape['kind']} of {shape['width']} by {shape['height']}"]
    if shape["kind"] == "matrix":
        runs = "columns" if shape["columns"] else "rows"
        facts.append(f"from the {shape['corner'].replace('_', ' ')}")
        facts.append(f"in serpentine {runs}" if shape["serpentine"] else f"in {runs}")
    elif dark := shape.get("places", []).count(None):
        facts.append(f"{dark} of its LEDs dark")
    return f"Shape of {chain['name']}: {', '.join(facts)}"


def _segment_line(segment: Json, chain: Json) -> str:
    span = f"pixels {segment['start']} to {segment['start'] + segment['pixels'] - 1}"
    direction = ", reversed" if segment["reverse"] else ""
    return f"Segment {segment['name']}: {span} of {chain['name']}{direction}"


@dataclass
class Plan:
    board: Description | None
    outputs: list[Output] = field(default_factory=list)
    settings: Json = field(default_factory=dict)  # The controller's own.
    lines: list[str] = field(default_factory=list)  # Those settings, in words.
    notes: list[str] = field(default_factory=list)
    # For the number of a preset or playlist of WLED's, the name that it is saved under.
    preset_names: dict[int, str] = field(default_factory=dict)
    # For the number of one that is not saved, its title and the reason.
    unsaved_presets: dict[int, tuple[str, str]] = field(default_factory=dict)
    _pin_users: dict[int, str] = field(default_factory=dict)

    @property
    def chains(self) -> list[Json]:
        return [output.chain for output in self.outputs]

    @property
    def most_segments(self) -> int:
        return self.board.max_segments if self.board else MOST_SEGMENTS

    def has(self, feature: str) -> bool:
        return feature in (self.board.features if self.board else FEATURES)

    def leave_out(self, what: str, why: str) -> None:
        self.notes.append(f"{what} was left out: {why}.")

    def needs(self, feature: str, what: str) -> bool:
        """Whether the firmware has a feature. If not, `what` is noted as left out."""
        if not self.has(feature):
            self.leave_out(what, "it needs newer firmware")
        return self.has(feature)

    def objection(self, pin: int, *, reads: bool = False, leds: bool = False) -> str | None:
        """Why a pin cannot be used."""
        if pin in self._pin_users:
            return f"GPIO {pin} is used by {self._pin_users[pin]}"
        if self.board is None:
            return f"no supported board has GPIO {pin}" if pin > _HIGHEST_PIN else None
        offered = self.board.input_pins if reads else self.board.pins
        barred = self.board.console_pins if reads else self.board.led_only_pins
        if pin not in offered or (pin in barred and not leds):
            return f"this {self.board.model} does not offer GPIO {pin} for that"
        return None

    def take_pin(self, pin: int, user: str, *, reads: bool = False, leds: bool = False) -> None:
        self._pin_users[pin] = user
        refused = _ESP32_RESERVED + (() if reads else _ESP32_NO_OUTPUT)
        refused += () if leds else _ESP32_CONSOLE
        refused += () if leds or reads else (_ESP32_BOOT,)
        if self.board is None and pin in refused:  # The files do not say which chip they are from.
            self.notes.append(
                f"GPIO {pin} ({user}) suits only some chips. A classic ESP32 will refuse it."
            )
        elif pin in (self.board.console_pins if self.board else _ESP32_CONSOLE):
            self.notes.append(
                f"GPIO {pin} ({user}) is a classic ESP32's serial console, so that board will "
                "give no logs over USB."
            )
        elif leds and pin in (self.board.led_only_pins if self.board else (_ESP32_BOOT,)):
            self.notes.append(
                f"GPIO {pin} ({user}) is the BOOT button's too, so that button will do nothing. "
                "Pairing again, changing the Wi-Fi and a factory reset then need USB."
            )

    def config(self) -> Json:
        ids = count(1)

        def numbered(items: list[Json]) -> list[Json]:
            return [{"id": next(ids), **item} for item in items]

        config: dict[str, Any] = {"chains": numbered(self.chains), **self.settings}
        for chain in config["chains"]:
            chain["segments"] = numbered(chain["segments"])
        if "buttons" in config:
            config["buttons"] = numbered(config["buttons"])
        return config | {"next_id": next(ids)}

    def summary(self) -> tuple[str, ...]:
        lines = []
        for chain in self.chains:
            lines.append(_chain_line(chain, chain["chip"].upper().replace("_", " ")))
            lines += [_shape_line(chain)] if "shape" in chain else []
            lines += [_segment_line(segment, chain) for segment in chain["segments"]]
        return (*lines, *self.lines)
