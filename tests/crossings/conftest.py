import pytest
from homeassistant.components import file_upload

from custom_components.pixelchain.api import Address, channel
from custom_components.pixelchain.lighting import picture_keeper
from pixelchain_tools.simulator.ports import LOOPBACK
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

    # A board with a fixed address only believes that it has left loopback.
    def on_loopback(session, address, device_id, greeting=channel._greeting):
        return greeting(session, Address(LOOPBACK, address.port), device_id)

    monkeypatch.setattr(channel, "_greeting", on_loopback)

    def make(kind=World):
        hass_storage.clear()
        return kind(tmp_path, make_rig)

    return make
