"""Everything that changes a light. A module is a topic, and importing it declares its steps."""

from tests.crossings.steps import (  # noqa: F401
    calls,
    layers,
    marks,
    network,
    painting,
    playlists,
    presets,
    scenes,
    set_up,
    voice,
)
