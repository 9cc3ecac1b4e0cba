"""The command that says what this board and its firmware offer."""

import os

from pixelchain import VERSION
from pixelchain.config.visiting.board import Board
from pixelchain.effects.library import OWN_FOLDER
from pixelchain.system import checks
from pixelchain.system.errors import open_in_slot
from pixelchain.system.visiting import slots
from pixelchain.system.wire_json import PIECE_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json


def run(message: Json) -> Json:
    checks.command(message)
    board, pieces = Board(), []
    # The chips, effects and limits. As objects, they would take three times the memory.
    with open_in_slot("offers.json") as file:
        while piece := file.read(PIECE_BYTES):
            pieces.append(piece)
    return {
        "model": board.model,
        "pins": board.usable_pins("relay"),
        "input_pins": board.usable_pins("button"),
        "console_pins": board.console_pins,  # They can drive LEDs too.
        "caution_pins": board.caution_pins,
        "spi_buses": len(board.spi_ids),
        "firmware": VERSION,
        "architecture": slots.architecture(),
        "has_saved": OWN_FOLDER[:-1] in os.listdir(),  # Else a client need not ask for the list.
        "spelt": pieces,
    }
