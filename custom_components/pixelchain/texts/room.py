"""Sentences on a board's free memory. Its figures are lower bounds."""

from homeassistant.core import HomeAssistant

from ..api.models import Room
from .wording import counted, phrase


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


def _left(hass: HomeAssistant, room: Room) -> str:
    counts = {"more_pixels": room.pixels, "more_segments": room.segments}
    amounts = [counted(hass, key, count) for key, count in counts.items() if count]
    key = ("room_left_for_none", "room_left_for_one", "room_left")[len(amounts)]
    named = dict(zip(("first", "second"), amounts, strict=False))
    return phrase(hass, key, percent=room.percent, **named)
