"""The chip, from one reset to the next. It refuses what MicroPython's ESP32 port refuses."""

import asyncio
import errno
import json
import socket
from collections.abc import Callable, Container
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from pixelchain_tools.models.signals import Pulses, Shifted, Write
from pixelchain_tools.simulator.events import Event, Kind, time_of
from pixelchain_tools.simulator.idf_heap import HEAP_DATA, HEAP_EXEC, resting_info
from pixelchain_tools.simulator.radio import Radio
from pixelchain_tools.simulator.rmt import Rmt
from pixelchain_tools.simulator.uarts import UartModel, Uarts
from pixelchain_tools.simulator.world import MULTICAST, World

_INPUT, _OUTPUT, _PULL_DOWN, _PULL_UP, _UNCHANGED = 1, 3, 1, 2, -1
_FLASH_LOG_LENGTH = 10_000
_RTC_MEMORY_BYTES = 2048
_BOARD_ERRORS = (ValueError, OSError, RuntimeError)  # The stand-ins know them by their places.


class Reset(IntEnum):
    """As `machine.reset_cause` numbers them."""

    POWER_ON = 1
    HARD = 2
    WATCHDOG = 3
    SOFT = 5


@dataclass(frozen=True)
class _Model:
    """From the port's machine_pin.h, machine_hw_spi.c, machine_uart.c and modmachine.c."""

    pins: int
    missing: Container[int]
    flash: Container[int]  # Pin() accepts these, and the board then crashes.
    spi_buses: int
    apb_mhz: int
    top_mhz: int
    uarts: UartModel
    first_input_only: int = 99
    cores: int = 1
    rmt_channels: int = 2  # That can send.


MODELS = {
    "ESP32": _Model(
        *(40, (24, 28, 29, 30, 31), range(6, 12), 2, 80, 240),
        UartModel((1, 2), 80_000_000, {1: 10, 2: 17}, (0x3FF50024, 0x3FF6E024), 8),
        first_input_only=34,
        cores=2,
        rmt_channels=8,
    ),
    "ESP32-S3": _Model(
        *(49, range(22, 33), (), 2, 80, 240),
        UartModel((1, 2), 40_000_000, {1: 17}, (0x60010024, 0x6002E024), 10),
        cores=2,
        rmt_channels=4,
    ),
    "ESP32-C3": _Model(
        *(22, range(14, 20), range(11, 14), 1, 80, 160),
        UartModel((1,), 40_000_000, {}, (0x60010024,), 9),
    ),
    "ESP32-C6": _Model(
        24, (12, 13), (), 1, 40, 160, UartModel((1,), 40_000_000, {}, (0x60001024,), 8)
    ),
}


class Esp32:
    """The stand-ins call the public methods here, and those of the radio, by name."""

    def __init__(self, world: World, cause: Reset, end: Callable[[Reset | None], None]) -> None:
        self.radio = Radio(world)
        self.cpu_hz = 160_000_000
        self.watchdog_ms = 0
        self._world = world
        self._model = MODELS[world.model]
        self._cause = cause
        self._end = end
        self._ended = False
        self._now_us = 0  # When the board made the call that is being answered.
        self._outputs: set[int] = set()
        self._output_levels: dict[int, int] = {}
        self._uarts = Uarts(world, self._model.uarts, self._deliver)
        self._rmt = Rmt(world, self._model.rmt_channels)
        self._buses: dict[int, Shifted] = {}
        self._watchdog: asyncio.TimerHandle | None = None
        for capability in (HEAP_DATA, HEAP_EXEC):
            info = resting_info(world.model, world.psram_bytes, capability)
            world.publish(f"heap-{capability}", info)

    def take(self, event: Event) -> bytes:
        """Act on an event, and return the reply if it is a call that the board lives to hear."""
        self._now_us = event.t_us
        if event.kind is not Kind.UART:
            self._uarts.hand_over()
        if event.kind is Kind.CALL:
            reply = self._answer(*json.loads(event.data))
            return b"" if self._ended else json.dumps(reply, ensure_ascii=False).encode() + b"\n"
        if event.kind is Kind.WATCHDOG_FED:
            self._world.watchdog_feeds += 1
            self.watchdog(self.watchdog_ms)
        elif event.kind is Kind.FILE_OPENED:
            self._world.files_opened.append(event.data.decode())
            del self._world.files_opened[:-_FLASH_LOG_LENGTH]
        elif event.kind is Kind.PIN_SET:
            self._set_level(event.number, event.timing_ns[0])
        elif event.kind is Kind.UART:
            start_ticks_us, queued, first, size = event.timing_ns
            start_us = time_of(start_ticks_us, event.t_us)
            data = event.data[first : first + size]
            self._uarts.send(event.number, data, start_us, continues=bool(queued))
        else:
            self._deliver(self._signal(event))
        return b""

    def refresh(self) -> None:
        """Bring the polled inputs up to date with the world."""
        self.radio.refresh()

    def halt(self, next_boot: Reset | None) -> None:
        self._uarts.hand_over()
        if not self._ended:
            self._ended = True
            self._end(next_boot)
        if self._watchdog:
            self._watchdog.cancel()

    def _answer(self, name: str, *arguments: Any) -> tuple[int, object]:
        try:
            return 0, (getattr(self, name, None) or getattr(self.radio, name))(*arguments)
        except _BOARD_ERRORS as error:
            kinds = [isinstance(error, kind) for kind in _BOARD_ERRORS]
            return 1 + kinds.index(True), error.args

    def _deliver(self, write: Write) -> None:
        if write.pin in self._world.pins.held:
            self._world.misuse.append(f"GPIO {write.pin} is held, so a frame did not leave it")
            return
        for listener in self._world.on_write:
            listener(write)

    def _signal(self, event: Event) -> Write:
        if event.kind is Kind.SPI:
            bus = self._buses[event.number]
            return Shifted(event.t_us, bus.pin, event.data, bus.baudrate, bus.clock_pin, bus.mode)
        if self._world.pins.level(event.number) != 0:
            self._world.misuse.append(f"GPIO {event.number} floats or is high between frames")
        self._rmt.sent(event.number)
        tick_ns = 2000 // self._model.apb_mhz
        a, b, c, d = (ns - ns % tick_ns for ns in event.timing_ns)
        return Pulses(event.t_us, event.number, event.data, (a, b, c, d))

    def pin(
        self, number: int, mode: int | None, pull: int | None, value: int, hold: bool | None = None
    ) -> bool:
        self._check_pin(number, mode)
        pins = self._world.pins
        on_a_bus = any(number in (bus.pin, bus.clock_pin) for bus in self._buses.values())
        if mode is not None and (number in self._model.flash or on_a_bus):
            self._world.misuse.append(f"GPIO {number} was taken from the flash or from SPI")
        if (mode, pull, value, hold) != (None, _UNCHANGED, _UNCHANGED, None):
            self._uarts.pin_configured(number, mode is not None, self._now_us)
        if mode == _OUTPUT:
            self._outputs.add(number)
            self._rmt.disconnect(number)
        elif mode == _INPUT:
            self._outputs.discard(number)
            pins.drive(number, None, self._now_us)
        if mode == _INPUT or pull in (_PULL_DOWN, _PULL_UP):
            pins.make_input(number, self._resting_level(number, pull))
        if mode == _OUTPUT or value != _UNCHANGED:
            kept = self._output_levels.get(number, 0)
            self._set_level(number, kept if value == _UNCHANGED else value)
        if hold is not None:
            pins.hold(number, hold, self._now_us)
        if mode == _OUTPUT and value == 0:
            self._world.wiring.pin_claimed(number)
        return number != self._world.broken_pin

    def played_level(self, number: int) -> int:
        return self._world.pins.read(number, self._now_us)

    def _check_pin(self, number: int, mode: int | None) -> None:
        if not 0 <= number < self._model.pins or number in self._model.missing:
            raise ValueError("invalid pin")
        if mode == _OUTPUT and number >= self._model.first_input_only:
            raise ValueError("pin can only be input")

    def _set_level(self, number: int, level: int) -> None:
        self._output_levels[number] = int(bool(level))
        if number in self._outputs:
            self._world.pins.drive(number, self._output_levels[number], self._now_us)

    def _resting_level(self, number: int, pull: int | None) -> int:
        if number >= self._model.first_input_only:  # It has no pulls, so a button brings its own.
            buttons = self._world.wiring.buttons()
            return int(not any(b["pin"] == number and b.get("active_high") for b in buttons))
        if pull not in (_PULL_DOWN, _PULL_UP):
            self._world.misuse.append(f"GPIO {number} is an input that floats")
        return int(pull != _PULL_DOWN)

    def cores(self) -> int:
        return self._model.cores

    def rmt_channel(self, channel: int | None = None) -> int:
        if channel is not None:
            self._rmt.choose(channel)
        return self._rmt.channel

    def rmt_is_installed(self) -> bool:
        return self._rmt.is_installed()

    def rmt_failed(self, pin: int, installed: bool) -> None:
        self._rmt.failed(pin, installed)

    def spi(self, bus: int, clock: int | None, data: int, settings: dict[str, Any]) -> int:
        if not 1 <= bus <= self._model.spi_buses:
            raise ValueError(f"SPI({bus}) doesn't exist")
        if data == self._world.broken_pin:
            raise OSError("out of memory")
        if settings.get("miso", "default") is not None or bus in self._buses:
            self._world.misuse.append(f"SPI({bus}) claimed a default pin, or was in use")
        apb_hz, wanted = self._model.apb_mhz * 1_000_000, settings["baudrate"]
        rates = (apb_hz // max(1, apb_hz // wanted + step) for step in (0, 1))
        hz = int(min(rates, key=lambda rate: abs(rate - wanted)))
        mode = 2 * settings.get("polarity", 0) + settings.get("phase", 0)
        self._buses[bus] = Shifted(0, data, b"", hz, clock, mode)
        self._drive_bus(self._buses[bus], 0)
        return hz

    def spi_deinit(self, bus: int) -> None:
        if closed := self._buses.pop(bus, None):
            self._drive_bus(closed, None)

    def _drive_bus(self, bus: Shifted, level: int | None) -> None:
        for pin in (bus.pin, bus.clock_pin):
            if pin is not None:
                self._outputs.discard(pin)
                self._world.pins.drive(pin, level, self._now_us)

    def uart(self, number: int, settings: dict[str, Any]) -> tuple[int, int]:
        for pin in (settings[name] for name in ("tx", "rx") if name in settings):
            self._check_pin(pin, _OUTPUT if pin == settings.get("tx") else None)
            if pin == self._world.broken_pin:
                raise OSError(1, "ESP_FAIL")
        self._outputs.discard(settings.get("tx", -1))
        return self._uarts.configure(number, settings, self._now_us)

    def uart_ring_full(self, number: int) -> None:
        self._uarts.ring_full(number)

    def uart_deinit(self, number: int) -> None:
        self._uarts.close(number, self._now_us)

    def register(self, address: int, value: int | None = None) -> int:
        return self._uarts.register(address, value)

    def watchdog(self, timeout_ms: int) -> None:
        if timeout_ms <= 0:
            raise ValueError("WDT timeout too short")
        self.watchdog_ms = timeout_ms
        if self._watchdog:
            self._watchdog.cancel()
        if not self._ended:
            delay_s = timeout_ms / 1000 / self._world.watchdog_speed
            self._watchdog = asyncio.get_running_loop().call_later(delay_s, self._watchdog_due)

    def _watchdog_due(self) -> None:
        """If it was the simulator that stood still, the board's feeds are waiting to be read."""
        self._watchdog = asyncio.get_running_loop().call_later(0.1, self.halt, Reset.WATCHDOG)

    def rtc(self, data: list[int] | None = None) -> list[int]:
        if data is not None:
            if len(data) > _RTC_MEMORY_BYTES:
                raise ValueError("buffer too long")
            self._world.rtc_memory = data
        return self._world.rtc_memory

    def freq(self, hz: int) -> None:
        if hz // 1_000_000 not in (20, 40, 80, 160, self._model.top_mhz):
            raise ValueError("frequency must be 20MHz, 40MHz, 80Mhz, 160MHz or 240MHz")
        self.cpu_hz = hz

    def unique_id(self) -> list[int]:
        mac = bytes.fromhex(self._world.id)
        # The C6 gives the start of an EUI-64, so boards of one batch have the same.
        return list(mac[:3] + b"\xff\xfe" + mac[3:4] if self._world.model == "ESP32-C6" else mac)

    def uname(self) -> str:
        return f"Simulated module with {self._world.model}"

    def reset_cause(self) -> int:
        return self._cause

    def reset(self) -> None:
        self.halt(Reset.HARD)

    def block_written(self) -> None:
        self._uarts.flash_written(self._now_us)

    def flash(self, operation: str, path: str) -> None:
        world = self._world
        world.flash_log.append((operation, path))
        del world.flash_log[:-_FLASH_LOG_LENGTH]
        if world.cut_power_in == 0:
            world.cut_power_in = None
            self.halt(None)
        elif world.cut_power_in:
            world.cut_power_in -= 1
        if world.flash_full and operation in ("write", "mkdir"):
            raise OSError(errno.ENOSPC)

    def socket_constants(self) -> tuple[int, ...]:
        options = socket.TCP_NODELAY, socket.IP_ADD_MEMBERSHIP, socket.SO_SNDBUF
        return socket.IPPROTO_IP, socket.IPPROTO_TCP, *options

    def on_loopback(self, host: str, port: int) -> tuple[str, int]:
        """Where an address that the board binds or sends to really is."""
        return self._world.host, self._world.ports[MULTICAST if host.startswith("239.") else port]
