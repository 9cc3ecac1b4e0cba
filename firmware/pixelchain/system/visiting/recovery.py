"""Counting failed boots, confirming an update, and the factory reset."""

import os

import machine
from micropython import const

from pixelchain.system.health import problems

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Boot

SAFE_MODE_AFTER = const(3)
_SETTINGS = ("wifi.", "config.", "state.", "picture-", "pattern-", "device.")
_RESETTING = "resetting"


def count_boot() -> int:
    """Return how many boots in a row have failed. RTC memory outlives a reset, and never wears."""
    failures, lasted = (machine.RTC().memory() + b"\0\0")[:2]
    # It may outlive a flick of the wall switch too, which is no failure. A supply that gives way
    # at the first frame is one, and looks the same, except that it comes at once.
    if lasted and machine.reset_cause() == machine.PWRON_RESET:
        failures = 0
    machine.RTC().memory(bytes((min(failures + 1, 255), 0)))
    return int(failures)


def note_lasted() -> None:
    machine.RTC().memory(machine.RTC().memory()[:1] + b"\1")


def note_healthy() -> None:
    machine.RTC().memory(b"")


def confirm_update(boot: Boot) -> None:
    if list(problems.values()).count("not_started") <= boot.record.get("not_started", 0):
        record = {"version": 1, "slot": boot.record["slot"]}
        try:
            boot.store(record)
        except OSError:  # It stays on trial, and the next heartbeat tries again.
            return
        boot.record = record


def factory_reset() -> None:
    try:
        os.mkdir(_RESETTING)  # So that a power cut cannot leave half the settings.
    except OSError:  # The flash is full, which is one reason to reset it.
        _erase_settings()


def finish_factory_reset() -> None:
    if _RESETTING in os.listdir():
        _erase_settings()
        os.rmdir(_RESETTING)


def _erase_settings() -> None:
    for prefix in _SETTINGS:
        for name in os.listdir():
            if name.startswith(prefix):
                os.remove(name)
