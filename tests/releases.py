"""The firmware of each release, taken from git's history and built by that release's own build."""

import fcntl
import subprocess
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

import pytest

from pixelchain_tools.paths import cache_folder

REPOSITORY = Path(__file__).parents[1]
RELEASES = {
    "0.2.0": "a9ad1044397787ee4042ae4ab00fbeb762725760",
    "0.1.0": "9d0d15e3a0d8948f7c10492492e6b4ce22a03ced",
}
# The mark lets script/test leave these out on the oldest Home Assistant.
_OLDER = [pytest.param(release, marks=pytest.mark.older_firmware) for release in RELEASES]
# Each gives a test `release`, for `make_rig` or `make_home`. None is the working tree's firmware.
OLDER_FIRMWARES = pytest.mark.parametrize("release", _OLDER)
FIRMWARES = pytest.mark.parametrize("release", [pytest.param(None, id="today"), *_OLDER])

# Runs at the top of a release's files, whose tools take the place of the installed ones.
_BUILD = """
import shutil, sys
from pathlib import Path
sys.path.insert(0, str(Path("tools").resolve()))
from pixelchain_tools import build
assert build.FIRMWARE == Path("firmware").resolve(), build.FIRMWARE
assert build.firmware_version() == sys.argv[1], build.firmware_version()
build.write_files(build.compile_firmware(sys.argv[2]), Path("built/slot"))
shutil.copy("firmware/main.py", "built")
"""


def _run(failure, *command, **settings):
    done = subprocess.run(command, capture_output=True, check=False, **settings)
    if done.returncode:
        pytest.fail(f"{failure}\n\n{done.stderr.decode(errors='replace')}", pytrace=False)
    return done.stdout


def source_of(release, repository=REPOSITORY):
    """A tar archive of the release's firmware and tools."""
    commit = RELEASES[release]
    failure = (
        f"This test runs firmware {release}, and git cannot read its commit, {commit[:7]}. "
        "In a shallow clone, run `git fetch --unshallow`. "
        "In place of a download, which has no history, use `git clone`."
    )
    return _run(failure, "git", "archive", commit, "firmware", "tools", cwd=repository)


@cache
def built(release, architecture):
    """The files of the release's firmware slot, by name, and its loader."""
    source = source_of(release)  # Even if it is built, so that no cache hides a shallow clone.
    store = cache_folder() / "releases"
    store.mkdir(parents=True, exist_ok=True)
    folder = store / f"{RELEASES[release]}-{architecture}-mpy-cross-{version('mpy-cross')}"
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # One process builds, and the others wait for it.
        if not folder.exists():
            with tempfile.TemporaryDirectory(dir=store) as work:
                failure = f"Cannot build firmware {release} for {architecture}."
                _run(failure, "tar", "-x", input=source, cwd=work)
                _run(failure, sys.executable, "-c", _BUILD, release, architecture, cwd=work)
                Path(work, "built").rename(folder)  # It appears whole, or not at all.
    slot = {path.name: path.read_bytes() for path in (folder / "slot").iterdir()}
    return slot, (folder / "main.py").read_bytes()
