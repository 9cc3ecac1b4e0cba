"""WLED's LED maps, which are files of their own that cfg.json does not mention."""

from math import ceil

from .canvas import Canvas
from .files import Node
from .plan import Plan

_OUTCOME = "without it, segments and effects may lie on other LEDs"


def read_led_map(led_map: Node, settings: Node, matrix: Canvas) -> Canvas:
    """A map takes the place of the matrix's wiring, and of its size too if it has one."""
    # WLED takes any number that is no LED's for a gap.
    table = [entry.number(-1, -(1 << 31), 1 << 31) for entry in led_map["map"].items()]
    if not table:
        return matrix
    width, height = led_map["width"].number(), led_map["height"].number()
    if width or height:
        width = width or ceil(len(table) / height)
        height = height or ceil(len(table) / width)
    else:
        width, height = matrix.width, matrix.height
    outputs = settings["hw.led.ins"].items()
    leds = max(each["start"].number() + each["len"].number(1) for each in outputs)
    del table[max(leds, width * height) :]  # WLED draws no further.
    return Canvas("The LED map", *((width, height) if height > 1 else (0, 0)), table)


def note_led_map(presets: Node, was_given: bool, plan: Plan) -> None:
    saved = [each for each in presets.fields().values() if isinstance(each.value, dict)]
    named = {each["ledmap"].number(-1, low=-1) for each in saved} - {-1}
    if was_given:
        if named - {0}:
            plan.leave_out("Switching between LED maps", "a chain keeps the one that was given")
    elif named:
        plan.leave_out("This set-up's LED map", f"give its file too, since {_OUTCOME}")
    elif any(chain["segments"] or "shape" in chain for chain in plan.chains):
        plan.notes.append(
            "These files do not show whether WLED has a ledmap.json. If it has, give that too: "
            f"{_OUTCOME}."
        )
