"""Definitions and presets as firmware without shapes takes them."""

from .errors import RefusedError
from .library import Kind, pack, unpack
from .reading import Json

# What version 2 adds to a layer, with the values that change nothing.
PANEL_DEFAULTS: Json = {"runs": "along", "slant": 0, "scatter": False, "breadth": 100}
PANEL_DEFAULTS |= {"center_along": 50, "center_across": 50}
_PART_VALUES = 10


def _without(given: Json, *fields: str) -> Json:
    return {field: value for field, value in given.items() if field not in fields}


def as_version_1(definition: Json) -> Json:
    """A direction is left out, since no light of that firmware has rows. A mistake is left in."""
    layers = definition.get("layers")
    if definition.get("version") != 2:
        return definition
    older = _without(definition, "direction") | {"version": 1}
    if not isinstance(layers, list) or not all(isinstance(layer, dict) for layer in layers):
        return older
    for number, layer in enumerate(layers, 1):
        for field, default in PANEL_DEFAULTS.items():
            if layer.get(field, default) != default:
                message = f"Layer {number} has {field}, which needs newer firmware. Update it"
                raise RefusedError("panel_needs_update", message, {"layer": number, "field": field})
    return older | {"layers": [_without(layer, *PANEL_DEFAULTS) for layer in layers]}


def _undirected(preset: Json) -> Json:
    older = _without(preset, "direction")
    if isinstance(parts := preset.get("parts"), list):
        older["parts"] = [part[:_PART_VALUES] if isinstance(part, list) else part for part in parts]
    return older


def for_firmware_without_shapes(kind: Kind, packed: bytes) -> bytes:
    """The very same bytes, unless it would refuse them."""
    if kind in ("palette", "playlist") or not packed.startswith(b"{"):
        return packed
    given = unpack(packed)
    older = as_version_1(given) if kind == "effect" else _undirected(given)
    return packed if older == given else pack(older)
