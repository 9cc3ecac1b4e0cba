"""What each of our actions does to one light.

Each function checks its input and returns the sending, so that a mistake stops all of its lights.
"""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..api import Color
from ..api.colors import pack_colors
from ..errors import failure, invalid
from ..light import PixelChainLight, timing_of
from ..lighting import effect_names
from ..lighting.changes import Change, Fields, is_black, steadying
from ..lighting.colors import parse_color, parse_colors

Data = Mapping[str, Any]
Sending = Callable[[], Awaitable[None]]


def sending(
    light: PixelChainLight, command: str, attached: bytes = b"", /, **fields: Any
) -> Sending:
    """A command that keeps its place among the calls to the light's chain."""

    async def send() -> None:
        async with light.queue.turn():
            await light.coordinator.client.request(command, attached, **fields)

    return send


def _require(light: PixelChainLight, feature: str) -> None:
    if feature not in light.coordinator.client.description.features:
        controller = light.coordinator.config_entry.title
        raise failure("needs_newer_firmware", controller=controller, action=f"pixelchain.{feature}")


def _look(light: PixelChainLight, data: Data) -> Fields:
    fields = {"brightness": data["brightness"]} if "brightness" in data else {}
    if "color" in data:
        fields["color"] = parse_color(data["color"], light.chain.chip)
    return fields


def _repeating_unit(colors: Sequence[Color]) -> Sequence[Color]:
    """The board repeats colours, and has little memory for long messages."""
    for length in range(1, min(len(colors) // 2, 64) + 1):
        if colors[length:] == colors[:-length]:
            return colors[:length]
    return colors


def paint_command(
    light: PixelChainLight, colors: Sequence[Color], start: int, count: int, **fields: Any
) -> tuple[bytes, Fields]:
    """The attachment and the fields that paint `count` pixels."""
    if start + count > light.place.pixels:
        raise invalid("out_of_range", pixel=start + count - 1, last=light.place.pixels - 1)
    if not fields.get("gradient"):
        unit = _repeating_unit(colors := colors[:count])
        colors = unit if len(colors) == count or len(colors) % len(unit) == 0 else colors
    if "parts" in light.coordinator.client.description.features:
        fields["keep_fades"] = True
    return pack_colors(colors), fields | {"light": light.light_id, "start": start, "count": count}


def set_pixels(light: PixelChainLight, data: Data) -> Sending:
    """Paint single pixels."""
    colors = parse_colors(data["colors"], light.chain.chip)
    count = data.get("count", len(colors))
    attached, fields = paint_command(light, colors, data["start"], count, **timing_of(data))
    return sending(light, "paint", attached, **fields)


def set_gradient(light: PixelChainLight, data: Data) -> Sending:
    """Paint a gradient."""
    colors = parse_colors(data["colors"], light.chain.chip)
    count = data.get("count", max(1, light.place.pixels - data["start"]))
    attached, fields = paint_command(light, colors, data["start"], count, gradient=True)
    return sending(light, "paint", attached, **fields, **timing_of(data))


def save_pattern(light: PixelChainLight, data: Data) -> Sending:
    """Save what the light shows."""
    return sending(
        light, "save_pattern", light=light.light_id, name=data["name"], **timing_of(data)
    )


def delete_pattern(light: PixelChainLight, data: Data) -> Sending:
    """Delete a pattern from the light's controller."""
    return sending(light, "delete_pattern", name=data["name"], **timing_of(data))


def set_effect(light: PixelChainLight, data: Data) -> Sending:
    """Set an effect and all that shapes it, in one frame."""
    change = light.turning_on(effect_settings(light, data), data.get("effect"), timing_of(data))
    return partial(light.async_change, change)


def effect_settings(light: PixelChainLight, data: Data) -> Fields:
    """The fields for what `set_effect` takes beside the effect."""
    fields = _look(light, data) | {key: data[key] for key in ("speed", "intensity") if key in data}
    if "palette" in data:
        fields["palette"] = _palette(light, data["palette"])
    return fields


def _palette(light: PixelChainLight, name: str) -> str:
    offered = effect_names.palettes(light.chain, light.coordinator.data)
    if palette := effect_names.spelt_as(name, offered):
        return offered[palette]
    chips = light.coordinator.client.description.chips.values()
    if effect_names.spelt_as(name, (each for chip in chips for each in chip.palettes)):
        return "auto"  # It needs colours that this chip lacks.
    raise invalid("no_such_palette", palette=name)


def notify(light: PixelChainLight, data: Data) -> Sending:
    """Show something over the light for a while."""
    fields = effect_settings(light, data)
    if "effect" in data:
        named = light.effect_fields(data["effect"])  # A preset has settings too.
        fields = {key: value for key, value in named.items() if key != "palette"} | fields
    _require(light, "notify")
    duration_ms = round(data["duration"] * 1000)
    # With nothing named, a lit light would show no difference.
    fields = fields or {"effect": "blink"}
    return sending(light, "notify", light=light.light_id, duration_ms=duration_ms, **fields)


def wipe(light: PixelChainLight, data: Data) -> Sending:
    """Turn on or off from one end to the other."""
    fields = _look(light, data)
    _require(light, "wipe")
    if not data["state"] or is_black(fields.get("color")):
        fields = {"on": False}
    fields = {"on": True, **fields}
    change = replace(light.change_of(fields, {}), every_part=True)
    run = {"light": light.light_id, "reverse": data["reverse"], **timing_of(data)}

    async def send() -> None:
        async with light.queue.turn():
            if steady := steadying(change, light.chain, light.coordinator.data):
                await light.queue.async_make(Change(parts=steady, timing={"transition_ms": 0}))
            await light.coordinator.client.request("wipe", **fields, **run)

    return send
