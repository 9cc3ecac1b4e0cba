"""script/publish, with the real command and a `gh` that only takes notes."""

import os
import subprocess
import sysconfig
import zipfile
from pathlib import Path

import pytest

from pixelchain_tools import build
from tests.tools.images import make_image

SCRIPT = Path(__file__).parents[2] / "script" / "publish"
TAG = f"v{build.firmware_version()}"
GH = """#!/usr/bin/env bash
echo "$*" >>calls
if [[ $2 == view ]]; then echo "$IS_DRAFT"; [[ $IS_DRAFT ]]; fi
"""


@pytest.fixture
def publish(tmp_path):
    (tmp_path / "gh").write_text(GH)
    (tmp_path / "gh").chmod(0o755)

    def run(is_draft, image):
        (tmp_path / "image.bin").write_bytes(image)
        path = os.pathsep.join([str(tmp_path), sysconfig.get_path("scripts"), os.environ["PATH"]])
        given = {"GITHUB_REPOSITORY": "someone/lights", "GITHUB_SHA": "abc", "IS_DRAFT": is_draft}
        command = [SCRIPT, "--image", "image.bin"]
        code = subprocess.run(command, cwd=tmp_path, env=os.environ | given | {"PATH": path})
        return code.returncode, (tmp_path / "calls").read_text().splitlines()

    return run


def test_a_new_version_is_published_only_once_its_files_are_attached(publish, tmp_path):
    code, (_, create, edit) = publish("", make_image())
    assert code == 0
    assert create.startswith(f"release create {TAG} --repo someone/lights --draft --target abc")
    assert edit.endswith("--draft=false")
    archive, page = (tmp_path / name for name in create.split()[-2:])
    with zipfile.ZipFile(archive) as files:
        assert b"github.com/someone/lights" in files.read("manifest.json")
        assert {f"firmware/{each}/manifest" for each in build.BOARD_ARCHITECTURES} < {
            *files.namelist()
        }
    assert '"repository": "someone/lights"' in page.read_text()


def test_a_version_that_is_out_is_left_alone(publish, tmp_path):
    code, calls = publish("false", b"")
    assert (code, len(calls), (tmp_path / "dist").exists()) == (0, 1, False)
