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


Write = Pulses | Shifted
