"""Ends an update's trial. A heartbeat shows that the board has served a client for seconds."""

from pixelchain.system.health import problems

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Boot


def run(boot: Boot) -> None:
    if list(problems.values()).count("not_started") <= boot.record.get("not_started", 0):
        record = {"version": 1, "slot": boot.record["slot"]}
        try:
            boot.store(record)
        except OSError:  # It stays on trial, and the next heartbeat tries again.
            return
        boot.record = record
