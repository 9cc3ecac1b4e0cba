"""What a preset holds for a light. See docs/developers/saved-items.md."""

import json

from pixelchain.effects.visiting import catalog
from pixelchain.lights.look import FIELDS, unknown_effect
from pixelchain.lights.visiting.suiting import suit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain, Light

OF_A_PART = FIELDS + ("across", "direction")  # After its first pixel and its length.


def read(name: Any) -> Json:
    source = type(name) is str and catalog.source_of(catalog.KINDS["preset"], "own:" + name)
    try:
        preset: Json = json.loads(b"".join(source or ()))
    except ValueError:
        raise unknown_effect(name)
    return preset


def has_parts_for(preset: Json, chain: Chain) -> bool:
    """Its parts are for a chain of the length that it was saved from."""
    parts = preset.get("parts")
    return bool(parts and len(chain.lights) > 1 and parts[0][1] == chain.config["pixels"])


def fields_for(preset: Json, chain: Chain, light: Light | None) -> Json:
    """Those of the part in which the light begins, or with no light, those of the whole."""
    fields = {field: preset.get(field) for field in FIELDS[1:]}
    if "direction" in preset:  # Only one that was saved from a shape has it.
        fields["direction"] = preset["direction"]
    if light and has_parts_for(preset, chain):
        found = preset["parts"][0]
        for part in preset["parts"][1:] if light is not chain.lights[0] else ():
            if 0 <= light.span.first - part[0] < part[1]:
                found = part
        fields = dict(zip(OF_A_PART, found[2:]))
        if found is preset["parts"][0]:  # It lies where the chain's own pixels were.
            fields["across"] = True
    suit(fields, chain.emitters)
    return fields
