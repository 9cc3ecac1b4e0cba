"""The commands of the protocol. Each is checked whole before it changes anything.

A handler's result is the reply. What it puts under "changes" goes to every client.
"""

import sys

from pixelchain.commands import lights, routes
from pixelchain.network.session import CLOCK_MASK, clock_ms
from pixelchain.system import checks, memory
from pixelchain.system.errors import Refused, no_memory

ON_DEMAND = "commands"
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json
    from pixelchain.network.session import Session


def execute(device: Device, session: Session, message: Json) -> Json:
    memory.in_use.append(__name__)
    try:
        command = message.get("type")
        if command != device.last_command:
            memory.release()
        device.last_command, device.busy = command, True
        handler: routes.Handler
        if command == "set":  # The one whose delay people feel, so it needs no further module.
            handler, fields = lights.set_light, lights.SET_FIELDS
        else:
            handler, fields = routes.find(command)
        checks.record("message", message, ("type id deadline_ms attachment " + fields).split())
        if "deadline_ms" in message:
            # Refuse a command that was held up for so long that its sender has given up on it.
            deadline_ms = checks.integer("deadline_ms", message["deadline_ms"], 0, CLOCK_MASK)
            if (deadline_ms - clock_ms()) & CLOCK_MASK > CLOCK_MASK // 2:
                raise Refused("expired", "The command arrived too late")
        message["session"] = session
        reply = handler(device, message)
        reply["type"] = "result"
    except Exception as error:
        memory.release()
        if isinstance(error, MemoryError):
            error = no_memory()
        elif not isinstance(error, Refused):
            sys.print_exception(error)
            error = Refused("internal", "The firmware failed: {reason}", reason=repr(error))
        reply = {"type": "error", "code": error.code, "message": error.message}
        reply["details"] = error.details
    finally:
        memory.in_use.remove(__name__)
    number = message.get("id")
    reply["id"], reply["clock_ms"] = number if type(number) is int else None, clock_ms()
    return reply
