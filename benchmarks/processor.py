"""What work costs on a chip: the calibration and one assumption. See docs/developers/performance.md."""

from dataclasses import dataclass
from enum import StrEnum

# Xtensa instructions, counted on the official ESP32 image of MicroPython 1.26.1 in an emulator.
BLOCK = 5.2  # For a basic block of the counting board's MicroPython.
SOCKET_POLL = 42_500  # lwIP's select(), which the port calls for each socket.
RMT_WRITE = 26_500  # `bitstream` installs and removes the driver each time.
SPI_WRITE, SPI_TRANSACTION, SPI_TRANSACTION_BYTES = 4400, 2500, 4092
UART_WRITE = 2200  # Of about 640 bytes, into the driver's ring.
UART_REFILL, UART_REFILL_BYTE = 740, 8.6  # The interrupt that fills the FIFO from there.


class Work(StrEnum):
    KERNELS = "kernels"
    INTERPRETER = "interpreter"
    POLLING = "polling"
    DRIVERS = "drivers"
    REFILLS = "refills"


@dataclass(frozen=True)
class Processor:
    model: str
    architecture: str
    mhz: int
    # Assumed: cycles for an instruction. Kernels and interrupts run from RAM, and the rest from
    # cached flash.
    ram_cycles: float = 1.5
    flash_cycles: float = 1.5

    def ns(self, work: Work, instructions: float) -> float:
        cycles = self.ram_cycles if work in (Work.KERNELS, Work.REFILLS) else self.flash_cycles
        return instructions * cycles * 1000 / self.mhz


ESP32 = Processor("ESP32", "xtensawin", 240)
ESP32_SLOW_FLASH = Processor("ESP32", "xtensawin", 240, flash_cycles=3)
C3 = Processor("ESP32-C3", "rv32imc", 160)
EMULATOR = Processor("ESP32", "xtensawin", 125, 1, 1)  # Its clock gives an instruction 8 ns.
