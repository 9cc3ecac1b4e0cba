"""The boot preset: its segments, and whether the light starts on."""

from .canvas import Canvas
from .files import Node
from .placing import Part, carry_segments, join_line
from .plan import Plan


def title_of(number: int, given: Node) -> str:
    is_named = isinstance(given.value, dict) and isinstance(given["n"].value, str)
    return (given["n"].text() if is_named else "") or f"Preset {number}"


def _boot_preset(settings: Node, presets: Node, plan: Plan) -> Node:
    number = settings["def.ps"].number(high=255)
    preset = presets[str(number)] if number else Node(None, "")
    if entries := preset["playlist.ps"].items():
        playlist, number = title_of(number, preset), entries[0].number(high=255)
        preset = presets[str(number)]
        plan.notes.append(
            f'WLED starts with a playlist, "{playlist}", so any segments are those of its first '
            f'preset, "{title_of(number, preset)}".'
        )
    if number and not preset:
        why = "presets.json lacks it" if presets else "give presets.json too, to get its segments"
        plan.leave_out(f"The boot preset, {number},", why)
    elif presets and not number:
        plan.notes.append(
            "WLED has no boot preset, so there are no segments to carry over. To keep some, choose "
            "a preset to apply at boot in its LED settings, and back up again."
        )
    elif preset and not any(given["stop"].number() for given in preset["seg"].items()):
        plan.notes.append(f"The boot preset, {number}, was saved without its segments' bounds.")
    return preset


def carry_boot_preset(settings: Node, presets: Node, canvas: Canvas, plan: Plan) -> list[Part]:
    """Returns the parts of segments that a chain's shape has to rearrange."""
    preset = _boot_preset(settings, presets, plan)
    rearranged = carry_segments(preset, canvas, plan)
    has_bounds = any(given["stop"].number() for given in preset["seg"].items())
    if not (has_bounds or settings["light.aseg"].flag()):  # That makes a segment of each output.
        join_line(canvas, plan)
    # A preset's "on" can also be "t", for toggle.
    starts_on = preset["on"].value
    if not isinstance(starts_on, bool):
        starts_on = settings["def.on"].flag(True)
    for chain in plan.chains:
        chain["power_on"] = "on" if starts_on else "off"
        chain["segments"].sort(key=lambda segment: segment["start"])
    return rearranged
