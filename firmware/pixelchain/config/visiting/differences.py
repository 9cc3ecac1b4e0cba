"""How much of the running chains an edit disturbs."""

from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Literal

    from pixelchain.hints import Plan
    from pixelchain.lights.installation import Installation

    # Only the first may need more memory. The last two leave every chain running.
    Change = Literal["wiring", "layout", "controls", "plain"]

PINS = ("chip", "data_pin", "clock_pin")
BUFFERS = PINS + ("pixels", "clock_hz", "end_frame", "skip", "shape")
# A running chain reads these as it needs them, or adjusting.py hands them on.
_PLAIN = ("name", "power_on", "resend_s", "transition_ms", "budget_ma", "max_percent")


def alike(a: Any, b: Any, fields: tuple[str, ...]) -> bool:
    return all([a.get(field) == b.get(field) for field in fields])


def runs_on(old: Any, new: Any) -> bool:
    """Whether a chain or a segment can take its new settings as it runs."""
    give_way()
    for field in list(old) + list(new):
        if field == "segments":
            if len(old[field]) != len(new[field]) or not all(map(runs_on, old[field], new[field])):
                return False
        elif field not in _PLAIN and old.get(field) != new.get(field):
            return False
    return True


def run(installation: Installation, new: Plan) -> Change:
    old = installation.plan
    pairs = list(zip(old["running"], new["running"]))
    if (
        len(installation.chains) != len(new["running"])
        or not alike(old, new, ("buses", "problems", "features"))
        or not all([alike(a, b, BUFFERS + ("id",)) for a, b in pairs])
    ):
        return "wiring"
    if not all([runs_on(a, b) for a, b in pairs]):
        return "layout"
    controls = ("relay", "buttons", "fixed_address")
    return "plain" if alike(old["config"], new["config"], controls) else "controls"
