"""Files in the form of MicroPython's images."""

import hashlib
import random

from pixelchain_tools.usb.images import TARGETS


def make_image(chip="ESP32"):
    target = TARGETS[chip]
    header = bytearray(24)
    header[0], header[1], header[12], header[23] = 0xE9, 1, target.chip_id, 1
    program = (
        header + bytes(4) + (20_000).to_bytes(4, "little") + random.Random(1).randbytes(20_000)
    )
    program += bytes(16 - len(program) % 16)
    program += hashlib.sha256(program).digest()
    flash = bytearray(b"\xff" * 0x10000) + program
    flash[target.address : target.address + 24], flash[0x8000:0x8002] = header, b"\xaa\x50"
    return bytes(flash[target.address :])
