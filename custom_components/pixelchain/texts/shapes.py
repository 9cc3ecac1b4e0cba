"""Puts a chain's shape into words."""

from homeassistant.core import HomeAssistant

from ..api.reading import Json
from ..api.shapes.descriptions import DEFAULTS, in_full
from .wording import phrase


def dark_text(dark: list[list[int]]) -> str:
    """As a user types it: 10-14, 30."""
    return ", ".join(f"{led}-{led + count - 1}" if count > 1 else str(led) for led, count in dark)


def distances_text(distances: list[list[int]]) -> str:
    """As a user types it: 50:12, 80:4."""
    return ", ".join(f"{led}:{pixels}" for led, pixels in distances)


def describe_shape(hass: HomeAssistant, description: Json | None) -> str:
    """For a description that has been checked, or for none."""
    if description is None:
        return phrase(hass, "shape_straight")
    shape = in_full(description)
    if shape["kind"] == "map":
        return phrase(hass, "shape_map", **shape)
    if shape["kind"] == "matrix":
        name = phrase(hass, "shape_matrix", **shape)
        runs = "columns" if shape["columns"] else "rows"
        keys = (shape["corner"], f"serpentine_{runs}" if shape["serpentine"] else runs)
        traits = [phrase(hass, f"shape_{key}") for key in keys]
    else:
        name = phrase(hass, "shape_ring" if shape["ring"] else "shape_line")
        typed = {"dark": dark_text(shape["dark"]), "distances": distances_text(shape["distances"])}
        traits = [
            phrase(hass, f"shape_{field}", value=typed.get(field, shape[field]))
            for field, default in DEFAULTS["line"].items()
            if field != "ring" and shape[field] != default
        ]
    return phrase(hass, "shape_with", name=name, traits=", ".join(traits)) if traits else name
