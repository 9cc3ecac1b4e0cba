"""The command that changes a light."""

from pixelchain.lights import commanding, state
from pixelchain.lights.commanding import report
from pixelchain.render import overlay
from pixelchain.render.fade import MAX_TRANSITION_MS
from pixelchain.system import checks

ON_DEMAND = "control"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain

SET_FIELDS = "light transition_ms flash keep_segments " + " ".join(state.FIELDS)


def transition_of(message: Json) -> int | None:
    if "transition_ms" not in message:
        return None
    return checks.integer("transition_ms", message["transition_ms"], 0, MAX_TRANSITION_MS)


def changed(device: Device, chains: list[Chain]) -> Json:
    if chains:
        device.controller.save_timer.changed()
    return {"changes": report(chains)}


def set_light(device: Device, message: Json) -> Json:
    chain, light = device.controller.find(message.get("light"))
    changes = {
        field: state.check_field(
            field, message[field], chain.emitters, commanding.pictures_of(chain)
        )
        for field in state.FIELDS
        if field in message
    }
    transition_ms = transition_of(message)
    alone = checks.boolean("keep_segments", message.get("keep_segments", False))
    if "flash" not in message:
        commanding.command(chain, light, changes, transition_ms, alone)
        return changed(device, [chain])
    kind = checks.choice("flash", message["flash"], overlay.FLASH_MS)
    turns_off = changes.get("on") is False
    if turns_off:
        commanding.command(chain, light, {"on": False}, 0, alone)
    overlay.start_flash(chain, light, kind, changes)
    return changed(device, [chain] if turns_off else [])
