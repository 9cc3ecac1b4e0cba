"""The machine code that boards run gives the host's bytes, and stays inside its buffers."""

import random
import struct

import pytest

from benchmarks.emulators import Buffer, Call, Outcome, emulate
from benchmarks.native_code import kernel_modules, machine_code
from pixelchain_tools import build
from pixelchain_tools.interpreter import find_interpreter
from pixelchain_tools.simulator.script import run_script
from tests.rig import BOARD_SIDE, rounds

A, B, C, D = map(Buffer, range(4))
SRGB = struct.pack("<256H", *(n * n for n in range(256)))


def random_calls(dice):
    """One call of each kernel, with buffers that are exactly as large as it may need."""
    number = dice.randint

    def values(count):
        extremes = (0, 0xFFFF, number(0, 0xFFFF), number(0, 0xFFFF))
        return struct.pack(
            f"<{count}H", *(dice.choice((*extremes, number(0, 0xFFFF))) for _ in range(count))
        )

    first, count, stride = number(0, 3), number(1, 40), dice.choice((3, 4))
    i, end = first * stride, (first + count) * stride
    i3, end3 = first * 3, (first + count) * 3
    frame, frame3, grain = values(end), values(end3), values(256)
    wire, lane = dice.randbytes(end), i + number(0, 1)
    order = dice.sample(range(stride), stride)
    gains = [number(0, 32640) for _ in range(4)]
    plan = struct.pack("<8i", *([0] * (4 - stride) + order), *gains)
    header, size = dice.choice([(0, stride), (0xE7, 4)]) if stride == 3 else (0, 4)
    current, top = number(1, 31), max(gains[1:])
    per_step = struct.pack("<32H", *(32768 // max(n, 1) for n in range(32)))
    rows = [0, 2, 0, 1, *gains]
    for own in range(1, current + 1):
        rows += [own, *(gain * current * (32768 // own) >> 15 for gain in gains[1:])]
    slope = -(-current * top * 256 // 32640)
    entries = b"".join(
        bytes([dice.choice((0, 0, 2, 2, 1, 3))]) + dice.randbytes(4) for _ in range(count)
    )
    denominator, sent, turn = number(1, 1 << 29), dice.choice((3, 4)), number(0, 0xFFFFFF)
    step, low = 0x10000 // number(1, 50), number(2, 30_000)
    bias, bias_step = dice.choice([(0, 0), (1 << 22, 0), (0x408000, 79 << 16)])
    frame_step = dice.choice((0, 2 * stride))
    return {
        "encode": (
            (A, B, bias, i, first * size, count, frame_step, size, header, bias_step, C),
            (frame, dice.randbytes((first + count) * size), plan),
        ),
        "gains_by_current": ((A, B, current), (plan + bytes(16 * current), per_step)),
        "encode_own_current": (
            (A, B, C, i3, 4 * first, count, slope, bias & 1 << 22),
            (frame3, dice.randbytes(4 * (first + count)), struct.pack(f"<{len(rows)}i", *rows)),
        ),
        "repeat_pixels": ((A, A, end, i + stride, stride, stride), (wire,)),
        "spell_pulses": ((0, A, B, C, end), (bytes(4 * end), dice.randbytes(4), wire)),
        "sum_values": ((A, 5, end, i), (frame,)),
        "sum_channel": ((lane, A, end, stride), (frame,)),
        "sum_channel_peaks": ((i3, A, end3), (frame3,)),
        "sum_byte_peaks": ((i3, A, end3), (dice.randbytes(end3),)),
        "portion": ((number(0, (1 << number(1, 30)) - 1), number(0, denominator), denominator), ()),
        "copy": ((i, A, B, end, -i), (frame, values(end - i))),
        "blend": ((i, A, B, end, number(0, 32768)), (frame, values(end))),
        "dim": ((i, A, end, number(0, 32768)), (frame,)),
        "flip": ((i, A, end, stride), (frame,)),
        "through_warm": ((i3, A, end3), (frame3,)),
        "stretch": (
            (i, A, B, end, stride, 7, 0x30000 // count, number(0, 1)),
            (frame, values(4 * stride)),
        ),
        "widen": ((A, B, end, i), (frame, wire)),
        "place": (
            (i, A, B, 1, count * sent, 1, sent, stride),
            (wire, dice.randbytes(count * sent)),
        ),
        "find_bad_entry": ((0, A, len(entries), 1500, 60_000), (entries,)),
        "decode_entries": (
            (0, A, B, len(entries), i, stride, C, number(0, 1)),
            (entries, frame, SRGB),
        ),
        "to_srgb": ((0, A, B, end - i, C, i), (bytes(end - i), SRGB, frame)),
        "ramp": ((A, turn, end, lane, stride, number(0, 1 << 23)), (frame,)),
        "hill": (
            (
                A,
                turn,
                0,
                lane,
                end,
                stride,
                number(0, 1 << 23),
                number(0, 60_000),
                number(0, 50),
                low,
            ),
            (frame,),
        ),
        "noise": (
            (A, turn, B, lane, end, stride, step, turn ^ 0x555555, low, 65531 - low),
            (frame, grain),
        ),
        "sparkle": (
            (A, 0, B, i, end, stride, number(0, 4000), turn, number(0, 65535), low),
            (frame, grain),
        ),
        "burn": ((A, 0, number(0, 65535), i, end, stride, number(0, 4000)), (frame,)),
        "shade": ((A, 0, B, i, end, stride), (frame, values(68))),
        "unmask": ((0, A, B, end), (wire, dice.randbytes(4))),
    }


@pytest.fixture(scope="module")
def calls():
    sets = [random_calls(random.Random(seed)) for seed in range(rounds(8, 200))]
    assert set(sets[0]) == set(kernel_modules())
    return [Call(name, *call) for each in sets for name, call in each.items()]


async def on_host(calls, interpreter="micropython"):
    modules = kernel_modules()
    given = [
        (
            modules[call.kernel],
            call.kernel,
            [[a.index] if isinstance(a, Buffer) else a for a in call.arguments],
            [buffer.hex() for buffer in call.buffers],
        )
        for call in calls
    ]
    script = (BOARD_SIDE / "run_kernels.py").read_text()
    outcomes = await run_script(script, given, interpreter=find_interpreter(interpreter))
    return [Outcome(result, tuple(map(bytes.fromhex, buffers))) for result, buffers in outcomes]


@pytest.mark.timeout(3600)
@pytest.mark.parametrize("architecture", build.BOARD_ARCHITECTURES)
async def test_board_code_gives_the_hosts_bytes(calls, architecture):
    for call, expected in zip(calls, await on_host(calls), strict=True):
        assert emulate(call, architecture)[0] == expected, call.kernel


async def test_32_bit_host_code_gives_the_same_bytes(calls):
    assert await on_host(calls, "micropython32") == await on_host(calls)


@pytest.mark.parametrize("architecture", build.BOARD_ARCHITECTURES)
def test_a_write_past_the_end_is_noticed(architecture):
    with pytest.raises(MemoryError):
        emulate(Call("dim", (0, A, 5, 0), (bytes(8),)), architecture)


@pytest.mark.parametrize("architecture", build.BOARD_ARCHITECTURES)
def test_native_code_fits_in_24_kb(architecture):
    assert sum(map(len, machine_code(architecture).values())) <= 24 * 1024


async def test_portion_is_exact(calls):
    portions = [call for call in calls if call.kernel == "portion"]
    for call, outcome in zip(portions, await on_host(portions), strict=True):
        whole, numerator, denominator = call.arguments
        assert outcome.result == whole * numerator // denominator


NO_ALLOCATION = """
import micropython
from pixelchain.bench import OUTPUTS, Scene
from pixelchain.leds.outputs import Output
from pixelchain.light.effects import effects_for
done = []
for output in OUTPUTS:
    for show in ["fade"] + effects_for("RGB"):
        for pixels in (1, 4096):
            scene = Scene(show, output, pixels, pixels > 1)
            if pixels == 1:
                bus = 1 if "clock_pin" in OUTPUTS[output] else None
                scene.chain.strip.output = Output(scene.chain.config, bus)
            for _ in range(3):
                scene.frame()
            micropython.heap_lock()
            for _ in range(12):
                scene.frame()
            micropython.heap_unlock()
            done.append(not scene.chain.strip.zones[0].failed and not scene.chain.strip.output_failing)
            scene.chain.strip.close()
give(done)
"""


async def test_no_frame_allocates_on_32_bits():
    done = await run_script(NO_ALLOCATION, interpreter=find_interpreter("micropython32"))
    assert len(done) > 200
    assert all(done)
