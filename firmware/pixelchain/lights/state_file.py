"""Keeps the lights' looks and painted pictures over a restart."""

from pixelchain.lights.look import as_json
from pixelchain.system import storage
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Look, Steps
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.save_timer import SaveTimer

STATE_FILE = "state.json"


def picture_file(chain_id: int) -> str:
    return f"picture-{chain_id}.bin"


def stored(look: Look) -> Json:
    """With an effect it has `across`, since a file that lacks that is from an earlier release."""
    return dict(as_json(look), across=look.across) if look.effect else as_json(look)


def saving(chains: list[Chain], dormant: Json, timer: SaveTimer) -> Steps[None]:
    timer.saved(True)  # Now, so that a change between two steps is saved next time.
    states = dormant.copy()
    for chain in chains:
        for light in chain.lights:
            states[str(light.id)] = stored(light.look)
    try:
        # Pictures first, so that no stored state names one that is missing.
        for chain in chains:
            name, picture = picture_file(chain.config["id"]), chain.picture
            if picture and chain.picture_unsaved and storage.writable(name):
                header = {"name": "Picture", "emitters": chain.emitters, "pixels": picture.pixels}
                chain.picture_unsaved = False
                try:
                    yield from storage.saving(name, header, picture.tiles)
                except Refused:
                    chain.picture_unsaved = True
                    raise
        if storage.writable(STATE_FILE):
            yield from storage.saving(STATE_FILE, {"lights": states})
    except Refused:
        problems.setdefault(STATE_FILE, "unwritable")
        timer.saved(False)
