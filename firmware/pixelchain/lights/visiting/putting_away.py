"""Leaves the pictures that nobody shows to the flash, which frees their memory."""

from pixelchain.lights.visiting.state_file import put_away, save_picture, shows_picture
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def run(installation: Installation, keeping: Chain | None) -> None:
    for chain in installation.chains:
        if chain is not keeping and not shows_picture(chain):
            try:
                save_picture(chain)
            except Refused:  # It stays in memory, and the next save of the state tells why.
                continue
            put_away(chain)
