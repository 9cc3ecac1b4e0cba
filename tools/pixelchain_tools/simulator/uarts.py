"""The chip's UARTs as senders, after the port's machine_uart.c and ESP-IDF's uart.c."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pixelchain_tools.models.signals import Serial
from pixelchain_tools.simulator.world import World

_INVERT_TX, _INVERT_ANY = 32, 4 | 8 | 32 | 64
_FIFO_BYTES = 128
_DRIVER_THRESHOLD_BYTES = 10
_OTHER_CONF1_BITS = 1 << 29 | 1
_NEXT_PIECE_S = 0.05
_ESP_FAIL = (1, "ESP_FAIL")


@dataclass(frozen=True)
class UartModel:
    free_ids: tuple[int, ...]  # UART 0 is the console's.
    clock_hz: int
    direct_pins: Mapping[int, int]  # By UART, the pin that it reaches without the GPIO matrix.
    conf1_addresses: tuple[int, ...]  # Of the free ones' register that has the refill threshold,
    threshold_shift: int  # and its place there.


@dataclass(frozen=True)
class _Settings:
    baudrate: int = 115_200
    bits: int = 8
    parity: None = None
    stop: int = 1
    tx: int = -1
    rx: int = -1
    txbuf: int = 256
    rxbuf: int = 256
    invert: int = 0


class Uarts:
    """Writes that are queued back to back are delivered as one, since they make one frame."""

    def __init__(self, world: World, model: UartModel, deliver: Callable[[Serial], None]) -> None:
        self._deliver = deliver
        self._frames: dict[int, Serial] = {}  # By UART, in the order of their starts.
        self._frame_timer: asyncio.TimerHandle | None = None
        self._world = world
        self._model = model
        self._open: dict[int, _Settings] = {}
        self._connected: set[int] = set()
        self._busy_until_us: dict[int, float] = {}

    def configure(self, number: int, given: dict[str, Any], t_us: int) -> tuple[int, int]:
        """Return a byte's time in ns, and the ring's size."""
        if number not in self._model.free_ids:
            raise ValueError(f"UART({number}) does not exist")
        old = self._open.get(number, _Settings())
        new = replace(old, **given)
        new = replace(new, txbuf=new.txbuf & 0xFFFF)
        self._check(number, new)
        # A new ring takes a new driver, and that forgets the inversion for a moment.
        same_driver = number in self._open and (old.txbuf, old.rxbuf) == (new.txbuf, new.rxbuf)
        if old.tx != new.tx:
            self._let_go(number, t_us)
        self._open[number] = new
        self._connected.add(number)
        self._world.wiring.pin_claimed(new.tx)
        # The port connects the pin first, and inverts last.
        for invert in (old.invert * same_driver, new.invert):
            self._world.pins.drive(new.tx, int(not invert & _INVERT_TX), t_us)
        byte_ns = -(-(1 + new.bits + new.stop) * 10**9 // self._baudrate(new))
        return byte_ns, new.txbuf

    def close(self, number: int, t_us: int) -> None:
        if self._busy_until_us.pop(number, 0) > t_us:
            self._world.misuse.append(f"UART({number}) was closed while it was sending")
        self._let_go(number, t_us)
        self._open.pop(number, None)

    def send(self, number: int, data: bytes, t_us: int, *, continues: bool) -> None:
        settings = self._open[number]
        if number not in self._connected:
            self._world.misuse.append(
                f"UART({number}) sent after GPIO {settings.tx} was taken back"
            )
            return
        inverted = bool(settings.invert & _INVERT_TX)
        shape = self._baudrate(settings), settings.bits, settings.stop, inverted
        write = Serial(t_us, settings.tx, data, *shape, continues=continues)
        self._busy_until_us[number] = t_us + write.duration_us
        if continues and (frame := self._frames.get(number)):
            write = replace(frame, data=frame.data + data)
        elif number in self._frames:
            self.hand_over()
        self._frames[number] = write
        if self._frame_timer:
            self._frame_timer.cancel()
        self._frame_timer = asyncio.get_running_loop().call_later(_NEXT_PIECE_S, self.hand_over)

    def hand_over(self) -> None:
        """The frames have no more pieces, since the board has gone on to something else."""
        frames, self._frames = self._frames, {}
        if self._frame_timer:
            self._frame_timer.cancel()
        for frame in frames.values():
            self._deliver(frame)

    def ring_full(self, number: int) -> None:
        """ESP-IDF 5.5.2 splits such a write, and each part puts the refill threshold back to 10."""
        self._world.misuse.append(f"UART({number}) waited for its ring, with 10 bytes of slack")

    def register(self, address: int, value: int | None) -> int:
        """Only an open UART's refill threshold may be changed."""
        shift = self._model.threshold_shift
        numbers = dict(zip(self._model.conf1_addresses, self._model.free_ids, strict=True))
        if numbers.get(address) not in self._open:
            self._world.misuse.append(f"{address:#x} is no register of an open UART")
        elif value is not None:
            threshold = (value & 0xFFFFFFFF ^ _OTHER_CONF1_BITS) / (1 << shift)
            if threshold not in range(_DRIVER_THRESHOLD_BYTES, _FIFO_BYTES):
                self._world.misuse.append(f"UART({numbers[address]}) was set to {value:#x}")
        return _OTHER_CONF1_BITS | _DRIVER_THRESHOLD_BYTES << shift

    def pin_configured(self, pin: int, mode_set: bool, t_us: int) -> None:
        for number, settings in self._open.items():
            if settings.tx == pin and (mode_set or self._model.direct_pins.get(number) == pin):
                self._connected.discard(number)
                if self._busy_until_us.get(number, 0) > t_us:
                    self._world.misuse.append(f"GPIO {pin} was taken back in the middle of a frame")

    def flash_written(self, t_us: int) -> None:
        """The refill interrupt has 10 bytes of slack, and nothing promises that during a write."""
        for number, until_us in self._busy_until_us.items():
            if until_us > t_us:
                self._world.misuse.append(f"The flash was written while UART({number}) was sending")

    def _baudrate(self, settings: _Settings) -> int:
        sixteenths = 16 * self._model.clock_hz
        return sixteenths // (sixteenths // settings.baudrate)

    def _check(self, number: int, settings: _Settings) -> None:
        if settings.bits not in range(5, 9) or settings.stop not in (1, 2):
            raise ValueError("invalid data bits, or stop bits")
        if settings.invert & ~_INVERT_ANY:
            raise ValueError("invalid inversion mask")
        if 0 < settings.txbuf <= _FIFO_BYTES or settings.rxbuf <= _FIFO_BYTES:
            raise OSError(*_ESP_FAIL)
        harms = {
            "took a default pin, which is the flash's or the PSRAM's": min(settings.tx, settings.rx)
            < 0,
            "hears itself, with an interrupt for each byte": settings.tx == settings.rx >= 0,
            "has no ring, or one that is no multiple of 4": not settings.txbuf
            or settings.txbuf % 4,
            "has a parity bit, which is not simulated": settings.parity is not None,
        }
        self._world.misuse += [f"UART({number}) {harm}" for harm, done in harms.items() if done]

    def _let_go(self, number: int, t_us: int) -> None:
        if number in self._open:
            self._world.pins.drive(self._open[number].tx, None, t_us)
        self._connected.discard(number)
