"""Where the firmware and the integration are, in a checkout or in an installed package."""

import os
from pathlib import Path

_BUNDLED = Path(__file__).parent / "bundled"
_ROOT = _BUNDLED if _BUNDLED.is_dir() else Path(__file__).parents[2]

BLUEPRINTS = _ROOT / "blueprints"
FIRMWARE = _ROOT / "firmware"
INTEGRATION = _ROOT / "custom_components" / "pixelchain"
STAND_INS = Path(__file__).parent / "simulator" / "board_side"


def cache_folder() -> Path:
    base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("PIXELCHAIN_CACHE") or base / "pixelchain")
