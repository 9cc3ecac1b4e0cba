"""The part of `describe` that follows from the firmware alone. A board only passes it on."""

import json
from pathlib import Path
from typing import Any

from pixelchain_tools import effects_table
from pixelchain_tools.effects_table import firmware_module

OFFERS_NAME = "offers.json"


def _primaries(chip_id: str, table: Any) -> list[list[float]]:
    return [[value / 1000 for value in xyz] for xyz in table.primaries_of(chip_id)]


def _chip(chip_id: str, table: Any) -> dict[str, object]:
    chip = table.CHIPS[chip_id]
    primaries = _primaries(chip_id, table)
    return {
        "id": chip_id,
        "label": table.LABELS.get(chip_id, chip_id.upper()),
        "clocked": chip.timing_ns is None,
        "emitters": chip.emitters,
        "order": chip.order,
        "pixel_ma": chip.channel_ma * (1 if chip.in_series else len(chip.emitters)),
        "idle_ua": chip.idle_ua,
        "volts": chip.volts,
    } | ({} if primaries == _primaries("", table) else {"primaries": primaries})


def _emitters(emitters: str, root: Path) -> dict[str, object]:
    program, colored = firmware_module("pixelchain.effects.program", root), emitters != "AWC"
    effects = [
        name
        for name, definition in effects_table.built_in_effects(root).items()
        if colored
        or not effects_table.compile_effect(definition, root)[0][program.FLAGS] & program.COLOR_ONLY
    ]
    palettes = effects_table.built_in_palettes(root)
    return {
        "kelvin": firmware_module("pixelchain.leds.colorimetry", root).kelvin_range(emitters),
        "effects": effects,
        "palettes": ["auto", "color", *(n for n in palettes if colored or "whites" in palettes[n])],
    }


def build_offers(root: Path) -> bytes:
    table = firmware_module("pixelchain.leds.visiting.chips", root)
    chips = table.CHIPS
    limits = firmware_module("pixelchain.system.visiting.limits", root)
    offers = {
        "features": firmware_module("pixelchain.commands.visiting.features", root).FEATURES,
        "limits": {
            "chains": limits.MAX_CHAINS,
            "pixels": limits.MAX_PIXELS,
            "segments": limits.MAX_SEGMENTS,
            "clock_hz": limits.MAX_CLOCK_HZ,
        },
        "emitters": {e: _emitters(e, root) for e in sorted({c.emitters for c in chips.values()})},
        "primaries": _primaries("", table),  # Once, since a full board has little room for a reply.
        "chips": [_chip(chip_id, table) for chip_id in sorted(chips)],
    }
    return json.dumps(offers, separators=(",", ":")).encode()
