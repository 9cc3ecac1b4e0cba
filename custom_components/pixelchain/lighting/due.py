"""The moment at which all parts of a join carry out one call."""

from ..api import Client
from ..api.shared_clock import device_ms, shared_ms

# Time for a command to reach a board and be worked out there, and for each further one to it.
# A board that needs longer shows the change late, but with its fade or its effect in step.
_LEAD_MS, _FURTHER_MS = 70, 40
_LOADING_LEAD_MS, _FURTHER_LOADING_MS = 240, 120  # If the board must read code or an effect first.
_MOST_LEAD_MS = 800


def lead_ms(commands: int, *, loads: bool) -> int:
    """How far ahead a call is due, if one board gets so many commands of it."""
    first, each = (_LOADING_LEAD_MS, _FURTHER_LOADING_MS) if loads else (_LEAD_MS, _FURTHER_MS)
    return min(first + each * (commands - 1), _MOST_LEAD_MS)


class Due:
    """It is chosen when the first of the call's commands leaves."""

    def __init__(self, commands: int = 1) -> None:
        """`commands` is the most that one board gets."""
        self.commands = commands
        self._shared_ms: float | None = None
        self._by_board: dict[Client, int] = {}

    def at_ms(self, client: Client, *, loads: bool) -> int:
        """On that board's clock."""
        if self._shared_ms is None:
            self._shared_ms = shared_ms() + lead_ms(self.commands, loads=loads)
        if client not in self._by_board:
            self._by_board[client] = device_ms(client, self._shared_ms)
        return self._by_board[client]
