"""Hands a command to its group, and makes a reply of whatever happens."""

import sys

from pixelchain.commands import lights, status
from pixelchain.network.session import CLOCK_MASK, clock_ms
from pixelchain.system import checks, jobs
from pixelchain.system.errors import Refused, no_memory
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation
    from pixelchain.network.server import Server
    from pixelchain.system.identity import Identity
    from pixelchain.system.supervisor import Supervisor
    from pixelchain.system.wifi import Wifi


class Dispatcher:
    installation: Installation
    supervisor: Supervisor
    identity: Identity
    wifi: Wifi
    server: Server
    start_services: Callable[[], None]

    def execute(self, message: Json) -> Json:
        try:
            reply = self._carry_out(message)
            reply["type"] = "result"
        except Exception as error:
            if isinstance(error, MemoryError):
                error = no_memory()
            elif not isinstance(error, Refused):
                sys.print_exception(error)
                error = Refused("internal", "The firmware failed: {reason}", reason=repr(error))
            reply = {"type": "error", "code": error.code, "message": error.message}
            reply["details"] = error.details
        number = message.get("id")
        reply["id"], reply["clock_ms"] = number if type(number) is int else None, clock_ms()
        return reply

    def _carry_out(self, message: Json) -> Json:
        if "deadline_ms" in message:
            # Refuse a command that was held up for so long that its sender has given up on it.
            deadline_ms = checks.integer("deadline_ms", message["deadline_ms"], 0, CLOCK_MASK)
            if (deadline_ms - clock_ms()) & CLOCK_MASK > CLOCK_MASK // 2:
                raise Refused("expired", "The command arrived too late")
        kind, installation, supervisor = message.get("type"), self.installation, self.supervisor
        if "at_ms" in message and "joins" in installation.plan["features"]:
            from pixelchain.commands.optional import timed

            return timed.carry_out(self._carry_out, message)
        if kind == "set":
            return lights.set_light(installation, message)
        if kind in ("get", "status", "clock"):
            return status.tell(installation, supervisor, self.wifi, message)
        if kind == "describe":
            return visit(jobs.DESCRIBING, message)
        if kind == "preview":
            return visit(jobs.PREVIEW, installation, message)
        if kind == "notify":
            return visit(jobs.SHOWS, installation, message)
        if kind == "wipe":
            return visit(jobs.WIPING, installation, message)
        if kind == "paint":
            return visit(jobs.PIXELS, installation, message)
        if kind in "update_begin update_write update_finish".split():
            return visit(jobs.UPDATE, supervisor, self.identity, message)
        if kind is MemoryError:  # See Session.open.
            raise no_memory()
        reply: Json = visit(*visit(jobs.ROUTING, self, installation, message))
        return reply
