"""Stores an edited configuration."""

from pixelchain.lights.visiting import state_file
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Plan
    from pixelchain.lights.installation import Installation

CONFIG_FILE = "config.json"


def forget_removed(installation: Installation, old: Plan) -> None:
    kept = []
    for chain in installation.plan["config"]["chains"]:
        kept += [str(chain["id"])] + [str(segment["id"]) for segment in chain["segments"]]
    installation.dormant = {
        key: state for key, state in installation.dormant.items() if key in kept
    }
    for chain in old["config"]["chains"]:
        if str(chain["id"]) not in kept:
            try:
                files.delete(state_file.picture_file(chain["id"]))
            except Refused:  # It only takes up room: the id is never used again.
                continue


def run(installation: Installation, plan: Plan) -> None:
    """The chains run on as they were, until the next start."""
    files.save(CONFIG_FILE, plan["config"])
    old, installation.plan = installation.plan, plan
    forget_removed(installation, old)
