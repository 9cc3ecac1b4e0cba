"""The command that says what this board and its firmware offer."""

from pixelchain.system import checks, jobs
from pixelchain.system.errors import open_in_slot
from pixelchain.system.paging import visit
from pixelchain.system.wire_json import PIECE_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json


def run(message: Json) -> Json:
    checks.command(message)
    reply, pieces = visit(jobs.BOARD_FACTS), []  # Its code is gone before the long part is read.
    # The chips, effects and limits. As objects, they would take three times the memory.
    with open_in_slot("offers.json") as file:
        while piece := file.read(PIECE_BYTES):
            pieces.append(piece)
    reply["spelt"] = pieces
    return reply
