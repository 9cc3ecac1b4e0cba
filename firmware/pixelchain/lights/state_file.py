"""Keeps the lights' states and painted pictures over a restart."""

from pixelchain.lights.visiting import patterns
from pixelchain.system import checks, storage
from pixelchain.system.errors import Refused
from pixelchain.system.health import problems

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Values
    from pixelchain.lights.installation import Controller

_FILE = "state.json"


def _picture_file(chain_id: int) -> str:
    return f"picture-{chain_id}.bin"


def _checked(stored: Json) -> Json:
    return {"lights": checks.record("lights", stored.get("lights"))}


def stored_states() -> Json:
    stored = storage.load(_FILE, _checked)
    return stored["lights"] if stored else {}


def states(controller: Controller) -> Json:
    """Each light's state by its id. A chain that is not running keeps what was stored."""
    chains = controller.chains
    known = stored_states() if len(chains) < len(controller.config["chains"]) else {}
    for chain in chains:
        for light in chain.lights:
            known[str(light.config["id"])] = light.state
    return known


def load_picture(chain_id: int, emitters: str) -> Values | None:
    name = _picture_file(chain_id)
    if not (storage.exists(name) or storage.exists(name + ".bak")):
        return None
    stored = storage.load(name, patterns.with_values)
    return stored["values"] if stored and stored["emitters"] == emitters else None


def forget_picture(chain_id: int) -> None:
    try:
        storage.delete(_picture_file(chain_id))
    except Refused:  # It only takes up room: the id is never used again.
        return


def save(controller: Controller) -> bool:
    """Return False if it is worth trying again."""
    try:
        # Pictures first, so that no stored state names one that is missing.
        for chain in controller.chains:
            name = _picture_file(chain.config["id"])
            if chain.picture and chain.picture_unsaved and storage.writable(name):
                header = {
                    "name": "Picture",
                    "emitters": chain.emitters,
                    "pixels": chain.config["pixels"],
                }
                storage.save(name, header, chain.picture.values)
                chain.picture_unsaved = False
        if storage.writable(_FILE):
            storage.save(_FILE, {"lights": states(controller)})
    except Refused:
        problems.setdefault(_FILE, "unwritable")
        return False
    return True
