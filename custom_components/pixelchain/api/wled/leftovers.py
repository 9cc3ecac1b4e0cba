"""Settings that are in use, and have no counterpart."""

from .files import Node, one_line
from .plan import Plan

_BY_HOME_ASSISTANT = "Home Assistant does that job"


def note_leftovers(settings: Node, plan: Plan) -> None:
    timers = [timer for timer in settings["timers.ins"].items() if timer["macro"].number()]
    remote = settings["hw.ir.pin"].pins() and settings["hw.ir.type"].number()
    sends = settings["if.sync.send.en"] or settings["if.sync.send.dir"]
    for is_used, what, why in (
        (settings["eth.type"].number(), "Ethernet", "PixelChain uses Wi-Fi only"),
        (remote, "The infrared remote", "PixelChain reads none"),
        (settings["nw.espnow"].flag(), "ESP-NOW", "PixelChain does not speak it"),
        (sends.flag(), "Syncing to other WLED boards", "a light group does that job"),
        (settings["if.mqtt.en"].flag(), "MQTT", _BY_HOME_ASSISTANT),
        (settings["if.va.alexa"].flag(), "Alexa", _BY_HOME_ASSISTANT),
        (settings["if.hue.en"].flag(), "Following a Hue light", _BY_HOME_ASSISTANT),
        (any(timer["en"].flag() for timer in timers), "The timetable", "automations do that job"),
        (settings["ol.clock"].number(), "The clock overlay", "PixelChain has none"),
        (settings["hw.digitalmic"], "The microphone", "no effect here follows sound"),
        (settings["dmx"], "DMX output", "PixelChain sends none"),
    ):
        if is_used:
            plan.leave_out(what, why)
    for name, usermod in settings["um"].fields().items():
        if not isinstance(usermod.value, dict) or usermod.value.get("enabled", True):
            plan.leave_out(f'The usermod "{one_line(name)}"', "PixelChain has no such add-ons")
