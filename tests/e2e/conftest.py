import os
from pathlib import Path

import pytest
from playwright.async_api import async_playwright

from pixelchain_tools.interpreter import find_program

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture
async def browser():
    chromium = find_program("chromium")
    assert chromium, "script/setup --test installs Chromium"
    async with async_playwright() as playwright:
        launched = await playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        await launched.close()


@pytest.fixture
def screenshot(tmp_path):
    """Set PIXELCHAIN_SCREENSHOTS to a folder to look at them."""
    folder = Path(os.environ.get("PIXELCHAIN_SCREENSHOTS", tmp_path))

    async def take(target, name):
        await target.screenshot(path=folder / f"{name}.png", animations="disabled")

    return take
