"""WLED's realtime receiver."""

from itertools import pairwise

from ..reading import Json
from .files import Node
from .plan import Plan

_E131_PORT, _ARTNET_PORT = 5568, 6454
_RGB_MODE, _RGBW_MODE = 4, 6  # "Multi RGB" and "Multi RGBW"
_CHANNELS = {_RGB_MODE: 3, _RGBW_MODE: 4}  # For each pixel, whatever its chip.
_UNIVERSE_CHANNELS = 510
_USUAL_TIMEOUT, _NEVER = 25, 650  # In tenths of a second.


def _read_dmx(live: Node, plan: Plan) -> Json:
    """The settings for E1.31 or Art-Net, if they can be carried over."""
    port, mode = live["port"].number(_E131_PORT), live["dmx.mode"].number(_RGB_MODE)
    protocol = {_E131_PORT: "e131", _ARTNET_PORT: "artnet"}.get(port)
    if not mode or port == 4048:  # Off, or DDP alone.
        return {}
    if protocol is None:
        plan.leave_out(f"Receiving DMX on port {port}", "E1.31 and Art-Net have their usual ports")
    elif mode not in _CHANNELS:
        plan.leave_out("The DMX mode", "a stream has channels for each pixel here, and no others")
    elif plan.needs("streams", "Receiving E1.31 or Art-Net"):
        lowest, highest = (1, 63999) if protocol == "e131" else (0, 32767)
        universe = live["dmx.uni"].number(1, high=63999)
        if lowest <= universe <= highest:
            for chain in plan.chains:
                if len(chain["order"]) != _CHANNELS[mode]:
                    chain["stream_channels"] = _CHANNELS[mode]
            if live["dmx.e131prio"].number():
                plan.leave_out("The lowest E1.31 priority", "any sender shows, the highest first")
            return {protocol: True, "universe": universe}
        plan.leave_out(f"Receiving DMX universe {universe}", "its protocol has no such universe")
    return {}


def carry_streams(settings: Node, plan: Plan) -> None:
    live = settings["if.live"]
    timeout = live["timeout"].number(_USUAL_TIMEOUT)
    address, full_brightness = live["dmx.addr"].number(1, high=512), live["maxbri"].flag()
    # WLED listens from the start, so only a changed setting shows that anything sends. Its switch
    # "en" is for its own UDP formats alone: DDP, E1.31 and Art-Net pay no heed to it.
    as_new = (
        live["port"].number(_E131_PORT) == _E131_PORT
        and live["dmx.uni"].number(1) == 1
        and live["dmx.mode"].number(_RGB_MODE) == _RGB_MODE
        and timeout == _USUAL_TIMEOUT
        and not (address > 1 or full_brightness or live["mc"].flag())
    )
    if as_new:
        plan.notes.append(
            "Streams are off, since they have no password. If LedFx, Hyperion or xLights sends to "
            "this controller, allow them in each chain's settings."
        )
        return
    shared = _read_dmx(live, plan)
    if shared and address > 1:
        plan.chains[0]["stream_offset"] = address - 1
        plan.leave_out("Receiving DDP", f"the DMX start address, {address}, would shift it")
        channels = _CHANNELS[live["dmx.mode"].number(_RGB_MODE)]
        end = address - 1 + channels * sum(chain["pixels"] for chain in plan.chains)
        if (address - 1) % channels and end > _UNIVERSE_CHANNELS:
            plan.notes.append(
                f"From DMX address {address}, one pixel now lies across two universes, where WLED "
                "began the second with a whole one. Check your sender."
            )
    else:
        shared["ddp"] = True
    if full_brightness and plan.needs("streams", "Full brightness for streams"):
        shared["stream_full_brightness"] = True
    if timeout != _USUAL_TIMEOUT and plan.needs("stream_timeout", "The streams' time-out"):
        shared["stream_timeout_ms"] = 0 if timeout >= _NEVER else 100 * max(timeout, 1)
    for chain in plan.chains:
        chain |= shared
    has_gaps = any(before.stop != after.start for before, after in pairwise(plan.outputs))
    if has_gaps or plan.outputs[0].start or live["offset"].number(low=-255) or live["mso"].flag():
        plan.notes.append(
            "A stream now fills the chains end to end, from the first pixel. Check your sender."
        )
    if any("shape" in chain for chain in plan.chains):
        plan.notes.append(
            "A stream now counts the pixels of each chain's shape, or of a joined matrix. "
            "Check your sender."
        )
    plan.notes.append("Streams are allowed, as in WLED. They have no password.")
