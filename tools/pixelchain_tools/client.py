"""The integration's client, loaded without the Home Assistant package around it."""

import importlib.util
import sys
from typing import TYPE_CHECKING

from pixelchain_tools.paths import INTEGRATION

__all__ = ["api"]

if TYPE_CHECKING:
    from custom_components.pixelchain import api
else:
    _spec = importlib.util.spec_from_file_location(
        "pixelchain_api", INTEGRATION / "api/__init__.py"
    )
    api = sys.modules[_spec.name] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(api)
