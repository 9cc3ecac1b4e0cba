"""Names for annotations only. Viper has the pointer types built in."""

from array import array
from typing import Any, Protocol, TypeAlias

ptr8: TypeAlias = Any
ptr16: TypeAlias = Any
ptr32: TypeAlias = Any
Values: TypeAlias = array[int]  # Linear light, 16 bits for each emitter of each pixel.
Ticks: TypeAlias = Any  # A counter that wraps. Only ticks_diff and ticks_add may do sums with it.
Json: TypeAlias = dict[str, Any]

class Boot(Protocol):
    """What the loader hands over."""

    record: Json

    def store(self, record: Json) -> None: ...
    def feed(self) -> None: ...
