"""A real Home Assistant on loopback, in a process of its own."""

import asyncio
import importlib.util
import json
import os
import shutil
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from pixelchain_tools import studio_gallery
from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import BLUEPRINTS, INTEGRATION
from pixelchain_tools.simulator.ports import LOOPBACK

_RESTART_EXIT_CODE = 100
# No default_config: its discovery would scan the network.
_CONFIGURATION = """\
homeassistant:
  name: PixelChain demo
  country: GB
  currency: GBP
  unit_system: metric
  media_dirs: !include media_dirs.yaml
media_source:
frontend:
history:
energy:
assist_pipeline:
# Stand-ins for sensors, with which to try the blueprints.
input_boolean:
  motion_below: {name: Motion below}
  motion_above: {name: Motion above}
  window_open: {name: Window open}
input_button:
  bell_button: {name: Bell button}
automation: !include automations.yaml
scene: !include scenes.yaml
script: !include scripts.yaml
"""
_DISABLED_MARKETPLACE = {
    "domain": "marketplace",
    "disabled_by": "user",
    "entry_id": "demo_marketplace",
    "title": "Marketplace",
    "source": "system",
    "version": 1,
    "minor_version": 1,
    "unique_id": None,
    "data": {},
    "options": {},
    "discovery_keys": {},
    "subentries": [],
    "pref_disable_new_entities": False,
    "pref_disable_polling": False,
    "created_at": "2026-01-01T00:00:00+00:00",
    "modified_at": "2026-01-01T00:00:00+00:00",
}


def _store(folder: Path, key: str, version: tuple[int, int], data: object) -> None:
    stored = {"key": key, "version": version[0], "minor_version": version[1], "data": data}
    (folder / ".storage" / key).write_text(json.dumps(stored))


def _disable_marketplace(folder: Path) -> None:
    """Without an entry, it makes one and fetches its catalogue. An entry that exists is kept."""
    file = folder / ".storage" / "core.config_entries"
    if not file.exists():
        _store(folder, file.name, (1, 5), {"entries": []})
    stored = json.loads(file.read_text())
    entries = stored["data"]["entries"]
    if all(entry["domain"] != "marketplace" for entry in entries):
        entries.append(_DISABLED_MARKETPLACE)
        file.write_text(json.dumps(stored))


def _give_media(folder: Path) -> None:
    """A picture to try. In a container, Home Assistant's own folder would be the machine's /media."""
    from PIL import Image, ImageDraw

    (media := folder / "media").mkdir(exist_ok=True)
    (folder / "media_dirs.yaml").write_text(json.dumps({"local": str(media.resolve())}))
    heart = Image.new("RGB", (64, 64))
    pen = ImageDraw.Draw(heart)
    for left in (0, 30):
        pen.ellipse((left, 2, left + 33, 35), "red")
    pen.polygon([(2, 27), (61, 27), (32, 62)], "red")
    heart.save(media / "heart.png")


def prepare(folder: Path, port: int, integration: Path = INTEGRATION) -> None:
    """Make or refresh a configuration folder."""
    if importlib.util.find_spec("homeassistant") is None:
        raise ToolError("The demo needs Python 3.14 and Home Assistant: install the `demo` extra.")
    (folder / ".storage").mkdir(parents=True, exist_ok=True)
    if not (folder / "configuration.yaml").exists():
        for name, empty in (("automations", "[]"), ("scenes", "[]"), ("scripts", "{}")):
            (folder / f"{name}.yaml").write_text(empty + "\n")
        # The steps after the first would set up integrations that reach the internet.
        _store(folder, "onboarding", (4, 1), {"done": ["core_config", "analytics", "integration"]})
        # With loopback as its only adapter, Home Assistant sends no mDNS.
        _store(folder, "core.network", (1, 1), {"configured_adapters": ["lo", "lo0"]})
        (folder / "configuration.yaml").write_text(_CONFIGURATION)
    _disable_marketplace(folder)
    _give_media(folder)
    shutil.copytree(BLUEPRINTS, folder / "blueprints", dirs_exist_ok=True)
    http = {
        "server_host": [LOOPBACK],
        "server_port": port,
        "cors_allowed_origins": [],
        "login_attempts_threshold": -1,
        "ip_ban_enabled": False,
        "ssl_profile": "modern",
        "use_x_frame_options": True,
        "created_at": "2026-01-01T00:00:00+00:00",
        "error": None,
        "error_message": None,
    }
    _store(folder, "http", (2, 2), {"stable": http, "pending": None, "yaml_migration_done": True})
    link = folder / "custom_components" / "pixelchain"
    link.parent.mkdir(exist_ok=True)
    if link.is_symlink() or not link.exists():
        link.unlink(missing_ok=True)
        link.symlink_to(integration)
        studio_gallery.refresh(integration)


def _environment(folder: Path) -> dict[str, str]:
    """Home Assistant keeps uploads in a temporary folder of a fixed name, which it also removes."""
    temporary = folder.absolute() / "tmp"
    temporary.mkdir(exist_ok=True)
    return os.environ | {"TMPDIR": str(temporary)}


async def _run(folder: Path) -> None:
    code = _RESTART_EXIT_CODE
    with (folder / "console.log").open("wb") as log:
        while code == _RESTART_EXIT_CODE:
            process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-m", "homeassistant", "--skip-pip", "--config", str(folder)),
                cwd=folder,
                env=_environment(folder),
                stdin=asyncio.subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
            try:
                code = await process.wait()
            finally:
                await _end(process)
    tail = (folder / "console.log").read_text(errors="replace").splitlines()[-15:]
    raise ToolError("\n".join([f"Home Assistant ended with code {code}.", *tail]))


async def _end(process: asyncio.subprocess.Process) -> None:
    with suppress(ProcessLookupError):
        process.terminate()
        try:
            await asyncio.wait_for(process.wait(), 20)
        except TimeoutError:
            process.kill()
            await process.wait()


@asynccontextmanager
async def running_home_assistant(folder: Path) -> AsyncIterator[asyncio.Task[None]]:
    """Yield a task that raises if Home Assistant ends by itself."""
    task = asyncio.create_task(_run(folder))
    try:
        yield task
    finally:
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)
