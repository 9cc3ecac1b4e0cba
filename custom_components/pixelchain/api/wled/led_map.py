"""WLED's LED maps, which are files of their own that cfg.json does not mention."""

from .files import Node
from .plan import Plan

_OUTCOME = "pixels are in the order of the wire here, so segments and effects may lie on other LEDs"


def note_led_map(presets: Node, was_given: bool, plan: Plan) -> None:
    saved = [each for each in presets.fields().values() if isinstance(each.value, dict)]
    if was_given or any(each["ledmap"].number(-1, low=-1) >= 0 for each in saved):
        plan.leave_out("This set-up's LED map", _OUTCOME)
    elif any(chain["segments"] for chain in plan.chains):
        plan.notes.append(
            f"These files do not show whether WLED has a ledmap.json. If it has, that is left out: "
            f"{_OUTCOME}."
        )
