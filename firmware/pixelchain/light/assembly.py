"""Allocates a chain, and gives it its first state. It touches no hardware."""

from pixelchain.errors import Refused
from pixelchain.leds.chips import CHIPS
from pixelchain.leds.encoder import Encoder
from pixelchain.leds.power import Meter
from pixelchain.light import control, keeper, kernels
from pixelchain.light.chain import Chain, Light
from pixelchain.light.color import blank_frame
from pixelchain.light.sources import Picture, Stream
from pixelchain.light.state import FIELDS, PATTERN_PREFIX, check_field
from pixelchain.light.strip import Strip
from pixelchain.light.zone import Zone
from pixelchain.system import memory

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json, ptr16
    from pixelchain.light.controller import Controller

_WIRING = ("chip", "pixels", "data_pin", "clock_pin", "clock_hz", "end_frame")


def _lay_out(config: Json, emitters: str, origin: ptr16) -> list[Light]:
    whole = Light(config, [])
    lights = [whole]
    covered = 0
    for segment in sorted(config["segments"], key=lambda segment: segment["start"]):
        start = segment["start"]
        if start > covered:
            whole.zones.append(Zone(covered, start - covered, emitters, origin))
        lights.append(Light(segment, [Zone(start, segment["pixels"], emitters, origin)]))
        covered = start + segment["pixels"]
    if covered < config["pixels"]:
        whole.zones.append(Zone(covered, config["pixels"] - covered, emitters, origin))
    return lights


def _first_state(emitters: str) -> Json:
    return {
        "on": False,
        "brightness": 128,
        "color": [0, 0, 0, 255] if emitters == "RGBW" else 2700,
        "effect": None,
        "palette": "auto",
        "speed": 50,
        "intensity": 50,
    }


def _restored(stored: Any, emitters: str, pictures: list[str]) -> Json:
    """A stored state, without the fields that no longer fit the light."""
    state = _first_state(emitters)
    if type(stored) is dict:
        for field in FIELDS:
            try:
                state[field] = check_field(field, stored[field], emitters, pictures)
            except (KeyError, Refused):
                continue
    return state


def _starting_states(chain: Chain, known: Json, power_on: bool) -> list[Json]:
    """A new segment starts as its chain is."""
    states = []
    for light in chain.lights:
        stored = known.get(str(light.config["id"])) or known.get(str(chain.config["id"]))
        state = _restored(stored, chain.emitters, control.pictures_of(chain))
        setting = light.config["power_on"]
        if setting == "chain":
            setting = chain.config["power_on"]
        if power_on and setting != "last":
            state["on"] = setting == "on"
        states.append(state)
        memory.release()
    return states


def _load(chain: Chain, states: list[Json]) -> None:
    """Start from these states. A pattern that cannot be read gives way to a plain colour."""
    for light, state in zip(chain.lights, states):
        light.state, light.source = state, None
    try:
        new_sources = control.sources_for(chain, states)
    except Refused:
        for state in states:
            if (state["effect"] or "").startswith(PATTERN_PREFIX):
                state["effect"] = None
        new_sources = control.sources_for(chain, states)
    control.change(chain, states, new_sources, range(len(states)), 0)


def _fitted(values: ptr16, size: int) -> Picture:
    """A picture, cut or padded if the chain's length has changed."""
    if len(values) == size:
        return Picture(values)
    fitted = blank_frame(size)
    kernels.copy(0, fitted, values, min(size, len(values)), 0)
    return Picture(fitted)


def assemble(
    controller: Controller,
    config: Json,
    by_spi: bool,
    old: Chain | None,
    known: Json,
    power_on: bool,
) -> Chain:
    """Where the wiring has not changed, the new chain shares the old one's buffers and output."""
    emitters, renderer = CHIPS[config["chip"]].emitters, controller.renderer
    size = config["pixels"] * len(emitters)
    rewired = not old or any(old.config.get(field) != config.get(field) for field in _WIRING)
    same = None if rewired else old
    memory.release()
    if len(renderer.frame) < size:
        renderer.frame = blank_frame(size)
    origin = same.origin if same else blank_frame(size)
    encoder = Encoder(config, same.strip.encoder.wire if same else None)
    memory.release()
    chain = Chain(config, emitters, _lay_out(config, emitters, origin), origin, controller)
    zones = [zone for light in chain.lights for zone in light.zones]
    chain.strip = Strip(zones, encoder, old.strip.meter if old else Meter(), by_spi)
    if config["ddp"]:
        chain.stream = same.stream if same and same.stream else Stream(size)
    if old:
        painted = old.picture.values if old.picture and old.emitters == emitters else None
        chain.picture_unsaved = old.picture_unsaved
    else:
        painted = keeper.load_picture(config["id"], emitters)
    if painted:
        chain.picture = _fitted(painted, size)
    memory.release()
    _load(chain, _starting_states(chain, known, power_on))
    if same and same.strip.by_spi == by_spi:  # Last, because a strip with an output is drawn.
        chain.strip.output = same.strip.output
    return chain
