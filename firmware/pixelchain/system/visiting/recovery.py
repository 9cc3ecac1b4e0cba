"""What the last boot left behind: why it ended, and perhaps half a factory reset."""

import os

import machine
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.system.supervisor import Supervisor

SAFE_MODE_AFTER = const(3)
_SETTINGS = ("wifi.", "config.", "state.", "picture-", "pattern-", "shape-", "device.")
_OWN_EFFECTS = "own"  # A folder.
_RESETTING = "resetting"
_CAUSES = ("requested", "update", "edit", "crash")


def count_boot(supervisor: Supervisor) -> int:
    """Return how many boots in a row have failed."""
    noted = machine.RTC().memory()
    failures, lasted, starved = (noted + b"\0\0\0")[:3]
    cause = [each for each in _CAUSES if each.encode() == noted[3:]] + ["unknown"]
    if machine.reset_cause() == machine.PWRON_RESET:
        cause, starved = ["power"], 0
        # RTC memory may outlive a flick of the wall switch, which is no failure. A supply that
        # gives way at the first frame is one, and looks the same, except that it comes at once.
        if lasted:
            failures = 0
    elif machine.reset_cause() == machine.WDT_RESET:
        cause = ["watchdog"]
    elif supervisor.boot.record.get("trial"):
        cause = ["update"]
    if noted[3:] == b"network_memory" and cause[0] != "power":  # However that boot then ended.
        cause, failures, starved = ["network_memory"], 0, min(starved + 1, 9)
    supervisor.restart_cause = cause[0]
    supervisor.keeps_states = cause[0] in ("edit", "network_memory")
    supervisor.failed_boots, supervisor.starved_boots = min(failures + 1, 255), starved
    supervisor.note()
    return int(failures)


def begin_factory_reset() -> None:
    try:
        os.mkdir(_RESETTING)  # So that a power cut cannot leave half the settings.
    except OSError:  # The flash is full, which is one reason to reset it.
        _erase_settings()


def finish_factory_reset() -> None:
    if _RESETTING in os.listdir():
        _erase_settings()
        os.rmdir(_RESETTING)


def _erase_settings() -> None:
    if _OWN_EFFECTS in os.listdir():
        for name in os.listdir(_OWN_EFFECTS):
            os.remove(_OWN_EFFECTS + "/" + name)
        os.rmdir(_OWN_EFFECTS)
    for prefix in _SETTINGS:
        for name in os.listdir():
            if name.startswith(prefix):
                os.remove(name)
