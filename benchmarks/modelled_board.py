"""Runs the whole firmware on a clock that only its counted work and its waits move on.

So the firmware's own loop decides when to draw, poll, sleep and send, and this computer's speed
plays no part. small_board/counting/counting.c is the other end.
"""

import asyncio
import json
import math
from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from benchmarks import processor as costs
from benchmarks.kernel_counter import KernelCounter
from benchmarks.processor import Processor, Work
from pixelchain_tools.interpreter import COUNTING_BOARD, find_interpreter
from pixelchain_tools.models.signals import Pulses, Serial, Write
from pixelchain_tools.simulator.board import SimulatedBoard
from pixelchain_tools.simulator.esp32 import MODELS
from pixelchain_tools.simulator.events import Event, Kind, now_us

_FIFO_BYTES, _DRIVER_THRESHOLD_BYTES = 128, 10


class _Step(IntEnum):
    LOOK = 0
    SLEEP = 1
    WAIT = 2
    POLL_SOCKET = 3
    KERNEL = 4


@dataclass
class Frame:
    start_ns: float
    wire_ns: float
    instructions: dict[Work, float]  # Until its start.


@dataclass
class _Uart:
    pin: int
    byte_ns: int
    until_ns: float = 0  # It has bytes to send.
    load: float = 0  # The share of the core that its refills take meanwhile.


class ModelledBoard(SimulatedBoard):
    def __init__(self, folder: Path, processor: Processor) -> None:
        interpreter = find_interpreter(COUNTING_BOARD)
        super().__init__(folder, model=processor.model, interpreter=interpreter)
        self.world.watchdog_speed = 0.001  # Modelled time passes more slowly than this computer's.
        self._processor = processor
        self._kernels = KernelCounter(processor.architecture)
        self._now_ns = 0.0
        self._frames: dict[int, list[Frame]] = defaultdict(list)
        self._instructions = dict.fromkeys(Work, 0.0)
        self._refill_bytes = _FIFO_BYTES - _DRIVER_THRESHOLD_BYTES
        self._uarts: dict[int, _Uart] = {}

    async def record(self, seconds: float) -> dict[int, list[Frame]]:
        """Each pin's frames in that much modelled time. The board has no other from then on."""
        if not self.gauges.clock_is_modelled:
            self.world.on_write.append(self._written)
            self.gauges.clock_is_modelled = True
            while self.powered and not self._now_ns:  # noqa: ASYNC110
                await asyncio.sleep(0.005)
        self._frames = defaultdict(list)
        return await self.run_for(seconds)

    async def run_for(self, seconds: float) -> dict[int, list[Frame]]:
        """Go on with the last recording."""
        end_ns = self._now_ns + seconds * 1e9
        while self.powered and self._now_ns < end_ns:  # noqa: ASYNC110
            await asyncio.sleep(0.005)
        logged = any(word in self.console_text() for word in ("Traceback", "Frame redone"))
        if not self.powered or logged or self.world.misuse:
            await self.cut_power()
            raise RuntimeError(f"The firmware failed: {self.world.misuse}\n{self.console_text()}")
        return {pin: frames[:] for pin, frames in self._frames.items()}

    def _take(self, event: Event) -> bytes:
        if event.kind is Kind.WORK:
            return self._step(event)
        reply = super()._take(event)
        if event.kind is Kind.UART and self._now_ns:
            self._queued(self._uarts[event.number], event.timing_ns[3], bool(event.timing_ns[1]))
        elif event.kind is Kind.CALL:
            match json.loads(event.data):
                case ["uart", number, {"tx": pin}]:
                    self._uarts[number] = _Uart(pin, byte_ns=json.loads(reply)[1][0])
                case ["register", _, value]:
                    shift = MODELS[self.world.model].uarts.threshold_shift
                    self._refill_bytes = _FIFO_BYTES - (value >> shift) % _FIFO_BYTES
        return reply

    def _step(self, event: Event) -> bytes:
        self._now_ns = self._now_ns or 1000 * now_us()
        blocks, duration_us = event.timing_ns[:2]
        self._work(Work.INTERPRETER, blocks * costs.BLOCK)
        match event.number:
            case _Step.SLEEP | _Step.WAIT:
                self._now_ns += 1000 * duration_us
            case _Step.POLL_SOCKET:
                self._work(Work.POLLING, costs.SOCKET_POLL)
            case _Step.KERNEL:
                self._work(Work.KERNELS, self._kernels.instructions(event.data))
        return int(self._now_ns).to_bytes(8, "little")

    def _work(self, work: Work, instructions: float) -> None:
        """It gets what the refill interrupts of the UARTs that are sending leave of the core."""
        self._instructions[work] += instructions
        left_ns = self._processor.ns(work, instructions)
        while left_ns > 0:
            sending = [uart for uart in self._uarts.values() if uart.until_ns > self._now_ns]
            share = 1 - sum(uart.load for uart in sending)
            change_ns = min((uart.until_ns for uart in sending), default=math.inf)
            if self._now_ns + left_ns / share <= change_ns:
                self._now_ns += left_ns / share
                return
            left_ns -= (change_ns - self._now_ns) * share
            self._now_ns = change_ns

    def _queued(self, uart: _Uart, size: int, continues: bool) -> None:
        frames = self._frames[uart.pin]
        if not continues:
            frames.append(Frame(self._now_ns, 0, self._instructions.copy()))
        elif not uart.until_ns:  # The frame began on this computer's clock.
            return
        elif uart.until_ns < self._now_ns:
            self.world.misuse.append(f"GPIO {uart.pin} ran dry in the middle of a frame")
        if frames:
            frames[-1].wire_ns += size * uart.byte_ns
        each_byte = costs.UART_REFILL / self._refill_bytes + costs.UART_REFILL_BYTE
        self._instructions[Work.REFILLS] += size * each_byte
        uart.load = self._processor.ns(Work.REFILLS, each_byte) / uart.byte_ns
        uart.until_ns = max(uart.until_ns, self._now_ns) + size * uart.byte_ns
        self._work(Work.DRIVERS, costs.UART_WRITE)

    def _written(self, write: Write) -> None:
        """RMT and SPI block, so their own interrupts take nothing that the firmware could use."""
        if self._now_ns and not isinstance(write, Serial):
            frame = Frame(self._now_ns, 1000 * write.duration_us, self._instructions.copy())
            self._frames[write.pin].append(frame)
            transactions = -(-len(write.data) // costs.SPI_TRANSACTION_BYTES)
            spi_write = costs.SPI_WRITE + transactions * costs.SPI_TRANSACTION
            self._work(Work.DRIVERS, costs.RMT_WRITE if isinstance(write, Pulses) else spi_write)
            self._now_ns += 1000 * write.duration_us
