"""Chips that read pulse widths on one wire, and latch when it stays low."""

import math
import re

from pixelchain_tools.models.datasheets import OneWireSheet
from pixelchain_tools.models.signals import Pulses, Shifted, Write
from pixelchain_tools.models.strip import Strip

_SPI_TRANSACTION_BYTES = 4092


class OneWireStrip(Strip):
    sheet: OneWireSheet

    def __init__(self, sheet: OneWireSheet, length: int) -> None:
        super().__init__(sheet, length, len(sheet.emitters))
        self._received = b""
        self._low_since_us = -math.inf

    def feed(self, write: Write) -> None:
        if write.t_us - self._low_since_us >= self.sheet.latch_us:
            self._received = b""
        else:  # To the chips this is more of the last frame.
            self._flag(f"a frame began less than {self.sheet.latch_us} µs after the last")
        self._low_since_us = write.t_us + write.duration_us
        self._received += (
            self._from_rmt(write) if isinstance(write, Pulses) else self._from_spi(write)
        )
        self._show(self._received)

    def _read_bit(self, high_ns: float, low_ns: float | None) -> int:
        """The bit that a pulse stands for. The last pulse's low time has no end."""
        sheet = self.sheet
        bit = int(high_ns > (sheet.zero_ns[0] + sheet.one_ns[0]) / 2)
        wanted = sheet.one_ns if bit else sheet.zero_ns
        for name, given_ns, wanted_ns in zip(
            ("high", "low"), (high_ns, low_ns), wanted, strict=True
        ):
            if given_ns is not None and abs(given_ns - wanted_ns) > sheet.tolerance_ns + 0.5:
                self._flag(
                    f"a {bit} was {name} for {given_ns:.0f} ns, not {wanted_ns} ± {sheet.tolerance_ns}"
                )
        if low_ns is not None and not sheet.period_ns[0] <= high_ns + low_ns <= sheet.period_ns[1]:
            self._flag(f"a bit lasted {high_ns + low_ns:.0f} ns")
        return bit

    def _from_rmt(self, write: Pulses) -> bytes:
        zero, one = self._read_bit(*write.timing_ns[:2]), self._read_bit(*write.timing_ns[2:])
        if (zero, one) == (0, 1):
            return write.data
        self._flag("the pulses of a 0 and a 1 cannot be told apart, or are swapped")
        return bytes(byte * one | (255 - byte) * zero for byte in write.data)

    def _from_spi(self, write: Shifted) -> bytes:
        if len(write.data) > _SPI_TRANSACTION_BYTES:
            self._flag("the frame has a gap, since it needs more than one SPI transaction")
        levels = f"{int.from_bytes(write.data):0{8 * len(write.data)}b}"
        if levels.endswith("1"):
            self._flag("the line was left high")
        pulses = re.findall("1+0*", levels)
        if not pulses:
            return b""
        tick_ns = 1e9 / write.baudrate
        bit_of = {
            pulse: str(self._read_bit(pulse.count("1") * tick_ns, pulse.count("0") * tick_ns))
            for pulse in set(pulses[:-1])
        }
        bits = "".join(map(bit_of.__getitem__, pulses[:-1]))
        bits += str(self._read_bit(pulses[-1].count("1") * tick_ns, None))
        return (int(bits, 2) >> len(bits) % 8).to_bytes(len(bits) // 8)
