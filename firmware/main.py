"""The loader. Updates never replace it, so what it offers the firmware must never change.

boot.json names the slot to run. "trial" is 1 for a version that is yet to start, and 2 once it
has. A trial that is still 2 at the next boot was never confirmed, and is rolled back.
"""

import json
import os
import sys
import time

import machine
import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def store(record: dict[str, Any]) -> None:
    with open("boot.tmp", "w") as file:
        file.write(json.dumps(record))
    os.rename("boot.tmp", "boot.json")


def choose() -> dict[str, Any]:
    try:
        with open("boot.json", "rb") as file:
            record: dict[str, Any] = json.loads(file.read(512))
        os.stat(record["slot"] + "/pixelchain.mpy")
    except Exception:
        # A slot's manifest is written last and removed first, so it marks a whole version.
        whole = "a" in os.listdir() and "manifest" in os.listdir("a")
        record = {"version": 1, "slot": "a" if whole else "b"}
    trial = record.get("trial")
    if trial:
        other = "b" if record["slot"] == "a" else "a"
        back = {"version": 1, "slot": other, "rejected": record.get("firmware")}
        record = dict(record, trial=2) if trial == 1 else back
        try:
            store(record)
        except OSError:  # With no record of the attempt, a failure would repeat for ever.
            record = back
    return record


class Boot:
    def __init__(self) -> None:
        self.record = choose()
        self.store = store
        self._watchdog = machine.WDT(timeout=20_000)
        self._started_ms = time.ticks_ms()

    def feed(self) -> None:
        if (
            not self.record.get("trial")
            or time.ticks_diff(time.ticks_ms(), self._started_ms) < 90_000
        ):
            self._watchdog.feed()


try:
    boot = Boot()
    sys.path.insert(0, boot.record["slot"])
    __import__("pixelchain").run(boot)
except KeyboardInterrupt:
    # The watchdog cannot be stopped, so give whoever is on the cable an hour.
    machine.WDT(timeout=3_600_000)
except Exception as error:
    sys.print_exception(error)
    micropython.kbd_intr(3)
    machine.WDT(timeout=3_600_000)
    time.sleep(1)  # A chance for Ctrl-C.
    machine.reset()
finally:
    micropython.kbd_intr(3)
