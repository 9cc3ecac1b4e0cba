import logging
import re

import pytest
from homeassistant.components import file_upload
from homeassistant.setup import async_setup_component

from custom_components.pixelchain import coordinator
from tests.integration.home import Home
from tests.rig import BUSY_MACHINE


@pytest.fixture(autouse=True)
def _integration(enable_custom_integrations, monkeypatch, tmp_path):
    monkeypatch.setattr(coordinator, "STATUS_DELAY_S", 0.1)
    # Home Assistant empties one fixed folder, which tests that run side by side would share.
    monkeypatch.setattr(file_upload, "TEMP_DIR_NAME", str(tmp_path / "uploads"))


@pytest.fixture(autouse=True)
def _no_warning_about_us(caplog):
    yield
    for record in caplog.get_records("call"):
        expected = (
            f"has not been tested|could not authenticate|invalid authentication|{BUSY_MACHINE}"
        )
        routine = record.name == "asyncio" or re.search(expected, record.message)
        if record.levelno >= logging.WARNING and not routine:
            assert "pixelchain" not in f"{record.name} {record.message}"


@pytest.fixture
async def make_home(hass, make_rig):
    """Makes a Home Assistant that is paired with a board. `chains` are (name, chip, pixels, ...)."""
    assert await async_setup_component(hass, "homeassistant", {})
    homes = []

    async def make(*chains, rig=None, paired=True, **settings):
        rig = rig or await make_rig(**settings)
        home = Home(hass, rig)
        homes.append(home)
        for name, chip, pixels, *more in chains:
            home.strips[name] = (await rig.add(chip, pixels, name=name, **dict(*more)))[1]
        if paired:
            await home.pair()
        return home

    yield make
    await hass.async_block_till_done()
    for entry in hass.config_entries.async_entries("pixelchain"):
        await hass.config_entries.async_unload(entry.entry_id)


@pytest.fixture
async def home(make_home):
    """Desk is 6 SK9822 pixels."""
    return await make_home(("Desk", "sk9822", 6))
