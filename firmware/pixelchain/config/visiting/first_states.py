"""Gives a new chain its first state."""

from pixelchain.lights import commanding
from pixelchain.lights.state import FIELDS, PATTERN_PREFIX, check_field
from pixelchain.system import memory
from pixelchain.system.errors import Refused

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain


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
        state = _restored(stored, chain.emitters, commanding.pictures_of(chain))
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
        new_sources = commanding.sources_for(chain, states)
    except Refused:
        for state in states:
            if (state["effect"] or "").startswith(PATTERN_PREFIX):
                state["effect"] = None
        new_sources = commanding.sources_for(chain, states)
    commanding.change(chain, states, new_sources, range(len(states)), 0)


def start(chain: Chain, known: Json, power_on: bool) -> None:
    """`known` holds states by id. Call this before the chain has an output, or it would be drawn."""
    memory.release()
    _load(chain, _starting_states(chain, known, power_on))
