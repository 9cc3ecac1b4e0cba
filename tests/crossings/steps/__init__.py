"""Everything that changes a light. A module is a topic, and importing it declares its steps."""

from tests.crossings.steps import calls, layers, marks, network, painting, presets, scenes, set_up  # noqa: F401
