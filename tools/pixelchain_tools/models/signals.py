"""What reaches a data pin in one write."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pulses:
    """From RMT: each bit is a high time and a low time."""

    t_us: int
    pin: int
    data: bytes
    timing_ns: tuple[int, int, int, int]

    @property
    def duration_us(self) -> float:
        ones = int.from_bytes(self.data).bit_count()
        zeros = 8 * len(self.data) - ones
        return (zeros * sum(self.timing_ns[:2]) + ones * sum(self.timing_ns[2:])) / 1000


@dataclass(frozen=True)
class Shifted:
    """From SPI: each bit lasts one clock period."""

    t_us: int
    pin: int
    data: bytes
    baudrate: int
    clock_pin: int | None
    mode: int = 0

    @property
    def duration_us(self) -> float:
        return 8e6 * len(self.data) / self.baudrate

    @property
    def levels(self) -> str:
        """The data line, with a 0 or a 1 for each clock period."""
        return f"{int.from_bytes(self.data):0{8 * len(self.data)}b}"


@dataclass(frozen=True)
class Serial:
    """From a UART: each byte is a start bit, its low bits from the lowest up, and stop bits."""

    t_us: int  # When the first bit leaves.
    pin: int
    data: bytes
    baudrate: int
    bits: int = 6
    stop_bits: int = 1
    inverted: bool = True
    continues: bool = False  # It was queued behind the last write, so it follows with no gap.

    @property
    def duration_us(self) -> float:
        return 1e6 * (1 + self.bits + self.stop_bits) * len(self.data) / self.baudrate

    @property
    def levels(self) -> str:
        """The line, with a 0 or a 1 for each bit period."""
        framed = {
            byte: "0" + f"{byte:08b}"[::-1][: self.bits] + "1" * self.stop_bits
            for byte in set(self.data)
        }
        levels = "".join(map(framed.__getitem__, self.data))
        return levels.translate(str.maketrans("01", "10")) if self.inverted else levels


Write = Pulses | Shifted | Serial
