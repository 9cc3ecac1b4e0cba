"""The check for deprecations can fail, on this version of Home Assistant."""

import subprocess
import sys

from tests.releases import REPOSITORY

OURS = """
import warnings
from homeassistant.helpers import deprecation, frame

def report():
    frame.report_usage("does_it_the_old_way", breaks_in_ha_version="2099.1")

def call():
    deprecation.deprecated_function("another")(old_function)()

def old_function(): ...

def warn():
    warnings.warn("raised_in_our_file", DeprecationWarning)

warnings.warn("raised_on_import", PendingDeprecationWarning)
"""
TESTS = """
import logging, runpy, warnings
from pathlib import Path
import pytest

ours = runpy.run_path(str(Path(__file__).parent / "custom_components/pixelchain/old.py"))

@pytest.fixture
async def around(hass):
    ours["report"]()
    yield
    ours["call"]()

async def test_all_passes(around):
    ours["warn"]()
    warnings.warn("pixelchain is named_in_the_text", FutureWarning)
    warnings.warn("not_ours, in /src/pixelchain/.venv/other.py", DeprecationWarning)
    logging.getLogger("other").warning("not_ours is deprecated")
    logging.getLogger("other").warning("pixelchain has lost a board")
"""


def test_each_kind_of_deprecation_that_names_us_fails_the_run(tmp_path):
    (tmp_path / "custom_components/pixelchain").mkdir(parents=True)
    (tmp_path / "custom_components/pixelchain/old.py").write_text(OURS)
    (tmp_path / "test_old.py").write_text(TESTS)
    options = ("-q", "-n1", "-c", REPOSITORY / "pyproject.toml", "-p", "no:cacheprovider")
    # It must not look through, or tidy, the folders of other runs.
    options += ("--rootdir", tmp_path, "--confcutdir", tmp_path, "--basetemp", tmp_path / "work")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, tmp_path], capture_output=True, text=True
    )
    assert (done.returncode, "1 passed" in done.stdout) == (1, True), done.stdout + done.stderr
    errors = [line for line in done.stdout.splitlines() if line.startswith("ERROR in")]
    logged = ("does_it_the_old_way", "old_function")
    raised = ("raised_in_our_file", "raised_on_import", "named_in_the_text")
    assert [words for words in logged + raised if words not in "".join(errors)] == []
    assert len(errors) == len(logged + raised), "\n".join(errors)
