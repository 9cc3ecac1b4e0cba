"""The linker, and the release."""

import ast
import json
import re
import zipfile

import pytest

from pixelchain_tools import build, release
from pixelchain_tools.build.sources import Sources
from pixelchain_tools.paths import FIRMWARE, INTEGRATION
from pixelchain_tools.simulator.script import run_script

PROGRAM = {
    "__init__.py": "",
    "kept.py": """
from micropython import const
SIZE = const(2 + 1)
class Box:
    count = SIZE
    def grown(self, amount, *, factor=1):
        self._total = [amount * factor for amount in range(amount)]
        return [kept + self.count for kept in self._total]
""",
    "seldom.py": """
from pixelchain import kept
ON_DEMAND = True
loads = []
def work(size):
    loads.append(size)
    return kept.Box().grown(size, factor=kept.SIZE) + [len(loads)]
""",
    "app.py": """
import sys
from pixelchain.seldom import work
def run(work_size):
    before = "pixelchain_seldom" in sys.modules
    first, second = work(work_size), (lambda work: work)(work(1))
    del sys.modules["pixelchain_seldom"]
    return [before, first, second, work(1)]
""",
}


async def test_a_linked_program_keeps_its_scopes_and_loads_on_demand(tmp_path):
    build.write_files(
        {name: text.encode() for name, text in PROGRAM.items()}, tmp_path / "pixelchain"
    )
    files = build.compile_program(build.BYTECODE, "app", tmp_path)
    outcome = await run_script("import pixelchain\ngive(pixelchain.run(2))", files=files)
    assert outcome == [False, [3, 6, 1], [3, 2], [3, 1]]


def test_imports_point_one_way():
    layers = ["leds", "light", "network"]
    for module in Sources(FIRMWARE, "pixelchain.app").modules.values():
        own = module.path.split("/")[1]
        imported = set(
            re.findall(
                r"^from pixelchain\.(\w+)", (FIRMWARE / module.path).read_text(), re.MULTILINE
            )
        )
        assert own not in layers or not imported & set(layers[layers.index(own) + 1 :]), module.path


def test_the_client_imports_nothing_of_home_assistant():
    for path in (INTEGRATION / "api").glob("*.py"):
        imports = [
            n
            for n in ast.walk(ast.parse(path.read_text()))
            if isinstance(n, ast.Import | ast.ImportFrom)
        ]
        assert not any(
            "homeassistant" in ast.unparse(n) or getattr(n, "level", 0) > 1 for n in imports
        )


def test_the_integration_and_the_firmware_share_a_version():
    assert (
        json.loads((INTEGRATION / "manifest.json").read_text())["version"]
        == build.firmware_version()
    )


def test_the_release_is_stamped_and_has_firmware_for_both_architectures(tmp_path):
    path = tmp_path / "pixelchain.zip"
    release.main(
        [
            "--repository",
            "someone/lights",
            "--output",
            str(path),
            "--tag",
            f"v{build.firmware_version()}",
        ]
    )
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files["manifest.json"])
    assert (manifest["codeowners"], manifest["documentation"]) == (
        ["@someone"],
        "https://github.com/someone/lights",
    )
    assert not any(release.PLACEHOLDER.encode() in content for content in files.values())
    assert files["brand/icon.png"].startswith(b"\x89PNG")
    for architecture, number in (("xtensawin", 10), ("rv32imc", 11)):
        assert files[f"firmware/{architecture}/pixelchain0.mpy"][2] >> 2 == number


@pytest.mark.parametrize("arguments", [["--tag", "v0.0.0"], ["--repository", 'a"b']])
def test_a_release_with_a_wrong_tag_or_repository_is_refused(arguments, tmp_path):
    with pytest.raises(SystemExit, match=r"VERSION|owner/name"):
        release.main([*arguments, "--output", str(tmp_path / "x.zip")])
    assert list(tmp_path.iterdir()) == []
