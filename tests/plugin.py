"""Loads Home Assistant's test plug-in, which may have been made for an earlier release."""

from importlib import import_module

PLUGIN = "pytest_homeassistant_custom_component"

# This comes first: it puts httpx2 in the place of httpx, which the plug-in imports.
import_module("homeassistant")
# The plug-in's patches must come before any other part of Home Assistant.
for patches in ("patch_json", "patch_recorder", "patch_time"):
    import_module(f"{PLUGIN}.{patches}")
# The plug-in for 2026.10 imports a name that has since moved, for a helper that we do not use.
vars(import_module("homeassistant.components.logger")).setdefault("_clear_logger_overwrites", None)

pytest_plugins = [f"{PLUGIN}.plugins", "tests.deprecations"]
