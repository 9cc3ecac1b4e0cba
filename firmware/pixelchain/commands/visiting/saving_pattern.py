"""The command that saves what a light shows as a pattern, or hands it out."""

from micropython import const

from pixelchain.commands.lights import transition_of
from pixelchain.commands.visiting.pattern_list import find_slot, place, refresh
from pixelchain.effects.library import EFFECT
from pixelchain.effects.visiting.listing import is_built_in, word
from pixelchain.lights.visiting import pattern_index, readback
from pixelchain.lights.visiting.stills import stills_of
from pixelchain.lights.visiting.stored_pixels import check_header
from pixelchain.render.fade import now_ms
from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation

_PAGE_BYTES = const(1500)  # A page ends with the tile that reaches this.


def _page(chain: Chain, light: Light, pixels: int, start: object) -> list[bytes]:
    """For a client that puts a join's pattern together. `start` counts values."""
    stride, size = len(chain.emitters), 0
    first = checks.integer("start", start, 0, pixels * stride)
    if first % stride:
        raise checks.invalid("start", "the first value of a pixel")
    page, stills = [], stills_of(chain, readback.parts_of(chain, light))
    for tile in readback.capture(chain, light, stills, now_ms(), first // stride):
        page.append(bytes(tile))
        size += 2 * len(tile)
        if size >= _PAGE_BYTES:
            break
    stills.clear()
    return page


def run(installation: Installation, message: Json) -> Json:
    reading = "start" in message
    checks.command(message, "light", *(("start",) if reading else ("name", "transition_ms")))
    chain, light = installation.find(message.get("light"))
    transition_ms = transition_of(message, None)
    pixels = light.view.pixels if light.view else light.span.length
    if reading:
        return {"attachment": _page(chain, light, pixels, message["start"])}
    header = check_header(dict(message, emitters=chain.emitters, pixels=pixels))
    name, index = header["name"], installation.patterns
    if find_slot(index, name) is None:  # A name that only sounds like another would hide that one.
        alike = [each["name"] for each in index.values() if word(each["name"]) == word(name)]
        if alike:
            header["name"] = alike[0]
        elif is_built_in(name, EFFECT):
            raise Refused("name_in_use", "The name {name} is taken", name=name)
    if not readback.brightest(chain, light):
        raise Refused("light_is_off", "A light that is off has no pattern to save")
    slot = place(index, header)
    stills, now = stills_of(chain, readback.parts_of(chain, light)), now_ms()
    stored = files.save(
        pattern_index.file_of(slot), header, lambda: readback.capture(chain, light, stills, now)
    )
    header["crc"], index[slot] = stored["crc"], header
    stills.clear()
    return refresh(installation, header["name"], True, transition_ms, light)
