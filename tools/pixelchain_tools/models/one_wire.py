"""Chips that read pulse widths on one wire, and latch when it stays low."""

import math
import re

from pixelchain_tools.models.datasheets import OneWireSheet
from pixelchain_tools.models.signals import Pulses, Serial, Shifted, Write
from pixelchain_tools.models.strip import Strip

_SPI_TRANSACTION_BYTES = 4092
_SHORTEST_ONE_NS = 500  # Every chip's 0 is high for less, and its 1 for more.


def _bytes_of(bits: str) -> bytes:
    return (int(bits or "0", 2) >> len(bits) % 8).to_bytes(len(bits) // 8)


def decode(write: Shifted | Serial) -> bytes:
    """The bytes that a one-wire chip reads from these pulses, if it accepts their timing."""
    shortest_one = math.ceil(_SHORTEST_ONE_NS * write.baudrate / 1e9)
    highs = re.findall("1+", write.levels)
    return _bytes_of("".join(["1" if len(high) >= shortest_one else "0" for high in highs]))


class OneWireStrip(Strip):
    sheet: OneWireSheet

    def __init__(self, sheet: OneWireSheet, length: int) -> None:
        super().__init__(sheet, length, len(sheet.emitters) + sheet.unused_bytes)
        self._received = b""
        self._low_since_us = -math.inf

    def feed(self, write: Write) -> None:
        if isinstance(write, Serial) and write.continues:
            if len(self._received) >= len(self._shown):
                self._flag("a frame began while the last was still leaving")
        elif write.t_us - self._low_since_us >= self.sheet.latch_us:
            self._received = b""
        else:  # To the chips this is more of the last frame.
            self._flag(f"a frame began less than {self.sheet.latch_us} µs after the last")
        self._low_since_us = write.t_us + write.duration_us
        self._received += (
            self._from_rmt(write) if isinstance(write, Pulses) else self._from_levels(write)
        )
        if isinstance(write, Serial) and len(self._received) == 2 * len(self._shown):
            self._flag("a frame began while the last was still leaving")
        self._show(self._received)

    def _read_bit(self, high_ns: float, low_ns: float | None) -> int:
        """The bit that a pulse stands for. The last pulse's low time has no end."""
        sheet = self.sheet
        zero_slack_ns, one_slack_ns = sheet.tolerances_ns or ((sheet.tolerance_ns,) * 2,) * 2
        longest_zero_ns = sheet.zero_ns[0] + zero_slack_ns[0]
        bit = int(high_ns > (longest_zero_ns + sheet.one_ns[0] - one_slack_ns[0]) / 2)
        wanted, slack = (sheet.one_ns, one_slack_ns) if bit else (sheet.zero_ns, zero_slack_ns)
        for name, given_ns, wanted_ns, slack_ns in zip(
            ("high", "low"), (high_ns, low_ns), wanted, slack, strict=True
        ):
            if given_ns is not None and abs(given_ns - wanted_ns) > slack_ns + 0.5:
                self._flag(
                    f"a {bit} was {name} for {given_ns:.0f} ns, not {wanted_ns} ± {slack_ns}"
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

    def _from_levels(self, write: Shifted | Serial) -> bytes:
        if isinstance(write, Shifted) and len(write.data) > _SPI_TRANSACTION_BYTES:
            self._flag("the frame has a gap, since it needs more than one SPI transaction")
        levels = write.levels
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
        return _bytes_of(bits)
