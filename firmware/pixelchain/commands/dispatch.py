"""Hands a command to its group, and makes a reply of whatever happens."""

import sys

from pixelchain.network.session import CLOCK_MASK, clock_ms
from pixelchain.system import checks
from pixelchain.system.errors import Refused, no_memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.hints import Json


class Dispatcher:
    def __init__(self, *groups: tuple[str, Callable[[Json], Json]]) -> None:
        """Each group has the names of its commands in one string, which takes the least memory."""
        self._groups = groups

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
        for names, handler in self._groups:
            if message.get("type") in names.split():
                return handler(message)
        raise Refused("unknown_command", "This firmware has no such command")
