"""Rewrite the pinned requirements from a release of Home Assistant. `script/pin` runs this."""

import argparse
import ast
import json
import re
import subprocess
import sys
import tempfile
from importlib.metadata import distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
PLUGIN = "pytest-homeassistant-custom-component"
# Beside the defaults: those of the demo's configuration, and those that discover a board.
ALSO_LOADED = {"history", "energy", "assist_pipeline", "dhcp", "ssdp"}
WRITTEN = "# Written by script/pin.\n"


def uv(*arguments, requirements):
    done = subprocess.run(
        [Path(sys.executable).with_name("uv"), "pip", *arguments, "--quiet"],
        input="\n".join(requirements),
        stdout=subprocess.PIPE,
        text=True,
    )
    if done.returncode:
        sys.exit(f"script/pin: cannot get {' with '.join(requirements)}")
    return done.stdout


# So that a release that needs a newer Python is not passed over for an older one.
ANY_PYTHON = ("--python", sys.executable, "--python-version", "3.99")


def newest(beta):
    """The newest release. With `beta`, the beta, while there is one that is newer."""
    policy = "allow" if beta else "disallow"
    options = ("--no-deps", "--refresh", "--prerelease", policy, *ANY_PYTHON)
    return pins(uv("compile", "-", *options, requirements=["homeassistant"]))["homeassistant"]


def plugin_for(version):
    """The newest plug-in that was made for this version or an earlier one."""
    wanted = [PLUGIN, f"homeassistant<={version}"]
    options = ("--python", sys.executable, "--prerelease", "allow")
    return pins(uv("compile", "-", *options, requirements=wanted))[PLUGIN]


def unpack(folder, *requirements):
    options = ("--no-deps", "--target", folder, *ANY_PYTHON)
    uv("install", "--requirements", "-", *options, requirements=requirements)


def name_of(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def pins(text):
    """The version of each package that has an exact one."""
    return {name_of(name): pin for name, pin in re.findall(r"^([\w.-]+)==([\w.]+)", text, re.M)}


def strings_assigned(file, *names):
    """The strings in what is assigned to these names. The release cannot be imported yet."""
    found = {
        node.targets[0].id: node.value
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
    }
    if lost := set(names) - set(found):
        sys.exit(f"script/pin: {file.name} no longer has {', '.join(sorted(lost))}")
    nodes = [node for name in names for node in ast.walk(found[name])]
    return {node.value for node in nodes if isinstance(node, ast.Constant)}


def needed_at_start(source):
    """What the integrations that the demo loads would install, by their manifests."""
    ours = json.loads((ROOT / "custom_components/pixelchain/manifest.json").read_text())
    platforms = (source / "generated/entity_platforms.py").read_text()
    waiting = {
        *strings_assigned(source / "bootstrap.py", "CORE_INTEGRATIONS", "DEFAULT_INTEGRATIONS"),
        *re.findall(r'= "(\w+)"', platforms),
        *ours["dependencies"],
        *ALSO_LOADED,
    }
    seen, requirements = set(), set()
    while waiting:
        seen.add(domain := waiting.pop())
        manifest = json.loads((source / "components" / domain / "manifest.json").read_text())
        requirements.update(manifest.get("requirements", ()))
        waiting |= set(manifest.get("dependencies", ())) - seen
    return sorted(requirements, key=str.lower)


def files_for(folder, oldest=False):
    """The text of each pinned file, for the release and the plug-in that are in this folder."""
    found = {name_of(each.name): each for each in distributions(path=[str(folder)])}
    source = folder / "homeassistant"
    demo = [f"homeassistant=={found['homeassistant'].version}", *needed_at_start(source)]
    constraints = pins((source / "package_constraints.txt").read_text())
    shared = {name_of(each) for each in found[PLUGIN].requires} & set(constraints)
    plugin = [f"{PLUGIN}=={found[PLUGIN].version}"]
    plugin += [f"{name}=={constraints[name]}" for name in sorted(shared - set(map(name_of, demo)))]
    demo_text = (
        "# Home Assistant, and what its default integrations would otherwise install when it starts.\n"
        + "".join(f"{line}\n" for line in demo)
    )
    plugin_text = (
        "# The tests' plug-in, and Home Assistant's versions of what both need, which override its own.\n"
        + "".join(f"{line}\n" for line in plugin)
    )
    if oldest:
        return {"requirements-oldest.txt": WRITTEN + demo_text + plugin_text}
    return {
        "requirements-demo.txt": WRITTEN + demo_text,
        "requirements-plugin.txt": WRITTEN + plugin_text,
    }


def main():
    parser = argparse.ArgumentParser("script/pin", description="Move the pin of Home Assistant.")
    parser.add_argument(
        "release",
        help="a version, `latest` or `beta`; or `oldest`, which moves the other pin to hacs.json's",
    )
    version = release = parser.parse_args().release
    if release == "oldest":
        version = json.loads((ROOT / "hacs.json").read_text())["homeassistant"]
    elif release in ("latest", "beta"):
        version = newest(beta=release == "beta")
    elif not re.fullmatch(r"\d{4}\.\d+\.\d+(b\d+)?", release):
        parser.error(f"{release} is not a version such as 2026.12.2, nor latest, beta or oldest")
    with tempfile.TemporaryDirectory() as folder:
        unpack(folder, f"homeassistant=={version}")
        unpack(folder, f"{PLUGIN}=={plugin_for(version)}")
        files = files_for(Path(folder), oldest=release == "oldest")
    for name, text in files.items():
        (ROOT / name).write_text(text)
    print(f"Pinned Home Assistant {version} in {' and '.join(files)}. Now run script/test.")


if __name__ == "__main__":
    main()
