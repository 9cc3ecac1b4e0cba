"""Sentences on a board's free memory. Its figures are lower bounds."""

from dataclasses import replace

from homeassistant.core import HomeAssistant

from ..api.models import Room
from .wording import counted, phrase

# What a board charges for a pixel, for its entry in a shape's table, and for painting it.
_PIXEL_BYTES, _TABLE_BYTES, _PAINTED_BYTES = 12, 3, 7


def for_shaped_pixels(room: Room) -> Room:
    """A board counts its room in pixels of a straight chain, and those of a shape take more."""

    def fewer(pixels: int, each_bytes: int) -> int:
        return pixels * each_bytes // (each_bytes + _TABLE_BYTES)

    painted = room.painted_pixels
    return replace(
        room,
        pixels=fewer(room.pixels, _PIXEL_BYTES),
        painted_pixels=painted and fewer(painted, _PIXEL_BYTES + _PAINTED_BYTES),
    )


def describe_room(hass: HomeAssistant, key: str, room: Room) -> str:
    """The sentence of this key, and a warning if painting needs more than colours do."""
    if key == "room_for_segments":
        return counted(hass, key, room.segments)
    if key == "room_left":
        told = _left(hass, room)
    else:
        told = counted(hass, key, room.new_chain_pixels if key == "room_for_chain" else room.pixels)
    painted = room.painted_pixels
    if painted is None or painted >= room.pixels:
        return told
    if painted < 0:
        return f"{told} {phrase(hass, 'room_for_no_picture')}"
    return f"{told} {phrase(hass, 'room_for_pictures', pixels=painted)}"


def describe_taken(hass: HomeAssistant, room_bytes: int, spare_bytes: int) -> str:
    """A sentence on how much of the room is in use at present, if any is."""
    percent = min(100, 100 * (room_bytes - spare_bytes) // room_bytes)
    return phrase(hass, "room_taken", percent=percent) if percent > 0 else ""


def _left(hass: HomeAssistant, room: Room) -> str:
    counts = {"more_pixels": room.pixels, "more_segments": room.segments}
    amounts = [counted(hass, key, count) for key, count in counts.items() if count]
    key = ("room_left_for_none", "room_left_for_one", "room_left")[len(amounts)]
    named = dict(zip(("first", "second"), amounts, strict=False))
    return phrase(hass, key, percent=room.percent, **named)
