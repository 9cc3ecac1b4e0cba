"""Decides which chains go through a UART, and how much of ESP-IDF's heap their rings may take."""

import esp32
from micropython import const

from pixelchain.config.visiting import capacity
from pixelchain.leds.visiting.chips import CHIPS, leds_of, pixel_bytes, pulses_a_byte
from pixelchain.system import budgets
from pixelchain.system.errors import Refused, no_memory
from pixelchain.system.memory import PSRAM_FROM_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.config.visiting.board import Board
    from pixelchain.hints import ChainConfig
    from pixelchain.leds.outputs import Bus

_SPARE_BYTES = {"ESP32": budgets.IDF_SPARE_BYTES, "ESP32-C3": budgets.IDF_C3_SPARE_BYTES}
_PIECE_BYTES = const(672)  # As leds/optional/uart.py writes a frame.
_PIECE_OVERHEAD_BYTES = const(32)
_SLOW_FRAME_US = const(20_000)


def _ring_bytes(board: Board, chains: list[ChainConfig], buses: list[str]) -> int:
    """The most that each UART's ring can have."""
    spare_bytes = _SPARE_BYTES.get(board.model, budgets.IDF_ROOMY_SPARE_BYTES)
    if max([region[0] for region in esp32.idf_heap_info(esp32.HEAP_DATA)]) >= PSRAM_FROM_BYTES:
        spare_bytes = budgets.IDF_ROOMY_SPARE_BYTES
    for stream in ("ddp", "e131", "artnet"):
        spare_bytes -= budgets.IDF_SOCKET_BYTES * any([chain.get(stream) for chain in chains])
    features = capacity.features_of(chains, ["rmt"] * len(chains))
    code_bytes = budgets.IDF_KERNEL_BYTES * len(features - {"whites", "shapes"})
    own_bytes = budgets.IDF_KERNEL_BYTES  # The classic ESP32 has memory for nothing but code.
    if "shapes" in features:
        code_bytes, own_bytes = (
            code_bytes + budgets.SHAPE_KERNELS_BYTES,
            budgets.IDF_CODE_ONLY_BYTES,
        )
    spare_bytes -= max(0, code_bytes - own_bytes * (board.model == "ESP32"))
    spare_bytes -= budgets.IDF_SPI_BYTES * buses.count("spi")
    each_bytes = spare_bytes // buses.count("uart") - budgets.IDF_UART_BYTES
    return min(each_bytes, budgets.LARGEST_RING_BYTES) // 4 * 4


def check(board: Board, chains: list[ChainConfig], buses: list[str]) -> list[str]:
    """Return the buses, if the board has the UARTs that they ask for."""
    if buses.count("uart") > board.uarts:
        raise Refused("no_uart", "No UART is left: this board has {uarts}", uarts=board.uarts)
    if "uart" in buses and _ring_bytes(board, chains, buses) < budgets.LEAST_RING_BYTES:
        raise no_memory()
    return buses


def _frame_us(board: Board, chain: ChainConfig) -> int:
    """Roughly how long Rainbow takes to draw and to send."""
    timing_ns, bits = CHIPS[chain["chip"]].timing_ns, 8 * pixel_bytes(chain["chip"])
    bit_ns = timing_ns[0] + timing_ns[1] if timing_ns else 1_000_000 // (chain["clock_hz"] // 1000)
    drawing_us = (120_000 + 350 * chain["pixels"]) // board.top_mhz
    return int(bits * bit_ns * leds_of(chain) // 1000 + drawing_us)


def assign(board: Board, chains: list[ChainConfig], buses: list[str], room: int) -> list[str]:
    """Give UARTs to the longest automatic chains if all would be slow."""
    one_wire = [index for index, chain in enumerate(chains) if "output" in chain]
    times_us = [_frame_us(board, chain) for chain in chains]
    if len(one_wire) > 1 and sum(times_us) > _SLOW_FRAME_US:
        for _, index in sorted([(-times_us[index], index) for index in one_wire]):
            faster = buses[:index] + ["uart"] + buses[index + 1 :]
            if (
                (chains[index]["output"], buses[index]) == ("auto", "rmt")
                and faster.count("uart") <= board.uarts_beside(chains)
                and _ring_bytes(board, chains, faster) >= budgets.USEFUL_RING_BYTES
                and capacity.bytes_for(chains, faster) <= room
            ):
                buses = faster
    return buses


def with_rings(board: Board, chains: list[ChainConfig], buses: list[str]) -> list[Bus]:
    """Give each UART a ring for its whole frame, or else as large a one as it can have."""
    sized: list[Any] = buses[:]
    for index, chain in enumerate(chains):
        if buses[index] == "uart":
            size = leds_of(chain) * pixel_bytes(chain["chip"]) * 8 // pulses_a_byte(chain["chip"])
            whole_bytes = size + _PIECE_OVERHEAD_BYTES * (max(4, size // _PIECE_BYTES) + 2)
            most_bytes = _ring_bytes(board, chains, buses)
            if buses.count("uart") > 1:  # The first has longer to be topped up before RMT blocks.
                most_bytes += most_bytes // 40 * (4 if "uart" in buses[:index] else -4)
            sized[index] = min(max(whole_bytes, budgets.LEAST_RING_BYTES), most_bytes)
    return sized
