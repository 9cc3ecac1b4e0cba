"""The commands about saved patterns."""

from micropython import const

from pixelchain.commands.lights import changed, transition_of
from pixelchain.lights import commanding
from pixelchain.lights.state import PATTERN_PREFIX
from pixelchain.lights.visiting import patterns, readback
from pixelchain.system import checks
from pixelchain.system.visiting import texts

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json

_PAGE_VALUES = const(1024)


def _refresh(device: Device, name: str, exists: bool, transition_ms: int | None) -> Json:
    """Load a pattern afresh, or end it, wherever it is set."""
    effect, chains = PATTERN_PREFIX + name, []
    for chain in device.controller.chains:
        states = commanding.states_of(chain)
        affected = [index for index, state in enumerate(states) if state["effect"] == effect]
        if affected:
            for index in affected:
                states[index]["effect"] = effect if exists else None
            commanding.change(
                chain,
                states,
                commanding.sources_for(chain, states, None, affected),
                (),
                transition_ms,
            )
            chains.append(chain)
    reply = changed(device, chains)
    reply["changes"]["patterns"] = list(device.controller.patterns.values())
    return reply


def save_pattern(device: Device, message: Json) -> Json:
    chain, light = device.controller.find(message.get("light"))
    transition_ms = transition_of(message)
    header = patterns.summary(dict(message, emitters=chain.emitters, pixels=light.config["pixels"]))
    name = patterns.save(device.controller.patterns, header, readback.capture(chain, light))
    return _refresh(device, name, True, transition_ms)


def delete_pattern(device: Device, message: Json) -> Json:
    transition_ms = transition_of(message)
    name = patterns.delete(device.controller.patterns, texts.name("name", message.get("name")))
    return _refresh(device, name, False, transition_ms)


def get_pattern(device: Device, message: Json) -> Json:
    values = patterns.load(device.controller.patterns, texts.name("name", message.get("name")))
    start = checks.integer("start", message.get("start", 0), 0, len(values))
    return {"attachment": bytes(values[start : start + _PAGE_VALUES])}


def put_pattern(device: Device, message: Json) -> Json:
    header, data = patterns.summary(message), message["attachment"]
    if len(data) != 2 * header["pixels"] * len(header["emitters"]):
        raise checks.invalid("attachment", "two bytes for each emitter of each pixel")
    return _refresh(device, patterns.save(device.controller.patterns, header, data), True, None)
