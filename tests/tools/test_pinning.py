"""What `script/pin` writes, from a release that is already unpacked."""

import json
import sysconfig
from pathlib import Path

import pytest

from tests import pinning
from tests.pinning import ROOT


def test_the_pins_are_those_of_the_release_that_is_installed():
    files = pinning.files_for(Path(sysconfig.get_path("purelib")))
    assert files == {name: (ROOT / name).read_text() for name in files}, "Run script/pin."


def test_the_oldest_pin_is_what_hacs_json_allows():
    allowed = json.loads((ROOT / "hacs.json").read_text())["homeassistant"]
    pinned = pinning.pins((ROOT / "requirements-oldest.txt").read_text())["homeassistant"]
    assert pinned == allowed, "Run script/pin oldest."


def test_no_pinned_file_holds_an_address():
    assert [file for file in ROOT.glob("requirements*.txt") if "://" in file.read_text()] == []


def test_a_release_that_has_renamed_its_defaults_is_refused(tmp_path):
    (tmp_path / "bootstrap.py").write_text("DEFAULTS = {'light'}")
    with pytest.raises(SystemExit, match="no longer has DEFAULT_INTEGRATIONS"):
        pinning.strings_assigned(tmp_path / "bootstrap.py", "DEFAULT_INTEGRATIONS")
