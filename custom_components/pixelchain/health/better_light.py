"""What chains from before smooth dimming and true whites could switch to."""

from collections.abc import Collection

from ..api import Chain, Snapshot
from ..api.light_settings import SMOOTH, TRUE_WHITES
from ..api.reading import Json

_BETTER = {"dimming": SMOOTH, "whites": TRUE_WHITES}


def never_chosen(snapshot: Snapshot, setting: str) -> list[Chain]:
    """The chains that have never been given a `dimming`, or `whites` where they matter."""
    return [
        chain
        for chain in snapshot.chains.values()
        if setting not in chain.settings and (setting != "whites" or chain.chip.mixes_whites)
    ]


def switched(snapshot: Snapshot, settings: Collection[str]) -> Json:
    """The whole configuration with these made better, so that a board takes all or none."""
    chains = {chain.id: dict(chain.settings) for chain in snapshot.chains.values()}
    for setting in settings:
        for chain in never_chosen(snapshot, setting):
            chains[chain.id][setting] = _BETTER[setting]
    return snapshot.config | {"chains": list(chains.values())}
