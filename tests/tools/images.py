"""Files in the form of MicroPython's images."""

import hashlib
import random

from pixelchain_tools.usb.images import TARGETS


def machine_name(chip, variant=""):
    """As the port's board definitions have it."""
    mcu = chip.replace("-", "")
    memory = {"SPIRAM": " with SPIRAM", "SPIRAM_OCT": " with Octal-SPIRAM"}.get(variant, "")
    return f"Generic {mcu} module{memory} with {mcu}" + "-UNICORE" * (variant == "UNICORE")


def make_image(chip="ESP32", variant=""):
    target = TARGETS[chip]
    header = bytearray(24)
    header[0], header[1], header[12], header[23] = 0xE9, 1, target.chip_id, 1
    segment = machine_name(chip, variant).encode().ljust(80, b"\0")
    segment += random.Random(1).randbytes(20_000)
    program = header + bytes(4) + len(segment).to_bytes(4, "little") + segment
    program += bytes(16 - len(program) % 16)
    program += hashlib.sha256(program).digest()
    flash = bytearray(b"\xff" * 0x10000) + program
    flash[target.address : target.address + 24], flash[0x8000:0x8002] = header, b"\xaa\x50"
    return bytes(flash[target.address :])


_VARIANTS = {"ESP32": ("SPIRAM", "UNICORE"), "ESP32-S3": ("SPIRAM_OCT",)}
IMAGES = {
    chip: {variant: make_image(chip, variant) for variant in ("", *_VARIANTS.get(chip, ()))}
    for chip in TARGETS
}
