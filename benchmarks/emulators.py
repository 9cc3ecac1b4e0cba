"""Runs and counts one call of a kernel's Xtensa or RV32 machine code."""

import struct
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import unicorn
from unicorn import riscv_const as riscv

from benchmarks.native_code import machine_code

_BASE = 0x400000
_KERNEL, _HELPER, _RESULT = 0x100, 0x80, 0x2000
_FUNCTION, _CONTEXT, _TABLE, _ARGUMENTS = 0x2010, 0x2020, 0x2040, 0x2200
_CONSTANTS, _BUFFERS = 0x2300, 0x2700
_GUARD = b"\xa5" * 64
# The runtime's helpers that convert arguments and results. A call to any other one crashes,
# so no count can leave a helper out.
_CONVERTERS = (3, 4)
# Viper's `//`, for operands that are never negative: one instruction, where the helper has some 20.
_DIVIDER, _FLOOR_DIVIDE = 0xA0, 46
_DIVISION = {
    "xtensawin": bytes.fromhex("3641003022d21df0"),
    "rv32imc": bytes.fromhex("3345b5028280"),
}
_BARE_RETURN = {"xtensawin": bytes.fromhex("3641001df0"), "rv32imc": bytes.fromhex("8280")}


@dataclass(frozen=True)
class Buffer:
    """An argument that points into `Call.buffers`."""

    index: int


@dataclass(frozen=True)
class Call:
    kernel: str
    arguments: tuple[int | Buffer, ...]
    buffers: tuple[bytes, ...]


@dataclass(frozen=True)
class Outcome:
    result: int  # Zero for a kernel that returns nothing.
    buffers: tuple[bytes, ...]


def _words(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}I", *(value & 0xFFFFFFFF for value in values))


def _image(call: Call, architecture: str) -> tuple[bytearray, list[int]]:
    """Memory as the kernel expects it, and where each buffer is."""
    image, places = bytearray(_BUFFERS), []
    for content in call.buffers:
        image += _GUARD + bytes(-len(image) % 4)
        places.append(len(image))
        image += content
    image += _GUARD
    values = [_BASE + places[a.index] if isinstance(a, Buffer) else a for a in call.arguments]
    helpers = dict.fromkeys(_CONVERTERS, _HELPER) | {_FLOOR_DIVIDE: _DIVIDER}
    parts = {
        _HELPER: _BARE_RETURN[architecture],
        _DIVIDER: _DIVISION[architecture],
        _KERNEL: machine_code(architecture)[call.kernel],
        _FUNCTION: _words(0, _BASE + _CONTEXT),
        _CONTEXT: _words(0, 0, 0, _BASE + _CONSTANTS),
        _CONSTANTS: _words(_BASE + _TABLE) * 256,  # Whichever of the module's constants it is.
        _TABLE: _words(*(_BASE + helpers[n] if n in helpers else 0 for n in range(96))),
        _ARGUMENTS: _words(*values),
    }
    for at, content in parts.items():
        image[at : at + len(content)] = content
    return image, places


def _run_rv32(image: bytearray, call: Call) -> tuple[bytes, int]:
    cpu = unicorn.Uc(unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32)
    size = (len(image) + 0x2FFF) & ~0xFFF
    cpu.mem_map(_BASE, size)
    cpu.mem_write(_BASE, bytes(image))
    registers = {"SP": _BASE + size, "RA": _BASE, "A0": _BASE + _FUNCTION, "A2": 0}
    registers |= {"A1": len(call.arguments), "A3": _BASE + _ARGUMENTS}
    for name, value in registers.items():
        cpu.reg_write(getattr(riscv, f"UC_RISCV_REG_{name}"), value)
    count = 0

    def step(*_: object) -> None:
        nonlocal count
        count += 1

    cpu.hook_add(unicorn.UC_HOOK_CODE, step)
    cpu.emu_start(_BASE + _KERNEL, _BASE, count=50_000_000)
    cpu.mem_write(_BASE + _RESULT, _words(cpu.reg_read(riscv.UC_RISCV_REG_A0)))
    return bytes(cpu.mem_read(_BASE, len(image))), count


def _xtensa_driver(size: int, arguments: int) -> tuple[bytes, int, int]:
    """Code that calls the kernel and prints all memory: its bytes, its entry, its instructions."""
    call = [(10, _BASE + _FUNCTION), (11, arguments), (12, 0), (13, _BASE + _ARGUMENTS)]
    call += [(8, _BASE + _KERNEL)]
    callx8_a8, store_a10_at_a8, syscall = b"\xe0\x08\x00", b"\xa2\x68\x00", b"\x00\x50\x00"
    write, leave = [(2, 13), (6, 1), (3, _BASE), (4, size)], [(2, 118), (6, 0)]
    steps = [
        *call,
        callx8_a8,
        (8, _BASE + _RESULT),
        store_a10_at_a8,
        *write,
        syscall,
        *leave,
        syscall,
    ]
    loads = [step for step in steps if isinstance(step, tuple)]
    code = bytearray(_words(*(value for _, value in loads)))
    entry, literal = len(code), 0
    for step in steps:
        if isinstance(step, bytes):
            code += step
        else:  # l32r, from the literals in front.
            distance = (literal - ((len(code) + 3) & ~3)) // 4
            code += struct.pack("<Bh", step[0] << 4 | 1, distance)
            literal += 4
    return bytes(code), entry, len(steps)


@cache
def _stepping() -> str:
    options = subprocess.run(["qemu-xtensa", "-h"], capture_output=True, check=False).stdout
    return "-one-insn-per-tb" if b"one-insn-per-tb" in options else "-singlestep"


def _run_xtensa(image: bytearray, call: Call) -> tuple[bytes, int]:
    driver, entry, driver_steps = _xtensa_driver(len(image), len(call.arguments))
    image[: len(driver)] = driver
    # An ELF header for machine 94, and one segment that can be read, written and run.
    header = b"\x7fELF\1\1\1".ljust(16, b"\0")
    header += struct.pack("<2H5I6H", 2, 94, 1, _BASE + entry, 52, 0, 0, 52, 32, 1, 0, 0, 0)
    header += _words(1, 0x1000, _BASE, _BASE, len(image), len(image), 7, 0x1000)
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "kernel")
        program.write_bytes(header.ljust(0x1000, b"\0") + image)
        program.chmod(0o700)
        command = ["qemu-xtensa", "-cpu", "dc233c", _stepping(), "-d", "exec,nochain", str(program)]
        done = subprocess.run(command, capture_output=True, check=True, timeout=60, cwd=folder)
    return done.stdout, done.stderr.count(b"Trace ") - driver_steps


def emulate(call: Call, architecture: str) -> tuple[Outcome, int]:
    """What the call gives, and the instructions it took. Raises if it wrote outside its buffers."""
    image, places = _image(call, architecture)
    after, instructions = (_run_xtensa if architecture == "xtensawin" else _run_rv32)(image, call)
    spans = [slice(at, at + len(content)) for at, content in zip(places, call.buffers, strict=True)]
    for span in (slice(_RESULT, _RESULT + 4), *spans):
        image[span] = after[span]
    if image != after:
        raise MemoryError(f"{call.kernel} wrote outside its buffers on {architecture}")
    result = int.from_bytes(after[_RESULT : _RESULT + 4], "little", signed=True)
    return Outcome(result, tuple(after[span] for span in spans)), instructions
