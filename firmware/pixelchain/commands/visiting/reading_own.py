"""The commands that read own effects, own palettes and presets."""

from micropython import const

from pixelchain.effects.library import OWN_FOLDER
from pixelchain.effects.visiting import catalog
from pixelchain.effects.visiting.catalog import INDEX, KINDS
from pixelchain.system import checks, jobs
from pixelchain.system.errors import Refused
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation

_PAGE_BYTES = const(1500)


def _list(installation: Installation, message: Json) -> Json:
    checks.command(message, "start")
    start = checks.integer("start", message.get("start", 0), 0, 1 << 20)
    if not start and not catalog.index_is_whole():
        visit(jobs.SAVING_OWN, installation, None, None, None)
    try:
        with open(OWN_FOLDER + INDEX, "rb") as file:
            left = file.seek(0, 2) - catalog.CHECK_BYTES - start
            file.seek(start)
            page = catalog.read_pieces(file, min(left, _PAGE_BYTES))
    except OSError:  # Nothing was ever saved.
        left, page = 0, []
    return {"attachment": page, "more": left > _PAGE_BYTES}


def _get(message: Json) -> Json:
    checks.command(message, "kind", "name")
    kind, name = KINDS[checks.choice("kind", message.get("kind"), KINDS)], message.get("name")
    source = type(name) is str and catalog.source_of(kind, name)
    if not source:
        raise Refused("unknown_saved", "Nothing is saved as {name}", name=str(name)[:64])
    return {"attachment": source}


def run(installation: Installation, message: Json) -> Json:
    return _list(installation, message) if message["type"] == "list_saved" else _get(message)
