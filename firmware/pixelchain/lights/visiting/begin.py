"""Loads the code that plays playlists, if the board has room for it."""

from pixelchain.lights.visiting import room
from pixelchain.system import budgets
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def run(installation: Any) -> Any:
    if room.spare_for(installation, budgets.PLAYLISTS_BYTES) < budgets.PLAYLISTS_BYTES:
        raise Refused("no_room_for_playlist", "No memory for a playlist")
    from pixelchain.lights.optional.playlists import Playlists

    installation.playlists = Playlists(installation)
    installation.capacity_bytes -= budgets.PLAYLISTS_BYTES  # So a later edit leaves it its room.
    installation.plan["spare_bytes"] -= budgets.PLAYLISTS_BYTES
    return installation.playlists
