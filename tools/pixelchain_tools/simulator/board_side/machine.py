"""The ESP32 port's `machine`, as far as the firmware uses it."""

from _world import call, emit, hold, look, release

PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = 1, 2, 3, 4, 5
# Owners of blocks in ESP-IDF's heap. A bus adds its number.
_RMT, _SPI = 10, 20
_NO_MEMORY = -257


class Pin:
    IN, OUT, PULL_UP = 1, 3, 2

    def __init__(
        self, id: int, mode: int | None = None, pull: int = -1, *, value: int = -1
    ) -> None:
        self.id = id
        self.works = call("pin", id, mode, pull, value)

    def value(self) -> int:
        return int(look(self.id))


def bitstream(pin: Pin, encoding: int, timing: tuple[int, ...], data: bytes) -> None:
    if encoding:
        raise ValueError("encoding")
    if not (data and pin.works):
        raise OSError(-258)
    if not hold(_RMT, 200, 1):  # The driver is installed anew for each call.
        raise OSError(_NO_MEMORY, "ESP_ERR_NO_MEM")
    release(_RMT)
    duration_us = len(data) * (timing[0] + timing[1]) // 125
    emit(1, pin.id, timing, data, duration_us)


class SPI:
    def __init__(self, id: int, *, sck: Pin | None, mosi: Pin, **settings: int | None) -> None:
        self.id = id
        if not hold(_SPI + id, 400, 3):
            raise OSError("out of memory")
        self.khz = call("spi", id, sck and sck.id, mosi.id, settings) // 1000

    def write(self, data: bytes) -> None:
        if not (data and self.khz):
            raise OSError(22)
        # 4,092 bytes make a transaction, and there are 30 µs between two.
        emit(2, self.id, b"\0\0\0\0", data, len(data) * 8000 // self.khz + len(data) // 4093 * 30)

    def deinit(self) -> None:
        self.khz = 0
        release(_SPI + self.id)
        call("spi_deinit", self.id)


class WDT:
    def __init__(self, *, timeout: int) -> None:
        call("watchdog", timeout)

    def feed(self) -> None:
        emit(3, 0, b"\0\0\0\0", b"")


class RTC:
    def memory(self, *data: bytes) -> bytes | None:
        if not data:
            return bytes(call("rtc"))
        call("rtc", list(memoryview(data[0])))
        return None


def freq(hz: int) -> None:
    call("freq", hz)


def unique_id() -> bytes:
    return bytes(call("unique_id"))


def reset_cause() -> int:
    return int(call("reset_cause"))


def reset() -> None:
    call("reset")
