"""The second dimension of a definition, on the board and in the studio's own drawing of it."""

import json
import subprocess

import numpy as np

from pixelchain_tools.effects_table import built_in_effects
from pixelchain_tools.gallery import Take, frames_of
from pixelchain_tools.paths import FIRMWARE, INTEGRATION
from pixelchain_tools.studio_gallery import compiled
from tests.effects import effect

Y, X = np.mgrid[:6, :12]
RADIUS = np.hypot(X - 5.5, Y - 2.5)
ANGLE = np.arctan2(Y - 2.5, X - 5.5) / (2 * np.pi)
# A ramp's fields, the effect's direction, and how many times it has risen at each pixel.
MEANINGS = [
    ({}, "right", X / 24),
    ({}, "left", (11 - X) / 24),
    ({}, "down", Y / 24),
    ({}, "up", (5 - Y) / 24),
    ({"slant": 150}, "right", (X - 1.5 * Y) / 24),
    ({"slant": -400}, "down", (Y + 4 * X) / 24),
    ({"scatter": True}, "right", X / 24 + Y * Y * 0.618034),
    ({"runs": "across"}, "right", (2 * Y + 0.5) / 24),
    ({"runs": "outward"}, "right", RADIUS / 24),
    (
        {"runs": "outward", "center_along": 0, "center_across": 100},
        "up",
        np.hypot(11 - X, 5 - Y) / 24,
    ),
    ({"runs": "around", "size": 12}, "right", ANGLE),
    ({"runs": "around", "size": 12}, "left", 0.5 - ANGLE),
    ({"runs": "around", "size": 5, "slant": 50}, "right", 2 * ANGLE - RADIUS / 10),
]
DEFINITIONS = {
    str(number): effect(
        {"type": "ramp", "size": 24} | fields, version=2, direction=way, palette=["#ffffff"] * 2
    )
    for number, (fields, way, _) in enumerate(MEANINGS)
}
_DRAW = """
import { readFileSync } from "node:fs";
const drawn = JSON.parse(readFileSync(0)).map(([values, code, time]) => {
  const stops = [0, 1, 2].map((row) => values.slice(row * STOPS, (row + 1) * STOPS));
  return [...new Program(Uint8Array.from(code), 12, 6).draw(stops, { time, intensity: 70 })];
});
console.log(JSON.stringify(drawn));
"""


async def test_layers_lie_as_the_manual_says():
    takes = [Take(name, "RGB", 12, [0], rows=6) for name in DEFINITIONS]
    for (*given, turns), frames in zip(MEANINGS, await frames_of(takes, DEFINITIONS), strict=True):
        levels = np.sqrt(frames[0])[:, 1].reshape(6, 12)
        assert np.abs((levels - turns + 0.5) % 1 - 0.5).max() < 0.015, given


async def test_fire_rises_and_rain_falls():
    takes = [Take(name, "RGB", 16, [*range(0, 4000, 40)], rows=16) for name in ("fire", "rain")]
    for frames, way in zip(await frames_of(takes), (-1, 1), strict=True):
        light = np.array(frames).sum(axis=2).reshape(-1, 16, 16)
        moved = {n: np.abs(np.roll(light[:-1], n, 1) - light[1:]).mean() for n in (-1, 1)}
        assert moved[way] < moved[-way]


def drawn_by_the_studio(given):
    script = (INTEGRATION / "www" / "studio" / "engine.js").read_text() + _DRAW
    command = ["node", "--input-type=module", "--eval", script]
    return json.loads(subprocess.check_output(command, input=json.dumps(given).encode()))


async def test_the_studio_draws_a_panel_as_the_board_does():
    # No ramp then ends exactly on a pixel, where rounding would decide between dark and bright.
    moved = {
        n: d | {"layers": [d["layers"][0] | {"position": 1.3}]} for n, d in DEFINITIONS.items()
    }
    definitions = built_in_effects() | moved
    takes = [Take(n, "RGB", 12, [ms], 70, rows=6) for n in definitions for ms in (1234, 911_111)]
    given = [
        [*map(list, compiled(definitions[take.effect], "RGB", FIRMWARE)), take.times_ms[0]]
        for take in takes
    ]
    drawn = drawn_by_the_studio(given)
    for take, frames, light in zip(takes, await frames_of(takes, definitions), drawn, strict=True):
        difference = np.abs(np.ravel(frames[0]) - np.array(light) / 0xFFFF)
        assert difference.mean() < 0.015, take
