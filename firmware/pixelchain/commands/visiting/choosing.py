"""Fills in the presets that a `set` names, and suits its colours to the chip if it asks for that."""

from pixelchain.lights.visiting import presets
from pixelchain.lights.visiting.suiting import suit
from pixelchain.system import checks
from pixelchain.system.paging import STAYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain

LIFE = STAYS
_OF_THE_LOOK = ("color", "effect", "palette", "speed", "intensity", "direction")


def _fill_in(step: Json, fields: Json) -> None:
    """What the command names itself wins, and then the light does not show the preset."""
    for field, value in fields.items():
        if step.setdefault(field, value) != value and field in _OF_THE_LOOK:
            step["preset"] = None


def _spread(chain: Chain, message: Json, preset: Json) -> None:
    """A step for each part, in place of the chain's."""
    whole = presets.fields_for(preset, chain, None)
    wanted = checks.integer("brightness", message.pop("brightness", whole["brightness"]), 1, 255)
    named = {field: message.pop(field) for field in _OF_THE_LOOK if field in message}
    named = {field: value for field, value in named.items() if value != whole.get(field)}
    name, on, steps = message.pop("preset"), message.pop("on", True), []
    for light in [each for each in chain.lights if each.id not in message.get("spare", ())]:
        fields = presets.fields_for(preset, chain, light)
        step = dict(named, light=light.id, preset=name if fields["on"] else None)
        step["on"] = fields["on"] and on
        scaled = (fields["brightness"] * wanted + whole["brightness"] // 2) // whole["brightness"]
        step["brightness"] = min(max(scaled, 1), 255)
        _fill_in(step, fields)
        steps.append(step)
    message["parts"] = steps + message.get("parts", [])


def run(chain: Chain, message: Json) -> None:
    steps = [message] + message.get("parts", [])
    for step in steps:
        if message.get("nearest"):
            suit(step, chain.emitters)
        if step.get("preset") is not None and not step.get("exact"):
            preset = presets.read(step["preset"])
            light = next(each for each in chain.lights if each.id == step["light"])
            whole = step is message and light is chain.lights[0] and not step.get("keep_segments")
            if whole and presets.has_parts_for(preset, chain) and "flash" not in message:
                _spread(chain, message, preset)
            else:
                fields = presets.fields_for(preset, chain, None if whole else light)
                if not fields.pop("on", True):  # Its part was dark, but it is asked for.
                    fields = presets.fields_for(preset, chain, None)
                _fill_in(step, fields)
