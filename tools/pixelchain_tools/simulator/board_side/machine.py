"""The ESP32 port's `machine`, as far as the firmware uses it."""

from _world import call, emit, hold, look, release
from utime import sleep_us, ticks_add, ticks_diff, ticks_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = 1, 2, 3, 4, 5
# Owners of blocks in ESP-IDF's heap. A bus adds its number.
_RMT_TASK, _RMT_TRANSLATOR, _SPI, _UART, _UART_RING, _RMT = 10, 11, 20, 30, 40, 50
_SECOND_UART = (0x3FF6E024, 0x6002E024)
_rmt = [0, 0]  # The chip's cores, once asked for, and how many drivers have been left installed.
_ITEM_HEADER_BYTES, _WRITE_BYTES = 8, 12  # In a UART's ring, an item describes each write.
_LEAD_BYTES = 64  # An item leaves the ring for the FIFO while at least these are still to be sent.
_MOST_ITEMS = 128
# For each UART's items, the room that one takes and when it leaves. Small ints only, as in `mem32`.
_item_bytes, _item_leaves_us = [0] * 2 * _MOST_ITEMS, [0] * 2 * _MOST_ITEMS


class Pin:
    IN, OUT, PULL_DOWN, PULL_UP = 1, 3, 1, 2
    _level = None  # Of an output.

    def __init__(self, id: int, *values: int | None, **settings: Any) -> None:
        self.id = id
        self.init(*values, **settings)

    def init(
        self,
        mode: int | None = None,
        pull: int | None = -1,
        *,
        value: int = -1,
        hold: bool | None = None,
    ) -> None:
        self.works = call("pin", self.id, mode, pull, value, hold)
        if mode:
            self._level = int(value > 0) if mode == Pin.OUT else None

    def value(self, level: int | None = None) -> int | None:
        if level is None:
            level = look(self.id) if self._level is None else self._level
            return int(call("played_level", self.id) if level is None else level)
        if self._level is not None:
            self._level = 1 if level else 0
        emit(5, self.id, b"\1\0\0\0" if level else b"\0\0\0\0", b"")
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


def _install_rmt(pin: int) -> None:
    """Each `bitstream` does so anew."""
    _rmt[0] = _rmt[0] or call("cores")
    if _rmt[0] == 1 and not hold(_RMT_TASK, 2048 + 440, 1):  # With its record and a semaphore.
        while True:
            sleep_us(100_000)
    driver, error = _RMT + _rmt[1], None
    if _rmt[1] and call("rmt_is_installed"):
        error = OSError(-259, "ESP_ERR_INVALID_STATE")
    elif not hold(driver, 200, 1):
        error = OSError(12, "ESP_ERR_NO_MEM")
    elif not hold(_RMT_TRANSLATOR, 256, 1):
        error = OSError(1, "ESP_FAIL")
        _rmt[1] += 1
    else:
        release(_RMT_TRANSLATOR)
        release(driver)
    release(_RMT_TASK)
    if error:
        call("rmt_failed", pin, error.errno == 1)
        raise error


def bitstream(pin: Pin, encoding: int, timing: tuple[int, ...], data: bytes) -> None:
    if encoding:
        raise ValueError("encoding")
    if not (data and pin.works):
        raise OSError(-258)
    _install_rmt(pin.id)
    duration_us = len(data) * (timing[0] + timing[1]) // 125
    emit(1, pin.id, timing, data, duration_us)


class SPI:
    def __init__(self, id: int, *, sck: Pin | None, mosi: Pin, **settings: int | None) -> None:
        self.id = id
        if not hold(_SPI + id, 326, 3):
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


class UART:
    """It only sends. The simulator is told of a write at once, with the time at which it leaves.

    This computer may hold the board up between two writes, as nothing does on a real one. So a
    write counts as queued behind the last until the board has asked whether that has left.
    """

    INV_RX, INV_TX = 4, 32

    def __init__(self, id: int, *values: int | None, **settings: Any) -> None:
        self.id = id
        self._start = [0, 0, 0, 0]
        self._end_us = self._due_us = self._queued_us = 0
        self._oldest = self._items = self._used_bytes = 0
        self._asked = True
        self.deinit()
        self.init(*values, **settings)

    def init(self, *values: int | None, **settings: Any) -> None:
        self.flush()
        settings.update(zip(("baudrate", "bits", "parity", "stop"), values))
        for name in ("tx", "rx"):
            if isinstance(settings.get(name), Pin):
                settings[name] = settings[name].id
        self._byte_ns, ring_bytes = call("uart", self.id, settings)
        self._ring_bytes, self._ring_at = ring_bytes, 0
        release(_UART_RING + self.id)
        if not (hold(_UART + self.id, 494, 4) and hold(_UART_RING + self.id, ring_bytes, 1)):
            self.deinit()
            raise OSError(1, "ESP_FAIL")

    def _left_us(self) -> int:
        left_us = ticks_diff(self._end_us, ticks_us())
        if not 0 < left_us <= self._queued_us:  # After a long pause the counter has wrapped.
            self._end_us = ticks_us()
            self._queued_us = self._items = self._used_bytes = left_us = 0
        return left_us

    def write(self, data: bytes, first: int = 0, size: int = 1 << 24) -> int | None:
        if not self._byte_ns:
            return None
        size = max(0, min(size, len(data) - first))
        if size:
            self._start[2], self._start[3] = first, size
            follows_us = self._end_us
            left_us = self._left_us()
            self._start[0] = (self._end_us if self._asked else follows_us) & 0x3FFFFFFF
            self._start[1], self._asked = left_us or not self._asked, False
            if not self._start[1]:
                self._due_us = self._end_us
            duration_us = size * self._byte_ns // 1000 + 1
            self._end_us = ticks_add(self._end_us, duration_us)
            self._queued_us = left_us + duration_us
            blocked_us = self._fill_ring(size)
            self._due_us = ticks_add(self._due_us, duration_us)
            if blocked_us:
                call("uart_ring_full", self.id)
            emit(6, self.id, self._start, data, blocked_us)
        return size

    def _fill_ring(self, size: int) -> int:
        """Return how long that takes. A write enters in items of up to a quarter of the ring."""
        blocked_us, done = self._enter_ring(_WRITE_BYTES, 0), 0
        while done < size:
            part = min(size - done, self._ring_bytes // 4 - 4)
            done += part
            blocked_us = max(blocked_us, self._enter_ring(part, done))
        return blocked_us

    def _enter_ring(self, size: int, leaves_after_bytes: int) -> int:
        """Return the time until there is room. No item wraps round the ring's end."""
        size, at, blocked_us = (size + 3) // 4 * 4 + _ITEM_HEADER_BYTES, self._ring_at, 0
        wraps = at + size > self._ring_bytes
        self._ring_at = size if wraps else at + size
        size += self._ring_bytes - at if wraps else 0
        base = (self.id - 1) * _MOST_ITEMS
        while self._items == _MOST_ITEMS or self._used_bytes + size > self._ring_bytes:
            blocked_us = max(0, ticks_diff(_item_leaves_us[base + self._oldest], ticks_us()))
            self._used_bytes -= _item_bytes[base + self._oldest]
            self._oldest, self._items = (self._oldest + 1) % _MOST_ITEMS, self._items - 1
        at = base + (self._oldest + self._items) % _MOST_ITEMS
        leaves_us = (leaves_after_bytes - _LEAD_BYTES) * self._byte_ns // 1000
        _item_bytes[at], _item_leaves_us[at] = size, ticks_add(self._due_us, leaves_us)
        self._items, self._used_bytes = self._items + 1, self._used_bytes + size
        return blocked_us

    def txdone(self) -> bool:
        self._asked = True
        return bool(self._byte_ns) and not self._left_us()

    def flush(self) -> None:
        self._asked = True
        while left_us := self._left_us():
            sleep_us(left_us)

    def deinit(self) -> None:
        self._byte_ns = 0
        release(_UART + self.id)
        release(_UART_RING + self.id)
        call("uart_deinit", self.id)


class _Registers:
    """A write reaches the simulator only if it differs from the last, so a frame allocates nothing."""

    def __init__(self) -> None:
        self._written = [0, 0]  # Small ints only: the small board's collector does not look here.

    def __getitem__(self, address: int) -> int:
        self._written[address in _SECOND_UART] = 0
        return int(call("register", address))

    def __setitem__(self, address: int, value: int) -> None:
        if self._written[address in _SECOND_UART] != value:
            call("register", address, value)
            self._written[address in _SECOND_UART] = value & 0x3FFFFFFF


mem32 = _Registers()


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
