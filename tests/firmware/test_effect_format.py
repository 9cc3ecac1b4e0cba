"""The format of a definition: what it means, and what is refused."""

import copy
import random
import re

import numpy as np
import pytest
import yaml

from custom_components.pixelchain.api.older_formats import PANEL_DEFAULTS
from pixelchain_tools.effects_table import built_in_effects, compile_effect, firmware_module
from pixelchain_tools.gallery import Take, frames_of
from pixelchain_tools.paths import FIRMWARE
from tests.effects import FORMAT, Refused, any_definition, effect
from tests.rig import rounds

FILL, WHITE = {"type": "fill"}, ["#ffffff", "#ffffff"]
DEEP = {"max": [1, {"max": [1, {"max": [1, {"max": [1, {"max": [1, 2]}]}]}]}]}


def wave(period):
    return {"follow": "pulse", "period": period, "from": period, "to": 2 * period}


def refused(definition):
    with pytest.raises(Refused) as caught:
        compile_effect(definition)
    assert caught.value.code == "invalid_definition"
    return caught.value.details["layer"], caught.value.details["field"]


@pytest.mark.parametrize(
    ("definition", "layer", "field"),
    [
        ([], 0, "definition"),
        ({"layers": [FILL]}, 0, "version"),
        (effect(FILL, version=3), 0, "version"),
        (effect(FILL, direction="up"), 0, "direction"),
        (effect(FILL, {"type": "ramp", "runs": "around"}), 2, "runs"),
        (effect(FILL, version=2, direction="in"), 0, "direction"),
        (effect({"type": "noise", "runs": "around"}, version=2), 1, "runs"),
        (effect({"type": "ramp", "slant": 401}, version=2), 1, "slant"),
        (effect(), 0, "layers"),
        (effect(*[FILL] * 6), 0, "layers"),
        (effect(FILL, pallete="fire"), 0, "pallete"),
        (effect(FILL, palette="own:Mine"), 0, "palette"),
        (effect(FILL, palette=["#ff0000"]), 0, "palette"),
        (effect(FILL, palette=["#ff0000", "#ff00zz"]), 0, "palette"),
        (effect(FILL, palette=[2700, 100]), 0, "palette"),
        (effect(FILL, loop=1), 0, "loop"),
        (effect(FILL, "ramp"), 2, "type"),
        (effect(FILL, FILL | {"size": 3}), 2, "size"),
        (effect(FILL | {"level": True}), 1, "level"),
        (effect(FILL | {"level": float("nan")}), 1, "level"),
        (effect(FILL | {"level": {"percent": 5}}), 1, "level"),
        (effect(FILL | {"level": {"follow": "elapsed"}}), 1, "level.follow"),
        (effect(FILL | {"level": DEEP}), 1, "level.max.max.max.max"),
        (effect({"type": "ramp", "size": {"percent": wave(900)}}), 1, "size.percent.from"),
        (effect({"type": "burn", "blend": "add"}), 1, "blend"),
        (effect(*[FILL | {"paints": "highlight"}] * 2), 2, "paints"),
        (effect(*[{"type": "noise", "blend": "add"}] * 4), 4, "layers"),
        (effect({"type": "sparkle", "paints": "highlight"}, *[{"type": "noise"}] * 3), 4, "layers"),
        (
            effect(
                FILL | {"level": {"sum": [{"max": [*map(wave, range(n, n + 4))]} for n in (1, 5)]}}
            ),
            1,
            "layers",
        ),
    ],
)
def test_a_mistake_names_its_layer_and_field(definition, layer, field):
    assert refused(definition) == (layer, field)


def test_a_damaged_definition_is_refused_or_compiles():
    dice, outcomes = random.Random(1), set()
    junk = (None, True, -1, 1e99, 10**30, "", "{x}", [], {}, [[]], {"follow": []}, {"max": 3})
    for _ in range(rounds(1500, 50_000)):
        definition = holder = any_definition(dice)
        while True:
            key = dice.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], dict | list) and holder[key] and dice.random() < 0.9):
                break
            holder = holder[key]
        holder[key] = copy.deepcopy(dice.choice(junk))
        try:
            outcomes.add(len(compile_effect(definition)[0]) <= 304)
        except Refused as error:
            outcomes.add(error.code)
    assert outcomes == {True, "invalid_definition"}


def test_the_description_for_programs_and_the_manual_agree_with_the_board():
    checker = firmware_module("pixelchain.effects.visiting.checker")
    compiler = firmware_module("pixelchain.effects.visiting.compiler")
    manual = (FIRMWARE.parent / "docs" / "effect-format.md").read_text()

    def table(fields):
        return [
            f"{name}:{field.get('unit', name)}:{'' if field['default'] is False else field['default']}"
            for name, field in fields.items()
        ]

    assert table(FORMAT["common"]) == checker.COMMON.split()
    assert table(FORMAT["panels"]["placed"]) == checker.COURSE.split()
    assert table(FORMAT["panels"]["noise"]) == checker.BREADTH.split()
    for_panels = FORMAT["panels"]["placed"] | FORMAT["panels"]["noise"]
    assert {name: field["default"] for name, field in for_panels.items()} == PANEL_DEFAULTS
    for described, rows in ((FORMAT["types"], checker.TYPES), (FORMAT["sources"], checker.SOURCES)):
        assert {n: table(f) for n, f in described.items()} == {
            n: r.split() for n, r in rows.items()
        }
        for name, fields in described.items():
            line = re.search(rf"^\|[^|]*`{name}`.*", manual, re.MULTILINE)[0]
            assert all(f"`{n}` {str(f['default']).lower()}" in line for n, f in fields.items()), (
                name
            )
    assert {n: (u["min"], u["max"], u["follows"]) for n, u in FORMAT["units"].items()} == {
        n: (*row[:2], n in checker.FOLLOWING_UNITS.split()) for n, row in checker.UNITS.items()
    }
    assert (FORMAT["max_layers"], FORMAT["max_depth"]) == (checker.MAX_LAYERS, checker.MAX_DEPTH)
    cost = FORMAT["cost"]
    assert (cost["limit"], cost["base"]) == (compiler.MAX_COST, compiler.SHADE_COST)
    assert cost["highlight"] == compiler.HIGHLIGHT_COST
    assert {cost["mix"], *cost["types"].values()} == set(compiler.STROKE_COSTS)
    compile_effect(yaml.safe_load(re.search(r"```yaml\n(.*?)```", manual, re.DOTALL)[1]))


def test_every_light_has_room_for_every_built_in_effect():
    for name, definition in built_in_effects().items():
        assert len(compile_effect(definition)[0]) + 2 * len(name) <= 176, name


def test_version_2_changes_no_program_that_does_not_use_it():
    for definition in [each for each in built_in_effects().values() if each["version"] == 1]:
        assert compile_effect(definition | {"version": 2}) == compile_effect(definition)


def level(value):
    return [FILL | {"level": value}]


def over_ramp(blend):
    return [{"type": "ramp", "size": 4}, FILL | {"level": 50, "blend": blend}]


# Layers, and the brightness that they give four pixels one second in, at an intensity of 25.
MEANINGS = [
    ([{"type": "ramp", "size": 4, "position": 25}], [75, 0, 25, 50]),
    ([{"type": "ramp", "size": {"repeats": 2}, "low": 80, "high": 40}], [80, 60, 80, 60]),
    ([{"type": "ramp", "size": {"percent": 50, "plus": 3}}], [0, 20, 40, 60]),
    ([{"type": "stripes", "size": 4}], [100, 100, 0, 0]),
    ([{"type": "stripes", "size": 4, "width": 25, "position": 50}], [0, 0, 100, 0]),
    ([{"type": "hills", "behind": 1, "ahead": 4, "floor": 30}], [100, 74, 48, 30]),
    ([{"type": "spot", "position": 100, "behind": 2}], [0, 0, 49, 100]),
    ([{"type": "front", "position": 50}], [100, 100, 0, 0]),
    (over_ramp("replace"), [50] * 4),
    (over_ramp("add"), [50, 75, 100, 100]),
    (over_ramp("multiply"), [0, 12.5, 25, 37.5]),
    (over_ramp("mask"), [0, 25, 50, 50]),
    (over_ramp("lighten"), [50, 50, 50, 75]),
    (level({"follow": "intensity", "from": 100, "to": 20}), [80] * 4),
    (level({"follow": "speed"}), [50] * 4),
    (level({"follow": "saw", "period": 5, "offset": 10}), [30] * 4),
    (level({"follow": "swing", "period": 2}), [100] * 4),
    (level({"follow": "square", "period": 4, "duty": 30, "to": 70}), [70] * 4),
    (level({"follow": "square", "period": 4, "duty": 20, "from": 10}), [10] * 4),
    (level({"follow": "pulse", "period": 4, "at": 30, "width": 20}), [75] * 4),
    (level({"follow": "elapsed"}), [10] * 4),
    (level({"follow": "short", "pixels": 4, "to": 60}), [60] * 4),
    (level({"follow": "short", "pixels": 3, "from": 40}), [40] * 4),
    (level({"sum": [70, {"min": [20, 90]}]}), [90] * 4),
    (level({"sum": [70, {"max": [20, 90]}]}), [100] * 4),
    ([{"type": "front", "position": 50, "paints": "highlight"}, *level(30)], [100, 100, 30, 30]),
]


async def test_layers_and_values_mean_what_the_manual_says():
    definitions = {
        str(number): effect(*layers, palette=WHITE, duration=10)
        for number, (layers, _) in enumerate(MEANINGS)
    }
    shown = await frames_of([Take(name, "RGB", 4, [1000], 25) for name in definitions], definitions)
    for (layers, expected), frames in zip(MEANINGS, shown, strict=True):
        assert np.sqrt(frames[0])[:, 1] * 100 == pytest.approx(expected, abs=3), layers


async def test_nothing_jumps_when_the_clock_wraps():
    moving = {"position": {"follow": "saw", "period": 3.3}, "size": 30, "behind": 15, "ahead": 15}
    layers = [{"type": "hills"} | moving, {"type": "noise", "period": 3.3, "drift": -1.7}]
    layers.append({"type": "sparkle", "period": 3.3, "chance": 100})
    definitions = {layer["type"]: effect(layer, palette=WHITE) for layer in layers}
    takes = [Take(name, "RGB", 60, [2**24 - 1, 2**24, 2**24 + 500]) for name in definitions]
    for before, after, later in np.array(await frames_of(takes, definitions)):
        assert np.abs(after - before).max() < 0.01
        assert np.abs(later - before).max() > 0.1
