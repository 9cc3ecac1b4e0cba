"""The part of `describe` that differs from board to board."""

import os

from pixelchain import VERSION
from pixelchain.config.visiting.board import Board
from pixelchain.effects.library import OWN_FOLDER
from pixelchain.system.visiting import slots

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json


def run() -> Json:
    board = Board()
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
    }
