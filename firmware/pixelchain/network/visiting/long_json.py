"""Parses a command that is too long to join, and gives up before the heap runs out."""

import gc
import json

import esp32
from micropython import const

from pixelchain.network import websocket
from pixelchain.network.session import MAX_CONTAINERS
from pixelchain.system import budgets, memory
from pixelchain.system.visiting.json_reader import PieceReader, brackets_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from pixelchain.hints import Json

_MAX_JSON_BYTES = const(10_240)
_STEP_BYTES = const(300)  # No field of any command is longer.
_ID = b'"id":'


def _id_in(head: bytearray) -> int | None:
    """Clients put it before any field that has one of its own."""
    after = bytes(head).partition(_ID)[2][:16]
    try:
        return int(after.replace(b"}", b",").partition(b",")[0])
    except ValueError:
        return None


def _steps(pieces: list[bytearray]) -> Iterator[bytearray]:
    """Each piece is let go as its objects are made. It raises MemoryError in time."""
    heap_bytes = max([region[0] for region in esp32.idf_heap_info(esp32.HEAP_DATA)])
    unbroken_bytes = 0
    while pieces:
        step, pieces[0] = pieces[0][:_STEP_BYTES], pieces[0][_STEP_BYTES:]
        if not pieces[0]:
            pieces.pop(0)
        # The parser grows a long string or list in one piece, by copying it again and again.
        has_quote = step.count(b'"') > step.count(b'\\"')
        unbroken_bytes = 0 if has_quote else unbroken_bytes + len(bytes(step).strip())
        if memory.free_bytes(heap_bytes) < budgets.BESIDE_MESSAGE_BYTES:
            gc.collect()
        if unbroken_bytes > _STEP_BYTES or memory.free_bytes(heap_bytes) < budgets.PARSING_BYTES:
            raise MemoryError
        yield step


def run(pieces: list[bytearray], whole: bool) -> Json:
    """Of a message that is not `whole`, these are the first bytes."""
    refused = {"type": MemoryError, "id": _id_in(pieces[0])}
    if not whole:
        return refused
    if sum(map(len, pieces)) > _MAX_JSON_BYTES or brackets_in(pieces) > MAX_CONTAINERS:
        raise websocket.Closing(websocket.TOO_BIG)
    try:
        message = json.load(PieceReader(_steps(pieces)))
    except MemoryError:
        return refused
    except (TypeError, ValueError):
        message = None
    if type(message) is not dict:
        raise websocket.Closing(websocket.PROTOCOL_ERROR)
    return message
