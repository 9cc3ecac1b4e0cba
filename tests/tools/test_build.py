"""The linker, and the release."""

import ast
import graphlib
import json
import re
import zipfile

import pytest

from pixelchain_tools import build, release
from pixelchain_tools.build.kept import kept
from pixelchain_tools.build.sources import Sources
from pixelchain_tools.effects_table import firmware_module
from pixelchain_tools.errors import ToolError
from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter
from pixelchain_tools.paths import FIRMWARE, INTEGRATION
from pixelchain_tools.simulator.script import run_script
from tests.rig import altered_firmware

PROGRAM = {
    "__init__.py": "",
    "kept.py": """
from micropython import const
SIZE = const(2 + 1)
_grown = 0
def count_growth():
    global _grown
    _grown += 1
    return _grown
class Box:
    count = SIZE
    def grown(self, amount, *, factor=1):
        self._total = [amount * factor for amount in range(amount)]
        return [kept + self.count for kept in self._total]
""",
    "optional/extra.py": "def greeting():\n    return 'hello'\n",
    "visiting/helpers.py": "def used(n):\n    return n + 1\ndef unused():\n    return 'left out'\n",
    "visiting/seldom.py": """
from pixelchain import kept
from pixelchain.visiting import helpers as aids
loads = []
def run(size):
    loads.append(size)
    if size > 2:
        from pixelchain.optional.extra import greeting
        return greeting()
    return kept.Box().grown(size, factor=kept.SIZE) + [aids.used(len(loads)), kept.count_growth()]
""",
    "app.py": """
import sys
JOB = "pixelchain.visiting.seldom"
def run(size):
    before = len(sys.modules)
    job = __import__(JOB)
    first, second = job.run(size), (lambda job: job)(job.run(1))
    loaded = len(sys.modules) - before
    del sys.modules[JOB]
    return [loaded, first, second, __import__(JOB).run(1), job.run(3), len(sys.modules) - before]
""",
}
# Imports point down this list.
LAYERS = """
    app visiting commands provisioning network config lights effects render leds system
""".split()  # noqa: SIM905
# The integration's, below its platforms and the other files that Home Assistant loads.
INTEGRATION_LAYERS = """
    flows web voice actions entity joins lighting coordinator
    health storage registry compat errors texts api const
""".split()  # noqa: SIM905


async def test_a_linked_program_keeps_its_scopes_and_loads_only_what_is_asked_for(tmp_path):
    for name, text in PROGRAM.items():
        path = tmp_path / "pixelchain" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    files = build.compile_program(build.BYTECODE, "app", tmp_path)
    outcome = await run_script("import pixelchain\ngive(pixelchain.run(2))", files=files)
    assert outcome == [1, [3, 6, 2, 1], [3, 3, 2], [3, 2, 3], "hello", 2]
    assert not any(b"left out" in content for content in files.values())


def test_a_build_is_kept_until_its_source_changes_or_its_copy_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("PIXELCHAIN_CACHE", str(tmp_path / "cache"))
    (source := tmp_path / "source").mkdir()
    builds = []

    def files():
        return kept(lambda: builds.append(1) or {"b": b"%d" % len(builds), "a": b""}, source, "x64")

    assert [list(files().items()), files()["b"]] == [[("b", b"1"), ("a", b"")], b"1"]
    (source / "new.py").write_text("")
    assert files()["b"] == b"2"
    for copy in (tmp_path / "cache/builds").iterdir():
        copy.write_bytes(copy.read_bytes().replace(b"b2PK", b"b7PK"))
    assert files()["b"] == b"3"


async def test_the_firmwares_names_need_no_table_that_a_full_heap_could_not_hold():
    """MicroPython allocates 4.5 KB in one piece for the 621st. The loader has about 40."""
    script = """
import micropython
micropython.qstr_info()
for name in given:
    __import__(name)
micropython.qstr_info()
"""
    files = build.compile_program("x86", "app")
    modules = [name.removesuffix(".mpy") for name in files if name.endswith(".mpy")]
    with pytest.raises(ToolError, match="no result") as printed:
        await run_script(
            script, modules, files=files, interpreter=find_interpreter(SMALL_BOARD), heap="400K"
        )
    before, after = map(int, re.findall(r"n_qstr=(\d+)", str(printed.value)))
    assert 300 < after - before < 560


COMPREHENSIONS = """
from pixelchain.system.errors import Refused
calls = []
def noted(n):
    calls.append(n)
    return n
def run(n):
    found = [[n + m for n in range(n) if n for m, _ in [(n, 0), (9, 0)]], n]
    if n > 5 and any([noted(each) for each in (1, 2)]):
        found.append("never")
    elif sum([n for n in (3, 4)]) + len([noted(n) for _ in "a"]) == 8:
        found.append(noted(7) + sum([noted(each) for each in (5, 6)]))
    for n in [2 * n for n in [n + 1 for n in (0, 1)]]:
        found.append([lambda: n for n in (n,)][0]())
    return found + [calls, Refused("code", "Only {most} fit ½", most=n).message]
"""


async def test_loops_and_sentences_that_the_build_moves_mean_what_they_did(tmp_path):
    (tmp_path / "pixelchain/system").mkdir(parents=True)
    errors = (FIRMWARE / "pixelchain/system/errors.py").read_text()
    for name, text in {"app": COMPREHENSIONS, "__init__": "", "system/errors": errors}.items():
        (tmp_path / f"pixelchain/{name}.py").write_text(text)
    files = build.compile_program(build.BYTECODE, "app", tmp_path)
    outcome = await run_script("import pixelchain\ngive(pixelchain.run(3))", files=files)
    assert outcome == firmware_module("pixelchain.app", tmp_path).run(3)
    assert [name for name in files if b"Only" in files[name]] == ["texts.txt"]


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("self.buffer = 0", "buffer"),  # Shortened, it would be shortened in sys.stdin.buffer too.
        ("self.backwards = 0", "backwards"),  # A span's field.
        ("select.POLLIN.wake_ms", "wake_ms"),
        ("from pixelchain.system import health; health.problems = {}", "problems"),
        ("self.stream.fileno_of_a_later_micropython()", "fileno_of_a_later_micropython"),
    ],
)
def test_an_attribute_that_the_build_would_get_wrong_fails_it_by_name(tmp_path, line, name):
    old = "        _tasks.append(self)\n"
    source = altered_firmware(
        tmp_path / "source", ("system/scheduler.py", old, f"{old}        {line}\n")
    )
    with pytest.raises(ToolError, match=f"`{name}`"):
        build.link(source, viper=True)


def test_imports_point_down_and_form_no_circle():
    """Those for types too."""
    modules, graph = Sources(FIRMWARE, "pixelchain.app").modules, {}
    for name, module in modules.items():
        nodes = ast.walk(ast.parse((FIRMWARE / module.path).read_text()))
        imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
        named = {n.module for n in imports} | {
            f"{n.module}.{a.name}" for n in imports for a in n.names
        }
        graph[name] = named & set(modules) - {"pixelchain"}
        for other in graph[name]:
            layers = [LAYERS.index(each.split(".")[1]) for each in (name, other)]
            assert layers == sorted(layers), f"{name} imports {other}"
    graphlib.TopologicalSorter(graph).prepare()


def test_a_modules_place_says_when_it_is_loaded_and_one_file_does_that():
    for module in Sources(FIRMWARE, "pixelchain.app").modules.values():
        allowed = {"resident", module.kind}
        assert {each.kind for each in module.imports} <= allowed, module.path
        assert {each.kind for each in module.late_imports} <= {"optional"}, module.path
        pages = re.search(r"__import__|sys\.modules", (FIRMWARE / module.path).read_text())
        assert bool(pages) == (module.name == "pixelchain.system.paging"), module.path


def test_each_job_has_its_own_type_and_is_named_by_no_lower_layer():
    stub = (FIRMWARE / "pixelchain/system/jobs.pyi").read_text()
    sources = Sources(FIRMWARE, "pixelchain.app")
    named = sources.modules["pixelchain.system.jobs"].names
    assert set(named.values()) == set(sources.jobs)
    for name, job in named.items():
        folder, _, module = job.rpartition(".")
        assert name == module.upper()
        assert f"\n{name} = {module}.run\n" in stub
        assert module in re.search(rf"from {folder} import (\([^)]*|.*)", stub)[1]
    for name, module in sources.modules.items():
        for job in re.findall(r"\bjobs\.([A-Z_]+)", (FIRMWARE / module.path).read_text()):
            layers = [LAYERS.index(each.split(".")[1]) for each in (name, named[job])]
            assert layers == sorted(layers), f"{name} names {job}"


def test_the_integrations_imports_point_down_and_form_no_circle():
    graph = {}
    for path in INTEGRATION.rglob("*.py"):
        place = path.relative_to(INTEGRATION).with_suffix("").parts
        own = graph.setdefault(place[:-1] if place[-1] == "__init__" else place, set())
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*place[: -node.level], *filter(None, (node.module or "").split(".")))
                for name in (each.name for each in node.names):
                    named = INTEGRATION.joinpath(*base, name)
                    is_module = named.with_suffix(".py").exists() or named.is_dir()
                    own.add((*base, name) if is_module or not base else base)

    def layer(place):
        return (
            INTEGRATION_LAYERS.index(place[0]) if place and place[0] in INTEGRATION_LAYERS else -1
        )

    folders = {path.parent.name for path in INTEGRATION.glob("*/__init__.py")}
    assert folders <= set(INTEGRATION_LAYERS)
    for place, imported in graph.items():
        for other in imported:
            assert layer(place) <= layer(other) > -1, f"{place} imports {other}"
    graphlib.TopologicalSorter(graph).prepare()


def test_only_the_client_spells_commands():
    for path in set(INTEGRATION.rglob("*.py")) - set((INTEGRATION / "api").glob("*.py")):
        assert not re.search(r"\.(request|set_light)\(", path.read_text()), path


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


async def test_a_boards_traceback_leads_to_the_function_that_raised(small_rig):
    small_rig.expect_traceback = True
    await small_rig.add()
    await small_rig.power_off()
    config = small_rig.world.flash / "config.json"
    config.write_text(config.read_text().replace('"data_pin":4', '"data_pin":6'))
    await small_rig.start()
    explained = build.explain_tracebacks(small_rig.board.console_text(), "x86")
    places = re.findall(r'File "firmware/(\S+)", function at line (\d+)', explained)
    starts = [(FIRMWARE / path).read_text().splitlines()[int(line) - 1] for path, line in places]
    assert {"plan_stored", "check_pins"} <= {re.search(r"def (\w+)", each)[1] for each in starts}
