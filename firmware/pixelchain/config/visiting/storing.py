"""Stores a configuration, and forgets what belonged to the lights that it no longer has."""

from pixelchain.config.visiting.shape_files import forget_unused
from pixelchain.lights.visiting import state_file
from pixelchain.system.errors import Refused
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Config
    from pixelchain.lights.installation import Installation

CONFIG_FILE = "config.json"


def _forget_removed(installation: Installation, old: Config) -> None:
    kept = []
    for chain in installation.plan["config"]["chains"]:
        kept += [str(chain["id"])] + [str(segment["id"]) for segment in chain["segments"]]
    installation.dormant = {
        key: state for key, state in installation.dormant.items() if key in kept
    }
    for chain in old["chains"]:
        if str(chain["id"]) not in kept:
            try:
                files.delete(state_file.picture_file(chain["id"]))
            except Refused:  # It only takes up room: the id is never used again.
                continue


def run(installation: Installation, config: Config, replaced: bool = False) -> None:
    """Store `config`. Or, once it has been `replaced` for good, clear up after it."""
    if replaced:
        _forget_removed(installation, config)
        forget_unused(installation.plan["config"], config)  # The file's fallback is the old one.
    else:
        files.save(CONFIG_FILE, config)
