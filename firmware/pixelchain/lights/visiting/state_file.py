"""Keeps the lights' looks and painted pictures over a restart."""

from pixelchain.lights.look import as_json
from pixelchain.lights.visiting.mark_fields import lasting
from pixelchain.lights.visiting.tiles import whole_tiles
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems
from pixelchain.system.scheduler import give_way
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json, Look
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation

STATE_FILE = "state.json"


def picture_file(chain_id: int) -> str:
    return f"picture-{chain_id}.bin"


def stored(look: Any) -> Json:
    """A look, or a dormant one in either form, as the file has it.

    With an effect it has `across`, since a file that lacks that is from an earlier release.
    """
    if not isinstance(look, tuple):
        return look if type(look) is dict else {}
    return _spelt(look)  # type: ignore[arg-type]


def _spelt(look: Look) -> Json:
    return dict(as_json(look), across=look.across) if look.effect else as_json(look)


def save_picture(chain: Chain) -> None:
    name, picture = picture_file(chain.config["id"]), chain.picture
    if picture and chain.picture_unsaved and files.writable(name):
        header = {"name": "Picture", "emitters": chain.emitters, "pixels": picture.pixels}
        files.save(name, header, lambda: whole_tiles(picture, len(chain.emitters)))
        chain.picture_unsaved = False


def shows_picture(chain: Chain) -> bool:
    """Or will, as soon as it is turned on."""
    sources = [light.source for light in chain.lights]
    for zone in chain.strip.zones:
        sources += [zone.source] + [overlay.origin for overlay in zone.overlays()]
    return chain.picture in sources


def put_away(chain: Chain) -> None:
    """Keep only the stamp of a picture that is saved."""
    picture = chain.picture
    if picture and picture.tiles and not chain.picture_unsaved:
        picture.tiles.clear()
        picture.size_bytes = 0


def run(installation: Installation) -> None:
    states, saved = {key: stored(look) for key, look in installation.dormant.items()}, False
    try:
        for chain in installation.chains:
            save_picture(chain)  # First, so that no stored state names one that is missing.
            if not shows_picture(chain):
                put_away(chain)
            for light in chain.lights:
                states[str(light.id)] = stored(light.look)
                give_way()
        if files.writable(STATE_FILE):
            marks = lasting(installation.marks)
            files.save(STATE_FILE, dict({"marks": marks} if marks else {}, lights=states))
        saved = True
    except Refused:
        problems.setdefault(STATE_FILE, "unwritable")
    finally:
        installation.save_timer.saved(saved)
