"""The one error that reaches a client."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_NO_MEMORY = "The board has too little memory for this"  # Here, since opening a file takes memory.


def open_in_slot(name: str) -> Any:
    """One of the running firmware's own files."""
    return open((sys.path[0] or ".") + "/" + name, "rb")


def spelt(sentence: str | int) -> str:
    """The build moves sentences to a file, and leaves their offsets in their place."""
    if isinstance(sentence, str):
        return sentence
    with open_in_slot("texts.txt") as file:
        file.seek(sentence)
        return str(file.readline()[:-1].decode())


class Refused(Exception):
    """A request that cannot be carried out. Nothing was changed."""

    def __init__(self, code: str, template: str, **details: object) -> None:
        self.code = code
        self.details = details
        self.message = spelt(template).format(**details)
        super().__init__(self.message)


def no_memory() -> Refused:
    return Refused("no_memory", _NO_MEMORY)


def unknown_light() -> Refused:
    return Refused("unknown_light", "That chain or segment no longer exists")
