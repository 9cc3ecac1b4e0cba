import pytest
from homeassistant.components import file_upload

from custom_components.pixelchain.lighting import picture_keeper
from tests.crossings import steps  # noqa: F401 - it declares them
from tests.crossings.world import World


@pytest.fixture
def expected_lingering_timers():
    """A Home Assistant that was stopped leaves timers, since its process would have ended."""
    return True


@pytest.fixture
def make_world(hass_storage, make_rig, tmp_path, monkeypatch):
    monkeypatch.setattr(picture_keeper, "STILL_S", 0)  # As if the user paused after each step.

    # Home Assistant empties one fixed folder, which tests that run side by side would share.
    monkeypatch.setattr(file_upload, "TEMP_DIR_NAME", str(tmp_path / "uploads"))

    def make():
        hass_storage.clear()
        return World(tmp_path, make_rig)

    return make
