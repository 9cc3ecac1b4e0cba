"""A chip's serial loader and esptool's stub, as far as flashing needs them."""

import hashlib
import struct
import zlib
from functools import reduce
from operator import xor

SYNC, WRITE_REG, READ_REG, MEM_BEGIN, MEM_END, MEM_DATA = 0x08, 0x09, 0x0A, 0x05, 0x06, 0x07
BAUD_RATE, DEFLATE_BEGIN, DEFLATE_DATA, DEFLATE_END, MD5, ERASE = 0x0F, 0x10, 0x11, 0x12, 0x13, 0xD0
FLASH_BEGIN, FLASH_END, SPI_SET_PARAMS, SPI_ATTACH = 0x02, 0x04, 0x0B, 0x0D
_ONLY_ACKNOWLEDGED = (
    *(MEM_BEGIN, MEM_DATA, BAUD_RATE, DEFLATE_END),
    *(FLASH_BEGIN, SPI_SET_PARAMS, SPI_ATTACH),
)
SECURITY_INFO = 0x14  # The classic ESP32 lacks it, and is known by its magic register.
MAGIC_REGISTER, UART_DIVIDER_REGISTER = 0x40001000, 0x3FF40014
# Each chip's id, its SPI data register, and where it boots from.
CHIPS = {
    "ESP32": (None, 0x3FF42080, 0x1000),
    "ESP32-S3": (9, 0x60002058, 0),
    "ESP32-C3": (5, 0x60002058, 0),
    "ESP32-C6": (13, 0x60003058, 0),
}
# eFuse words: the ESP32's with its cores and package, and the S3's with its PSRAM.
ESP32_FUSES, S3_FUSES = 0x3FF5A00C, 0x60007054
SINGLE_CORE_U4WDH, PICO_V3_02 = {ESP32_FUSES: 4 << 9 | 1}, {ESP32_FUSES: 6 << 9}
S3R8, S3R2 = {S3_FUSES: 1 << 3}, {S3_FUSES: 2 << 3}
S3_OPTION_REGISTER = 0x6000812C
# The RTC watchdog's first register, and the one that locks it.
WATCHDOGS = {"ESP32-S3": (0x60008098, 0x600080B0), "ESP32-C3": (0x60008090, 0x600080A8)}
WATCHDOG_KEY = 0x50D83AA1


def framed(packet):
    return b"\xc0" + packet.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


class RomLoader:
    def __init__(self, flash, chip="ESP32"):
        self.flash = flash
        self._chip_id, self._spi_data_register, self.boot_address = CHIPS[chip]
        self.spoils_a_bit = False
        self.fuses = {ESP32_FUSES: 0} if chip == "ESP32" else {S3_FUSES: 0}
        self.forces_download = False  # This outlasts a reset through the lines.
        self.was_erased = False
        self._watchdog, self._watchdog_lock = WATCHDOGS.get(chip, (None, None))
        self.reset()

    def reset(self):
        self._heard, self._is_stub, self._written = b"", False, {}
        self.last_command = None

    @property
    def has_one_core(self):
        return self.fuses.get(ESP32_FUSES, 0) & 1

    @property
    def watchdog_bites(self):
        """It is on, its first stage resets more than a core, and it has been locked again."""
        control = self._written.get(self._watchdog, 0)
        return control >> 31 and control >> 28 & 7 >= 4 and not self._written[self._watchdog_lock]

    def _write_register(self, address, value, mask):
        if address == S3_OPTION_REGISTER and mask & 1:
            self.forces_download = bool(value & 1)
        if address != self._watchdog or self._written.get(self._watchdog_lock) == WATCHDOG_KEY:
            self._written[address] = value

    def take(self, data):
        """Return what it sends back."""
        *frames, self._heard = (self._heard + data).split(b"\xc0")
        packets = (f.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb") for f in frames)
        return b"".join(
            self._answer(p[1], p[4], p[8:]) for p in packets if len(p) >= 8 and p[0] == 0
        )

    def _reply(self, command, value=0, data=b"", error=0):
        data += bytes([bool(error), error]) + bytes(0 if self._is_stub else 2)
        return framed(struct.pack("<BBHI", 1, command, len(data), value) + data)

    def _answer(self, command, checksum, data):
        self.last_command = command
        if command in (MEM_DATA, DEFLATE_DATA) and reduce(xor, data[16:], 0xEF) != checksum:
            return self._reply(command, error=7)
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
            return self._reply(command, (known | self.fuses).get(words[0], 0))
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
            self.flash[:], self.was_erased = b"\xff" * len(self.flash), True
        elif command == WRITE_REG:
            self._write_register(*words[:3])
        elif command == FLASH_END:  # esptool leaves its stub this way.
            reply, self._is_stub = self._reply(command), False
            return reply
        elif command == DEFLATE_BEGIN:
            self._address, self._inflater = words[3], zlib.decompressobj()
            self.flash[words[3] : words[3] + words[0]] = b"\xff" * words[0]
        elif command == DEFLATE_DATA:
            piece = self._inflater.decompress(data[16:])
            self.flash[self._address : self._address + len(piece)] = piece
            self.flash[self._address] ^= self.spoils_a_bit
            self._address += len(piece)
        elif command not in _ONLY_ACKNOWLEDGED:
            return self._reply(command, error=5)
        return self._reply(command)
