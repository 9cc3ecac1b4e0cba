"""The wheel, outside the checkout and on the oldest Python that it supports."""

import asyncio
import json
import os
import signal
import subprocess
import sys
import zipfile
from importlib.metadata import version
from pathlib import Path

import pytest

from custom_components.pixelchain import api

ROOT = Path(__file__).parents[2]
OLDEST_PYTHON = ROOT / ".venv" / "oldest" / "bin" / "python"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder],
        cwd=ROOT,
        check=True,
    )
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


async def start(site, *arguments):
    code = "import sys; from pixelchain_tools.cli import main; sys.exit(main())"
    return await asyncio.create_subprocess_exec(
        *(OLDEST_PYTHON, "-c", code, *arguments),
        cwd=site.parent,
        env=os.environ | {"PYTHONPATH": str(site)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )


def test_the_wheel_names_its_command_and_its_extra(installed):
    metadata = next(installed.glob("*.dist-info"))
    assert "pixelchain = pixelchain_tools.cli:main" in (metadata / "entry_points.txt").read_text()
    pinned = f"homeassistant=={version('homeassistant')}; extra == 'demo'"
    assert pinned in (metadata / "METADATA").read_text()
    assert (
        installed / "pixelchain_tools/bundled/custom_components/pixelchain/www/card.js"
    ).exists()
    assert list(installed.glob("pixelchain_tools/bundled/blueprints/automation/pixelchain/*.yaml"))


async def test_simulate(installed, make_rig, tmp_path):
    session, trace = (await make_rig(start=False)).session, tmp_path / "trace"
    process = await start(installed, "simulate", "--chain", "A: B:LC8812B:2", "--trace", trace)
    told = dict([(await process.stdout.readline()).decode().split() for _ in range(3)])
    client = api.Client(session, api.Address.parse(told["Host"]), told["Key"])
    await client.connect()
    assert client.snapshot.chains[1].name == "A: B"
    await client.set_light(1, on=True, color=[255, 0, 0], brightness=255)
    await client.close()
    async with session.get(told["Viewer"]) as page:
        assert "PixelChain simulator" in await page.text()
    process.send_signal(signal.SIGTERM)
    await process.communicate()
    assert process.returncode == 0
    assert json.loads(trace.read_text().splitlines()[-1])["data"] == "00ff00" * 2


async def test_install(installed, usb):
    process = await start(installed, "install", "--port", usb.port, "--ssid", "Simulated")
    output = b"".join(await process.communicate(b"simulated\n")).decode()
    assert usb.board.key in output, output
    await usb.board.until_listening()
    assert (await usb.new_client()).description.model == "ESP32"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["demo"], "install the `demo` extra"),
        (["simulate", "--chain", "Desk:sk9822"], "is not NAME:CHIP:PIXELS"),
        (["simulate", "--chain", "Desk:nope:3"], "is not one of apa102"),
        (
            ["simulate", "--chain", "Desk:sk9822:5000"],
            "pixels must be a whole number from 1 to 4096",
        ),
        (
            ["simulate", "--board", "esp32-c3", "--chain", "A:sk9822:1", "--chain", "B:sk9822:1"],
            "No SPI bus",
        ),
    ],
)
async def test_bad_arguments_name_their_cause(installed, arguments, words):
    process = await start(installed, *arguments)
    errors = (await process.communicate())[1].decode()
    assert process.returncode
    assert words in errors
    assert "Traceback" not in errors
