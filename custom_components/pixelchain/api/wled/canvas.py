"""The picture that WLED draws on, and the pixel of it that each LED shows."""

from dataclasses import dataclass, field
from functools import cached_property

from .plan import Output


@dataclass
class Canvas:
    """Without a matrix or an LED map, it is a line in the order of the wire."""

    what: str = ""  # Its source, as a note names it.
    width: int = 0  # Both are 0 for a line.
    height: int = 0
    table: list[int] = field(default_factory=list)  # The LED of each pixel, or -1.

    @property
    def area(self) -> int:
        """Pixels from this number on form a line that follows the matrix."""
        return self.width * self.height

    @cached_property
    def _pixel_of(self) -> dict[int, int]:
        return {led: pixel for pixel, led in enumerate(self.table)}  # The later of two wins.

    def pixels_on(self, output: Output) -> list[int | None]:
        """One for each LED. Past the table's end, a pixel is the LED of the same number."""
        return [
            self._pixel_of.get(led, led if led >= len(self.table) else None)
            for led in range(output.start, output.stop)
        ]

    def reaches(self, output: Output) -> bool:
        """Whether part of the matrix lies on an output."""
        return any(pixel is not None and pixel < self.area for pixel in self.pixels_on(output))
