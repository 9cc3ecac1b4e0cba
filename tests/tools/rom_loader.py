"""A chip's serial loader and esptool's stub, as far as flashing needs them."""

import hashlib
import struct
import zlib

SYNC, WRITE_REG, READ_REG, MEM_BEGIN, MEM_END, MEM_DATA = 0x08, 0x09, 0x0A, 0x05, 0x06, 0x07
BAUD_RATE, DEFLATE_BEGIN, DEFLATE_DATA, DEFLATE_END, MD5, ERASE = 0x0F, 0x10, 0x11, 0x12, 0x13, 0xD0
SECURITY_INFO = 0x14  # The classic ESP32 lacks it, and is known by its magic register.
MAGIC_REGISTER, UART_DIVIDER_REGISTER = 0x40001000, 0x3FF40014
# Each chip's id, its SPI data register, and where it boots from.
CHIPS = {
    "ESP32": (None, 0x3FF42080, 0x1000),
    "ESP32-S3": (9, 0x60002058, 0),
    "ESP32-C3": (5, 0x60002058, 0),
    "ESP32-C6": (13, 0x60003058, 0),
}


def framed(packet):
    return b"\xc0" + packet.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


class RomLoader:
    def __init__(self, flash, chip="ESP32"):
        self.flash = flash
        self._chip_id, self._spi_data_register, self.boot_address = CHIPS[chip]
        self.spoils_a_bit = False
        self._heard = b""
        self._is_stub = False

    def reset(self):
        self._heard, self._is_stub = b"", False

    def take(self, data):
        """Return what it sends back."""
        *frames, self._heard = (self._heard + data).split(b"\xc0")
        packets = (f.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb") for f in frames)
        return b"".join(self._answer(p[1], p[8:]) for p in packets if len(p) >= 8 and p[0] == 0)

    def _reply(self, command, value=0, data=b"", error=0):
        data += bytes([bool(error), error]) + bytes(0 if self._is_stub else 2)
        return framed(struct.pack("<BBHI", 1, command, len(data), value) + data)

    def _answer(self, command, data):
        words = struct.unpack_from("<4I", data.ljust(16, b"\0"))
        if command == SYNC:
            return self._reply(command, 0 if self._is_stub else 0x20120707) * 8
        if command == READ_REG:
            flash_id = (len(self.flash).bit_length() - 1) << 16 | 0x40EF
            known = {
                MAGIC_REGISTER: 0 if self._chip_id else 0xF01D83,
                self._spi_data_register: flash_id,
                UART_DIVIDER_REGISTER: 347,
            }
            return self._reply(command, known.get(words[0], 0))
        if command == SECURITY_INFO and self._chip_id:
            return self._reply(command, data=struct.pack("<12xII", self._chip_id, 0))
        if command == MEM_END:
            reply, self._is_stub = self._reply(command), True
            return reply + framed(b"OHAI")
        if command == MD5:
            return self._reply(
                command, data=hashlib.md5(self.flash[words[0] :][: words[1]]).digest()
            )
        if command == ERASE and self._is_stub:
            self.flash[:] = b"\xff" * len(self.flash)
        elif command == DEFLATE_BEGIN:
            self._address, self._inflater = words[3], zlib.decompressobj()
        elif command == DEFLATE_DATA:
            piece = self._inflater.decompress(data[16:])
            self.flash[self._address : self._address + len(piece)] = piece
            self.flash[self._address] ^= self.spoils_a_bit
            self._address += len(piece)
        elif command not in (WRITE_REG, MEM_BEGIN, MEM_DATA, BAUD_RATE, DEFLATE_END):
            return self._reply(command, error=5)
        return self._reply(command)
