"""Tells the playlists that play of a change to what is saved."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def tell_players(installation: Any, playlist: str | None = None) -> None:
    """Each loads its step again, which may show what has changed. The one named starts anew."""
    for effect, player in installation.playlists.players.items() if installation.playlists else ():
        player.stale = True
        if effect == playlist:
            player.offset_ms = None
