"""The machine code that boards run gives the host's bytes, and stays inside its buffers."""

import random
import struct

import pytest

from benchmarks.emulators import Buffer, Call, Outcome, emulate
from benchmarks.native_code import kernel_modules, machine_code
from pixelchain_tools import build
from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter
from pixelchain_tools.simulator.script import run_linked, run_script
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

    first, count, stride = number(0, 3), number(1, 40), dice.choice((3, 4, 5))
    i, end = first * stride, (first + count) * stride
    i3, end3 = first * 3, (first + count) * 3
    frame, frame3, wire = values(end), values(end3), dice.randbytes(end)
    balances = [dice.choice((32768, number(0, 32768))) for _ in range(stride)]
    lanes = [
        word
        for lane in zip(dice.sample(range(stride), stride), balances, strict=True)
        for word in lane
    ]
    size, gain, current = stride + number(0, 1), number(0, 32640), number(1, 31)
    layout = struct.pack(f"<{2 + 2 * stride}i", size, stride - 1, *lanes)
    layout3 = struct.pack("<8i", 4, 2, 2, balances[0], 0, balances[1], 1, balances[2])
    per_current = struct.pack("<32H", *(32768 // max(n, 1) for n in range(32)))
    rows = []
    for own in range(1, current + 1):
        rows += [
            own,
            *((each * gain >> 15) * current * (32768 // own) >> 15 for each in balances[:3]),
        ]
    slope = -(-current * gain * 256 // 32640)
    entries = b"".join(
        bytes([dice.choice((0, 0, 2, 2, 1, 3))]) + dice.randbytes(4) for _ in range(count)
    )
    denominator, sent = number(1, 1 << 29), dice.choice((3, 4))
    opposed = number(1, (1 << stride) - 1) << 23
    bias, bias_step = dice.choice(
        [(0, 0), (1 << 22, 0), (0x408000, 79 << 16), (0x408000, 79 << 16 | opposed)]
    )
    # A dim pixel at a low current has a gain that is many times the usual one.
    dim_frame = struct.pack(f"<{end}H", *(number(0, 0xFFFF // 31) for _ in range(end)))
    encoded, encoding_gain = dice.choice([(frame, gain), (dim_frame, 31 * gain)])
    start, frame_step = dice.choice([(i, 0), (i, 2 * stride), (end - stride, -2 * stride)])
    table = struct.pack(
        f"<{first + count}H",
        *(dice.choice((0xFFFF, number(0, 0xFFFF), number(0, 40))) for _ in range(first + count)),
    )
    axes = struct.pack(
        "<11i", *(dice.choice((1, -1, 0, 256, number(-4096, 4096))) for _ in range(11))
    )
    low, high, way = number(0, 20), number(20, 45), dice.choice((1, -1))
    fronts = [w for _ in range(4) for w in (number(0, 1 << 27), number(0, 1), number(0, 1) << 15)]
    return {
        "pick": (
            (A, B, first, count, low, high, C, i, D, stride, number(0, 1)),
            (table, axes, frame, values((high - low) * stride) or bytes(2)),
        ),
        "pick_bytes": (
            (A, B, first + count, D, C, 2, end, number(-60, 60), sent, stride),
            (table, frame, wire, axes),
        ),
        "blank": (
            (A, B, first, count, 1 + (way < 0) * (count - 1) * 6, 6 * way, stride, number(0, 3)),
            (table, dice.randbytes(6 * count)),
        ),
        "darken_places": (
            (A, B, first, count, stride, C, number(0, 1) << 15, D, 3 * number(1, 4)),
            (values(count * stride), table, axes, struct.pack("<12i", *fronts)),
        ),
        "encode": (
            (A, B, bias, C, start, first * size, count, frame_step, encoding_gain, bias_step),
            (encoded, dice.randbytes((first + count) * size), layout),
        ),
        "set_headers": (
            (A, 0xE7, 4 * (first + count), 4 * first),
            (dice.randbytes(4 * (first + count)),),
        ),
        "gains_by_current": ((A, B, C, current, gain), (bytes(16 * current), per_current, layout3)),
        "encode_own_current": (
            (A, B, C, D, i3, 4 * first, count, 6, slope, bias & 1 << 22),
            (
                frame3,
                dice.randbytes(4 * (first + count)),
                struct.pack(f"<{len(rows)}i", *rows),
                layout3,
            ),
        ),
        "repeat_bytes": ((A, A, end, i + stride, stride), (dice.choice((wire, bytes(end))),)),
        "spell_pulses": ((A, B, C, i, end - i), (bytes(4 * (end - i)), wire, dice.randbytes(32))),
        "spell_triples": (
            (A, B, C, i3, end3 - i3),
            (bytes(8 * count), dice.randbytes(end3), dice.randbytes(128)),
        ),
        "sum_values": ((A, 5, end, i, dice.choice((1, stride))), (frame,)),
        "sum_channel_peaks": ((i3, A, end3), (frame3,)),
        "sum_byte_peaks": ((i3, A, end3), (dice.randbytes(end3),)),
        "portion": ((number(0, (1 << number(1, 30)) - 1), number(0, denominator), denominator), ()),
        "copy": ((i, A, B, end, -i), (frame, values(end - i))),
        "blend": ((0, A, B, end - i, i, number(0, 32768)), (values(end - i), frame)),
        "dim": ((i, A, end, number(0, 32768)), (frame,)),
        "flip": ((i, A, end, stride), (frame,)),
        "through_warm": ((i3, A, end3), (frame3,)),
        "stretch": (
            (i, A, B, end, stride, 7, 0x30000 // count, number(0, 1)),
            (frame, values(4 * stride)),
        ),
        "widen": ((A, B, end - 1, i, i + 1), (frame, wire[:-1])),
        "place": (
            (i, A, B, 1, count * sent, 1, sent, stride),
            (frame, dice.randbytes(count * sent)),
        ),
        "find_bad_entry": ((0, A, len(entries), 1500, 60_000), (entries,)),
        "decode_entries": (
            (0, A, B, len(entries), i, stride, C, number(0, 1)),
            (entries, frame, SRGB),
        ),
        "to_srgb": ((0, A, B, end - i, C, i), (bytes(end - i), SRGB, frame)),
        "unmask": ((0, A, B, end), (wire, dice.randbytes(4))),
    }


@pytest.fixture(scope="module")
def calls():
    sets = [random_calls(random.Random(seed)) for seed in range(rounds(8, 200))]
    # Random bytes are no program, so the effects' kernels are fuzzed with definitions instead.
    assert set(sets[0]) == {k for k, module in kernel_modules().items() if "effects" not in module}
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
    assert await on_host(calls, SMALL_BOARD) == await on_host(calls)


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


async def test_no_frame_allocates_on_32_bits():
    script, interpreter = BOARD_SIDE / "locked_frames.py", find_interpreter(SMALL_BOARD)
    scenes, allocating = await run_linked(script, rounds(3, 12), interpreter=interpreter)
    assert scenes > 200
    assert allocating == ["a list"]
