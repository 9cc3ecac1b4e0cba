"""Any definition is safe, and cheap, in the machine code that boards run."""

import random
from array import array
from dataclasses import replace
from types import SimpleNamespace

import pytest

from benchmarks.effect_code import Window, draw, serpentine, shape_of
from benchmarks.native_code import kernel_modules, machine_code
from pixelchain_tools import build
from pixelchain_tools.effects_table import (
    TABLE_NAME,
    build_table,
    built_in_effects,
    compile_effect,
    firmware_module,
)
from pixelchain_tools.interpreter import SMALL_BOARD, find_interpreter
from pixelchain_tools.simulator.script import run_script
from tests.effects import FORMAT, effect, valid_definitions
from tests.rig import BOARD_SIDE, rounds


def random_window(dice, name):
    length = dice.choice((1, 2, 13, 14, 300, 4096, dice.randint(1, 600)))
    count = dice.randint(1, min(length, 24))
    first = dice.choice((0, length - count, dice.randint(0, length - count)))
    time = dice.choice((0, 0xFFFFFF, dice.getrandbits(24), dice.getrandbits(24)))
    age_ms = dice.choice((0, 100_000_000, dice.randint(0, 20_000)))
    tuning = [dice.choice((0, 100, dice.randint(0, 100))) for _ in range(2)]
    emitters = dice.choice(("RGB", "RGBW", "RGBWC", "AWC"))
    return [name, emitters, *tuning, dice.randint(0, 5), first, count, length, time, age_ms]


@pytest.mark.parametrize("seed", range(rounds(1, 30)))
async def test_random_definitions_draw_the_same_everywhere_and_stay_in_their_buffers(seed):
    dice = random.Random(seed)
    definitions = {f"e{n}": each for n, each in enumerate(valid_definitions(dice, 60))}
    windows = [random_window(dice, name) for _ in range(8) for name in definitions]
    script, given = (BOARD_SIDE / "draw_windows.py").read_text(), {"windows": windows}
    files = {TABLE_NAME: build_table(effects=definitions)}
    on_32 = await run_script(script, given, files=files, interpreter=find_interpreter(SMALL_BOARD))
    on_64 = await run_script(script, given | {"stops": [each[2] for each in on_32]}, files=files)
    assert sum(bool(window.strip("0")) for _, _, _, window, _ in on_32) > len(windows) / 2
    for number, (asked, drawn, other) in enumerate(zip(windows, on_32, on_64, strict=True)):
        name, emitters, _, _, at, first, count, length, time, age_ms = asked
        outlook, (program, stops, window, whole) = drawn[0], map(bytes.fromhex, drawn[1:])
        assert window == whole, (asked, definitions[name])
        assert drawn == other, (asked, definitions[name])
        call = Window(program, stops, at, first, count, length, len(emitters), time, age_ms)
        for architecture, most in (("xtensawin", rounds(20, 60)), ("rv32imc", 60)):
            if number < most:
                assert draw(call, architecture)[:2] == (outlook, window), (asked, definitions[name])


@pytest.mark.parametrize("seed", range(rounds(1, 30)))
def test_any_table_stays_in_its_buffers_and_a_shuffled_line_has_a_straight_ones_light(seed):
    dice = random.Random(seed)
    for number, definition in enumerate(valid_definitions(dice, rounds(16, 60))):
        _, emitters, _, _, at, first, count, length, time, age_ms = random_window(dice, "")
        program, stride = compile_effect(definition)[0], len(emitters)
        stops = dice.randbytes(36 * stride)
        call = Window(program, stops, at, first, count, length, stride, time, age_ms)
        straight, size = draw(call, "rv32imc")[1], 2 * stride
        order = dice.sample(range(count), count)
        line = replace(call, first=0, shape=shape_of(program, [first + n for n in order], length))
        wanted = b"".join(straight[n * size : (n + 1) * size] for n in order)
        assert draw(line, "rv32imc")[1] == wanted, definition
        # Any places, and a picture that they need not lie in.
        places, sides = dice.choices(range(1 << 16), k=count), dice.choices((2, 16, 255), k=2)
        shape = shape_of(program, places, *sides, dice.choice((None, "left", "down", "up")))
        wild = replace(line, shape=shape, length=sides[0])
        if number < rounds(6, 60):
            assert draw(wild, "xtensawin")[:2] == draw(wild, "rv32imc")[:2], definition


def panel_cost(definition, places, side, stride):
    """For each pixel of two rows, with its share of the frame's own."""
    program, count = compile_effect(definition)[0], 2 * side
    shape = shape_of(program, places, side, side)
    call = Window(program, b"\xff" * 180, 0, 6 * side, count, side, stride, 12_345, 0, shape)
    once, rows = (draw(replace(call, count=n), "xtensawin")[2] for n in (0, count))
    return (rows - once) / count + once / side**2


def test_no_built_in_effect_costs_a_panel_more_than_800_instructions_a_pixel():
    for name in rounds(["torch"], built_in_effects()):
        assert panel_cost(built_in_effects()[name], serpentine(16, 16), 16, 5) <= 800, name


def test_noise_is_as_cheap_in_columns_as_in_rows():
    rows = serpentine(32, 32)
    for places in (rows, [place >> 8 | (place & 255) << 8 for place in rows]):
        assert panel_cost(built_in_effects()["aurora"], places, 32, 3) < 370


def test_the_shapes_kernels_fit_their_budget():
    modules, budgets = kernel_modules(), firmware_module("pixelchain.system.budgets")
    shaped = [k for k, m in modules.items() if m.endswith(("places", "view", "stencil", "d_mask"))]
    assert sum(len(machine_code("xtensawin")[k]) for k in shaped) <= budgets.SHAPE_KERNELS_BYTES


def instructions(definition, architecture, stride):
    """For each pixel, and once for the frame."""
    program, stops = compile_effect(definition)[0], b"\xff" * 36 * stride
    few, many = (
        draw(Window(program, stops, 0, 0, count, 300, stride, 12_345, 0), architecture)[2]
        for count in (2, 42)
    )
    return (many - few) / 40, few


def stated_cost(definition):
    cost, layers = FORMAT["cost"], definition["layers"]
    return cost["base"] + sum(
        cost["types"][layer["type"]]
        + cost["mix"] * ("blend" in layer)
        + cost["highlight"] * (layer.get("paints") == "highlight")
        for layer in layers
    )


HUE, GLOW = {"type": "ramp", "paints": "color"}, {"type": "ramp"}
NOISE = {"type": "noise", "size": 1}
SPARKLE = {"type": "sparkle", "chance": 100, "floor": 100, "recolor": True}
PLATEAU = {"type": "stripes", "width": 100}
# Each stroke on its longest path, and then effects that use up the limit.
DEAREST = [
    effect(HUE, GLOW),
    *(effect(HUE, layer) for layer in (NOISE, SPARKLE, PLATEAU, {"type": "burn"})),
    *(effect(HUE, GLOW, {"type": "fill", "blend": b}) for b in ("add", "multiply", "mask")),
    effect(HUE, GLOW, {"type": "fill", "level": 0, "blend": "lighten"}),
    effect(HUE, PLATEAU, GLOW | {"blend": "mask"}, SPARKLE | {"paints": "highlight"}),
    effect(HUE, SPARKLE, SPARKLE, SPARKLE, NOISE),
]


@pytest.mark.parametrize("architecture", build.BOARD_ARCHITECTURES)
def test_no_stroke_costs_more_than_the_format_says(architecture):
    for definition in DEAREST:
        counted = instructions(definition, architecture, 5)[0]
        assert counted <= stated_cost(definition) <= FORMAT["cost"]["limit"], definition
    assert counted > 480


def test_rainbow_is_cheap():
    each, once = instructions(built_in_effects()["rainbow"], "xtensawin", 3)
    assert 300 * each + once < 42_000


@pytest.mark.parametrize("name", ["swirl", "torch", "rain"])
def test_a_part_of_a_picture_has_the_wholes_light_even_if_it_is_turned_round(name):
    program = compile_effect(built_in_effects()[name])[0]
    places = [(x, y) for y in range(3) for x in range(4)]
    whole = shape_of(program, [9 - x + 256 * (7 - y) for x, y in places], 12, 12)
    axes, table = (
        array("i", (93, -1, -12, 9, -1, 0, 7, 0, -1, 12, 0)),
        [x + 256 * y for x, y in places],
    )
    view = SimpleNamespace(axes=axes, pixels=144, table=array("H", table))
    bearings = firmware_module("pixelchain.effects.optional.bearings").bearings
    part = view.table.tobytes(), bearings(view, program, None).tobytes()
    call = Window(program, random.Random(0).randbytes(108), 0, 0, 12, 12, 3, 12_345, 0)
    assert (
        draw(replace(call, shape=part), "rv32imc")[1]
        == draw(replace(call, shape=whole), "rv32imc")[1]
    )
