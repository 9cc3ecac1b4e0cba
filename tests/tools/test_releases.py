"""The firmware of earlier releases, as the tests get it."""

import subprocess

import pytest

from tests import releases


@releases.OLDER_FIRMWARES
@pytest.mark.parametrize("runtime", ["64-bit", "32-bit"])
async def test_a_board_runs_the_release_that_it_is_given(make_rig, runtime, release):
    assert (await make_rig(runtime, release=release)).client.description.firmware == release


def test_a_clone_without_the_history_is_told_what_to_run(tmp_path):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    with pytest.raises(pytest.fail.Exception, match=r"0\.1\.0.*`git fetch --unshallow`"):
        releases.source_of("0.1.0", tmp_path)
