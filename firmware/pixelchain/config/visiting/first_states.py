"""Gives a new chain its first state."""

from pixelchain.leds.colorimetry import kelvin_range
from pixelchain.lights.look import FIELDS, check_changes
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import State
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def _restored(stored: Any, emitters: str) -> State:
    """A stored state, without the fields that no longer fit the light."""
    state: State = {
        "on": False,
        "brightness": 128,
        "color": [0, 0, 0, 255] if emitters == "RGBW" else max(2700, kelvin_range(emitters)[0]),
        "effect": None,
        "palette": "auto",
        "speed": 50,
        "intensity": 50,
    }
    if type(stored) is dict:
        for field in FIELDS:
            try:
                state.update(check_changes({field: stored[field]}, emitters))
            except (KeyError, Refused):
                continue
    return state


def give_states(installation: Installation, chain: Chain, power_on: bool) -> None:
    """From the dormant states. A new segment starts as its chain is."""
    config, dormant = chain.config, installation.dormant
    settings = {segment["id"]: segment["power_on"] for segment in config["segments"]}
    for light in chain.lights:
        stored = dormant.get(str(light.id)) or dormant.get(str(config["id"]))
        state = light.state = _restored(stored, chain.emitters)
        setting = settings.get(light.id, "chain")
        if setting == "chain":
            setting = config["power_on"]
        if power_on and setting != "last":
            state["on"] = setting == "on"
