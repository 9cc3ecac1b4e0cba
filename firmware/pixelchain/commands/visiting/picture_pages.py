"""The commands that read and write a chain's picture."""

from micropython import const

from pixelchain.commands.lights import transition_of
from pixelchain.lights.visiting import pictures
from pixelchain.system import checks
from pixelchain.system.paging import STAYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

LIFE = STAYS
_PAGE_VALUES = const(500)


def run(installation: Installation, message: Json) -> Json:
    checks.command(message, "light", "start", "transition_ms")
    chain = installation.find(message.get("light"))[0]
    values = len(chain.strip.canvas.values)
    start = checks.integer("start", message.get("start", 0), 0, values)
    if message["type"] == "get_picture":
        return {"attachment": pictures.read(chain, start, _PAGE_VALUES)}
    size = sum([len(piece) for piece in message["attachment"]])
    if size % 2 or size > 2 * min(_PAGE_VALUES, values - start):
        raise checks.invalid("attachment", "up to 500 values that lie within the chain")
    if not size:
        return {"changes": pictures.drop(installation, chain)}
    page, transition_ms = b"".join(map(bytes, message["attachment"])), transition_of(message, None)
    return {"changes": pictures.write(installation, chain, start, page, transition_ms or 0)}
