"""Builds the zip that the Marketplace and HACS install: the integration, with its firmware."""

import argparse
import json
import os
import re
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path

from pixelchain_tools import build, studio_gallery
from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import FIRMWARE, INTEGRATION

PLACEHOLDER = "OWNER/REPOSITORY"


def check_repository(repository: str) -> None:
    if not re.fullmatch(r"[\w-]+/[\w.-]+", repository):
        raise ToolError(f"{repository!r} is not a GitHub repository's owner/name.")


def release_files(
    repository: str, architectures: Iterable[str], firmware: Path = FIRMWARE
) -> dict[str, bytes]:
    check_repository(repository)
    files = {
        path.relative_to(INTEGRATION).as_posix(): path.read_bytes()
        for path in sorted(INTEGRATION.rglob("*"))
        if path.is_file() and "__pycache__" not in path.parts
    }
    manifest = json.loads(files["manifest.json"].decode().replace(PLACEHOLDER, repository))
    manifest["codeowners"] = ["@" + repository.partition("/")[0]]
    manifest["version"] = build.firmware_version(firmware)
    files["manifest.json"] = json.dumps(manifest, indent=2).encode() + b"\n"
    files[studio_gallery.RECORDINGS] = studio_gallery.record(firmware)
    for architecture in architectures:
        compiled = build.compile_firmware(architecture, firmware)
        files |= {f"firmware/{architecture}/{name}": content for name, content in compiled.items()}
    return files


def write_zip(files: dict[str, bytes], path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(
                name
            )  # With no date, so that the same source gives the same zip.
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="script/release", description=__doc__)
    repository = os.environ.get("GITHUB_REPOSITORY", PLACEHOLDER)
    parser.add_argument(
        "--repository", default=repository, help="owner/name, to stamp into the links"
    )
    parser.add_argument("--tag", help="refuse to build unless this is the firmware's version")
    parser.add_argument("--output", type=Path, default=Path("dist/pixelchain.zip"))
    parser.add_argument(
        "--also", action="append", default=[], help="one more architecture, such as x64"
    )
    options = parser.parse_args(arguments)
    version = build.firmware_version()
    try:
        if options.tag and options.tag.removeprefix("v") != version:
            raise ToolError(f"The tag is {options.tag}, but the firmware's VERSION is {version}.")
        files = release_files(options.repository, [*build.BOARD_ARCHITECTURES, *options.also])
    except ToolError as error:
        sys.exit(str(error))
    write_zip(files, options.output)
    print(f"Built {options.output}, version {version}, for {options.repository}")


if __name__ == "__main__":
    main()
