"""Keeps the last builds in the cache folder, since linking takes seconds at every start."""

import hashlib
import os
import sys
import zipfile
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from pixelchain_tools import paths

_MOST_BUILDS = 64
_TOOLS = Path(__file__).parents[1]


def _digest(root: Path, *settings: str) -> str:
    """Of all that a build depends on."""
    digest = hashlib.sha256(repr((settings, version("mpy-cross"), sys.version)).encode())
    tools = [
        *(_TOOLS / "build").glob("*.py"),
        *paths.STAND_INS.glob("*.py"),
        _TOOLS / "effects_table.py",
    ]
    sources = [path for path in root.rglob("*") if path.suffix in (".py", ".json")]
    for base, files in ((_TOOLS, tools), (root, sources)):
        for path in sorted(files):
            digest.update(repr((path.relative_to(base).parts, path.read_bytes())).encode())
    return digest.hexdigest()


def kept(build: Callable[[], dict[str, bytes]], root: Path, *settings: str) -> dict[str, bytes]:
    """The files that `build` makes of this source. A copy that is damaged is made anew."""
    folder = paths.cache_folder() / "builds"
    path = folder / f"{_digest(root, *settings)}.zip"
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
    files = build()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}-{id(files)}")
        with zipfile.ZipFile(draft, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        draft.replace(path)
        for old in sorted(folder.iterdir(), key=os.path.getmtime)[:-_MOST_BUILDS]:
            old.unlink()
    return files
