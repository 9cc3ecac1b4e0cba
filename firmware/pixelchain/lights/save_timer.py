"""Decides when changes go to flash: soon enough to be kept, seldom enough not to wear it."""

from micropython import const

_SOON_MS = const(1500)
_QUIET_MS = const(25_000)
_CREDIT_MS = const(300_000)  # One prompt save is earned in this time: 288 a day.
_MOST_CREDIT_MS = const(3 * _CREDIT_MS)


class SaveTimer:
    """Counts elapsed time and keeps no tick value, so no wrap can mislead it."""

    pending = _after_quiet = False
    _credit_ms = _MOST_CREDIT_MS
    _quiet_ms = _QUIET_MS
    _waited_ms = 0

    def changed(self) -> None:
        if not self.pending:
            self.pending, self._waited_ms = True, 0
            self._after_quiet = self._quiet_ms == _QUIET_MS
        self._quiet_ms = 0

    def due(self, elapsed_ms: int) -> bool:
        """Let time pass. True means: save now, and call `saved`."""
        self._credit_ms = min(self._credit_ms + elapsed_ms, _MOST_CREDIT_MS)
        self._quiet_ms = min(self._quiet_ms + elapsed_ms, _QUIET_MS)
        self._waited_ms = min(self._waited_ms + elapsed_ms, _SOON_MS)
        allowed = self._after_quiet or self._credit_ms >= _CREDIT_MS or self._quiet_ms == _QUIET_MS
        return self.pending and self._waited_ms == _SOON_MS and allowed

    def saved(self, success: bool) -> None:
        self._credit_ms = max(0, self._credit_ms - _CREDIT_MS)
        self.pending, self._after_quiet = not success, False
        if not success:  # Try again, but not at once.
            self._quiet_ms = self._waited_ms = 0
