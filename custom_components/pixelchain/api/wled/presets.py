"""The boot preset: its segments, and whether the light starts on."""

from dataclasses import dataclass

from .files import Node
from .plan import MOST_SEGMENTS, Output, Plan, free_name


@dataclass(frozen=True)
class _Segment:
    name: str
    is_named: bool
    start: int
    stop: int
    reverse: bool

    def covers(self, output: Output) -> bool:
        return self.start <= output.start and output.stop <= self.stop


def _boot_preset(settings: Node, presets: Node, plan: Plan) -> Node:
    number = settings["def.ps"].number(high=255)
    preset = presets[str(number)] if number else Node(None, "")
    if entries := preset["playlist.ps"].items():
        number = entries[0].number(high=255)
        preset = presets[str(number)]
        plan.notes.append(f"WLED starts with a playlist. Its first preset, {number}, was read.")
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


def _matrix_pixels(settings: Node) -> int:
    panels = settings["hw.led.matrix.panels"].items()
    width = max((panel["x"].number() + panel["w"].number(8) for panel in panels), default=0)
    return width * max((panel["y"].number() + panel["h"].number(8) for panel in panels), default=0)


def _read_segments(preset: Node, matrix_pixels: int, plan: Plan) -> list[_Segment]:
    segments = []
    for index, given in enumerate(preset["seg"].items()):
        start, stop, own = given["start"].number(), given["stop"].number(), given["n"].text()
        name = own or f"Segment {given['id'].number(index)}"
        if stop <= start:  # An unused place.
            continue
        if start < matrix_pixels:
            plan.leave_out(f'The segment "{name}"', "it is an area of the matrix")
            continue
        segments.append(_Segment(name, bool(own), start, stop, given["rev"].flag()))
        for what, is_used in (
            ("grouping", given["grp"].number(1) > 1),
            ("spacing", given["spc"].number()),
            ("offset", given["of"].number(low=-65535)),
            ("mirroring", given["mi"].flag()),
        ):
            if is_used:
                plan.leave_out(f'The {what} of the segment "{name}"', "segments have none here")
    return segments


def _place(segment: _Segment, output: Output, plan: Plan) -> None:
    chain, what = output.chain, f'The segment "{segment.name}" on output {output.number}'
    start = max(segment.start, output.start) - output.start
    stop = min(segment.stop, output.stop) - output.start
    most = plan.board.max_segments if plan.board else MOST_SEGMENTS
    for other in chain["segments"]:
        if other["start"] < stop and start < other["start"] + other["pixels"]:
            plan.leave_out(what, f'it overlaps "{other["name"]}"')
            return
    if sum(len(each["segments"]) for each in plan.chains) >= most:
        plan.leave_out(what, f"a controller takes at most {most}")
        return
    name = free_name(segment.name, chain["segments"])
    chain["segments"].append(
        {"name": name, "start": start, "pixels": stop - start, "reverse": segment.reverse}
    )


def _carry_segment(segment: _Segment, plan: Plan) -> None:
    outputs = [o for o in plan.outputs if o.start < segment.stop and segment.start < o.stop]
    if not outputs:
        plan.leave_out(
            f'The segment "{segment.name}"', "it lies on no output that was carried over"
        )
    elif outputs[1:]:
        plan.notes.append(
            f'The segment "{segment.name}" ran across outputs, and is now a light on each. '
            "A light group switches them together, but each shows an effect by itself."
        )
    for output in outputs:
        if segment.reverse or not segment.covers(output):
            _place(segment, output, plan)
        elif segment.is_named and not outputs[1:]:  # The chain's own light does its job.
            others = [chain for chain in plan.chains if chain is not output.chain]
            output.chain["name"] = free_name(segment.name, others)


def carry_boot_preset(settings: Node, presets: Node, plan: Plan) -> None:
    preset = _boot_preset(settings, presets, plan)
    segments = _read_segments(preset, _matrix_pixels(settings), plan)
    # WLED layers segments. One that lies under all the others gives way to them.
    for segment in sorted(segments, key=lambda each: any(map(each.covers, plan.outputs))):
        _carry_segment(segment, plan)
    # A preset's "on" can also be "t", for toggle.
    starts_on = preset["on"].value
    if not isinstance(starts_on, bool):
        starts_on = settings["def.on"].flag(True)
    for chain in plan.chains:
        chain["power_on"] = "on" if starts_on else "off"
        chain["segments"].sort(key=lambda segment: segment["start"])
    if count := sum(bool(each.value) for each in presets.fields().values()):
        plan.notes.append(
            f"The colours and effects of the presets ({count}) were left out: scenes do that job."
        )
