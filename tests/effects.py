"""Random definitions, made from the description of the format that the studio reads."""

import json

from pixelchain_tools.effects_table import built_in_palettes, compile_effect, firmware_module
from pixelchain_tools.paths import INTEGRATION

FORMAT = json.loads((INTEGRATION / "www" / "effect-format.json").read_text())
Refused = firmware_module("pixelchain.system.errors").Refused


def effect(*layers, **fields):
    return {"version": 1, "layers": list(layers), **fields}


def _number(dice, unit):
    low, high = FORMAT["units"][unit]["min"], FORMAT["units"][unit]["max"]
    small = min(high, max(low, dice.randint(0, 12)))
    return dice.choice((low, high, small, small, round(dice.uniform(low, high), 3)))


def _value(dice, unit, depth):
    if not FORMAT["units"][unit]["follows"] or depth == FORMAT["max_depth"] or dice.random() < 0.6:
        return _number(dice, unit)
    form = dice.choice(("follow",) * 4 + ("max", "min", "sum") + ("percent", "repeats") * 2)
    if form in ("max", "min", "sum"):
        return {form: [_value(dice, unit, depth + 1) for _ in range(dice.randint(2, 4))]}
    if unit == "pixels" and form != "follow":
        more = {"of": {"unit": unit}, "plus": {"unit": unit}} if form == "percent" else {}
        return {form: _value(dice, form, depth + 1)} | _fields(dice, more, depth + 1)
    source = dice.choice(list(FORMAT["sources"]))
    ends = {"from": {"unit": unit}, "to": {"unit": unit}}
    return {"follow": source} | _fields(dice, ends | FORMAT["sources"][source], depth + 1)


def _fields(dice, fields, depth=0):
    def one(field):
        if "options" in field:
            return dice.choice(field["options"])
        return (
            dice.random() < 0.5 if field["unit"] == "flag" else _value(dice, field["unit"], depth)
        )

    return {name: one(field) for name, field in fields.items() if dice.random() < 0.6}


def _color(dice):
    return dice.choice(("#ffffff", f"#{dice.getrandbits(24):06x}", dice.randint(1500, 10000)))


def _layer_fields(kind):
    own, panels = FORMAT["types"][kind], FORMAT["panels"]
    more = panels["placed"] if "position" in own else panels.get(kind, {})
    return own | more | ({} if kind == "burn" else FORMAT["common"])


def any_definition(dice):
    """Each field is in range, but the whole may be too long or too slow."""
    kinds = dice.choices(list(FORMAT["types"]), k=dice.randint(1, FORMAT["max_layers"]))
    layers = [{"type": kind} | _fields(dice, _layer_fields(kind)) for kind in kinds]
    colors = [_color(dice) for _ in range(dice.choice((2, 3, 16)))]
    palette = dice.choice(("color", colors, dice.choice(list(built_in_palettes()))))
    fields = _fields(dice, FORMAT["effect"] | FORMAT["panels"]["effect"])
    fields |= {"color_only": False, "version": 2}
    return effect(*layers, palette=palette, highlight=_color(dice), **fields)


def valid_definitions(dice, count):
    found = []
    while len(found) < count:
        definition = any_definition(dice)
        try:
            compile_effect(definition)
        except Refused:
            continue
        found.append(definition)
    return found
