"""Prints WLED's settings as a backup."""

import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from pixelchain_tools.client import api
from pixelchain_tools.errors import ToolError

if TYPE_CHECKING:
    from custom_components.pixelchain.api import wled
else:
    wled = import_module(".wled", api.__name__)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ToolError(f"{path} cannot be read: {error.strerror}.") from error


def convert(cfg: Path, presets: Path | None, ledmap: Path | None = None) -> None:
    try:
        conversion = wled.convert(
            _read(cfg),
            _read(presets) if presets else None,
            ledmap=_read(ledmap) if ledmap else None,
        )
    except wled.BadWledFileError as error:
        raise ToolError(f"{cfg} cannot be converted: {error}.") from error
    print(conversion.backup.to_bytes().decode(), end="")
    for heading, lines in (("Carried over:", conversion.carried), ("To know:", conversion.notes)):
        print(heading, *(f"- {line}" for line in lines), sep="\n", file=sys.stderr)
