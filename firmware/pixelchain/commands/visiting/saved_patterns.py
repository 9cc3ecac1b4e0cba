"""The commands that put, get and delete saved patterns."""

from micropython import const

from pixelchain.commands.lights import transition_of
from pixelchain.commands.visiting.pattern_list import find_slot, place, refresh
from pixelchain.lights.visiting import pattern_index, pattern_pages
from pixelchain.lights.visiting.stored_pixels import check_header, read_page
from pixelchain.system import checks
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import files, texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation
    from pixelchain.lights.visiting.pattern_index import Index

_PAGE_VALUES = const(1024)


def _slot(index: Index, message: Json) -> int:
    name = texts.name("name", message.get("name"))
    slot = find_slot(index, name)
    if slot is None:
        raise Refused("unknown_pattern", "There is no pattern {name}", name=name)
    return slot


def _put(installation: Installation, message: Json) -> Json:
    checks.command(message, "name", "emitters", "pixels", "start", "crc")
    header, pieces, index = check_header(message), message["attachment"], installation.patterns
    whole_bytes, size = 2 * header["pixels"] * len(header["emitters"]), sum(map(len, pieces))
    start = checks.integer("start", message.get("start", 0), 0, whole_bytes // 2)
    left_bytes, paged = whole_bytes - 2 * start - size, "crc" in message
    if left_bytes < 0 or size % 2 or (not paged and size != whole_bytes):
        raise checks.invalid("attachment", "two bytes for each emitter of each pixel")
    slot = place(index, header)
    name = pattern_index.file_of(slot)
    if paged:
        header["crc"] = checks.integer("crc", message["crc"], 0, (1 << 32) - 1)
        pattern_pages.add(name, header, start, pieces, not left_bytes)
        if left_bytes:
            return {}
    else:
        header["crc"] = files.save(name, header, lambda: pieces)["crc"]
    index[slot] = header
    pieces.clear()
    return refresh(installation, header["name"], True, None)


def _delete(installation: Installation, message: Json) -> Json:
    checks.command(message, "name", "transition_ms")
    transition_ms, slot = transition_of(message, None), _slot(installation.patterns, message)
    files.delete(pattern_index.file_of(slot))
    return refresh(installation, installation.patterns.pop(slot)["name"], False, transition_ms)


def _get(installation: Installation, message: Json) -> Json:
    checks.command(message, "name", "start")
    slot = _slot(installation.patterns, message)
    header = installation.patterns[slot]
    values = header["pixels"] * len(header["emitters"])
    start = checks.integer("start", message.get("start", 0), 0, values)
    page = read_page(pattern_index.file_of(slot), start, start + _PAGE_VALUES)
    if not page:
        raise pattern_index.damaged(header["name"])
    return {"attachment": page}


def run(installation: Installation, message: Json) -> Json:
    handlers = {"put": _put, "delete": _delete, "get": _get}
    return handlers[message["type"].split("_")[0]](installation, message)
