"""Names for annotations only. Viper reads `ptr8` and `ptr16` as raw pointers to these buffers."""

from array import array
from typing import Any, Protocol, TypeAlias

ptr8: TypeAlias = bytearray | bytes | memoryview | Any
ptr16: TypeAlias = array[int]
Json: TypeAlias = dict[str, Any]

class Boot(Protocol):
    """What the loader hands over."""

    record: Json

    def store(self, record: Json) -> None: ...
    def feed(self) -> None: ...
