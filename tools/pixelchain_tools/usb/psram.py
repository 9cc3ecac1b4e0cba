"""Which of MicroPython's builds lets a board use its PSRAM."""

from typing import NamedTuple

from pixelchain_tools.errors import ToolError
from pixelchain_tools.usb import images


class Build(NamedTuple):
    """A chip's build for the PSRAM that its standard one cannot use."""

    variant: str
    kind: str  # Of PSRAM.
    boards: str  # Those that need it, for a user whose chip cannot tell.
    pins: tuple[int, ...]  # MicroPython leaves these to the PSRAM.
    fuse_address: int
    fuse_mask: int
    fused_kinds: dict[int, str]  # An eFuse tells only of PSRAM inside the chip's own package.


BUILDS = {
    # The package is 6 for the PICO-V3-02, and 7 for the D0WDR2. A WROVER's PSRAM is another chip.
    "ESP32": Build(
        images.SPIRAM,
        "quad",
        "PSRAM, as a WROVER module has",
        (16, 17),
        0x3FF5A00C,
        0xE04,
        {6 << 9: "quad", 7 << 9: "quad"},
    ),
    # PSRAM_CAP is 1 for 8 MB and 3 for 16 MB, which the datasheet gives as octal, and 2 for 2 MB.
    "ESP32-S3": Build(
        images.SPIRAM_OCT,
        "octal",
        "octal PSRAM, as a module with R8 or R16 in its name has",
        (33, 34, 35, 36, 37),
        0x60007054,
        0x18,
        {1 << 3: "octal", 2 << 3: "quad", 3 << 3: "octal"},
    ),
}


def variant_for(chip: str, kind: str | None) -> str:
    build = BUILDS.get(chip)
    if build and kind == build.kind:
        return build.variant
    if kind in (None, "none") or (build and kind == "quad"):  # The S3's standard build has that.
        return images.STANDARD
    raise ToolError(f"The {chip} takes no {kind} PSRAM. Leave --psram out.")


def keeps_files(machine: str) -> bool:
    """Whether a running MicroPython has its file system where these builds have theirs."""
    board = machine.rpartition(" with ")[0]
    for mark in (images.VARIANT_MARKS[build.variant] for build in BUILDS.values()):
        board = board.replace(mark, "module")
    return board in ("Generic ESP32 module", "Generic ESP32S3 module")
