"""A join's whole picture, put together from its members' own. Pixels count row by row."""

from collections.abc import Iterator, Sequence

from .light import Light


def places_of(light: Light) -> Iterator[tuple[int, int]]:
    """For each of a member's own pixels that has an LED: its number, and that in the whole."""
    assert light.share
    laid, shape = light.share.membership, light.shape
    width, height = (shape.width, shape.height) if shape else (light.place.pixels, 1)
    for x, y in filter(None, shape.places) if shape else ((x, 0) for x in range(width)):
        across, down = (width - 1 - x, height - 1 - y) if laid.reverse else (x, y)
        if (
            laid.x + across < laid.width and laid.y + down < laid.height
        ):  # An edit may be under way.
            yield y * width + x, (laid.y + down) * laid.width + laid.x + across


def put_together(
    parts: Sequence[tuple[Light, bytes]], pixels: int, size: int
) -> list[bytes | None]:
    """From members' own pixels, of `size` bytes each. A pixel that none of them has is None."""
    whole: list[bytes | None] = [None] * pixels
    for light, values in parts:
        for own, place in places_of(light):
            if place < pixels:
                whole[place] = values[own * size : (own + 1) * size].ljust(size, b"\0")
    return whole
