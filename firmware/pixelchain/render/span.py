"""Where a light lies on its chain. The build makes a plain tuple of it, so the names cost nothing."""

from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple

    class Span(NamedTuple):
        first: int  # The chain's pixel at which it begins.
        length: int
        backwards: bool  # Its own first pixel is its last on the chain.

else:
    Span = namedtuple("Span", ("first", "length", "backwards"))
