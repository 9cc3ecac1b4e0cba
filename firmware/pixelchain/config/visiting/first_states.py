"""Gives the lights of a new chain their first looks."""

from pixelchain.leds.colorimetry import kelvin_range
from pixelchain.lights.look import (
    FIELDS,
    PICTURE,
    PLAIN,
    TUNING,
    after,
    changed,
    check_changes,
)
from pixelchain.lights.visiting import state_file
from pixelchain.lights.visiting.whole_looks import check_whole
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Look
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def _restored(stored: Any, emitters: str) -> Look:
    """A stored look, without the fields that no longer fit the light."""
    white = [0, 0, 0, 255] if emitters == "RGBW" else max(2700, kelvin_range(emitters)[0])
    fitting: Any = {"color": white}
    if type(stored.get("own_tuning")) is tuple:  # After an edit, it has not been through JSON.
        stored["own_tuning"] = list(stored["own_tuning"])
    try:
        fitting.update(check_whole(stored, emitters))
    except Refused:
        fitting["across"] = stored.get("across") is True
        for field in [field for field in FIELDS + ("direction", "joined") if field in stored]:
            try:
                fitting.update(check_changes({field: stored[field]}, emitters))
            except Refused:
                continue
    return changed(PLAIN, fitting)


def _shares(segment: Look, whole: Look) -> bool:
    """How release 0.2.0, which did not store it, told that an effect ran across."""
    alike = segment.effect not in (None, PICTURE) and segment[2:4] == whole[2:4]
    return alike and (whole.on or not segment.on)


def give_states(installation: Installation, chain: Chain, power_on: bool) -> None:
    """From the dormant looks. A new segment starts as its chain is."""
    config, dormant, whole = chain.config, installation.dormant, None
    settings = {segment["id"]: segment["power_on"] for segment in config["segments"]}
    for light in chain.lights:
        is_new = not dormant.get(str(light.id))
        kept: Any = dormant.get(str(config["id"] if is_new else light.id))
        stored = state_file.stored(kept)
        look = _restored(stored, chain.emitters)
        if not whole:
            look = whole = changed(look, {"across": False})
        elif is_new:
            look = changed(look, {"across": _shares(look, whole)})
        elif "across" not in stored and _shares(look, whole):
            share: Any = dict(zip(TUNING, whole[4:7]), lent=True, across=True)
            look = after(look, share)
        setting = settings.get(light.id, "chain")
        if setting == "chain":
            setting = config["power_on"]
        if power_on and setting != "last":
            look = changed(look, {"on": setting == "on"})
        light.look = kept if kept == look else look  # One copy is enough.
