"""Runs the benchmarks and prints their figures."""

import argparse
import asyncio
import json
from collections.abc import AsyncIterator, Callable
from dataclasses import asdict

from benchmarks import frame_rates, frames, gaps, home_assistant, light, memory, seam
from benchmarks.figures import Figure

BENCHMARKS: dict[str, Callable[[], AsyncIterator[Figure]]] = {
    "instructions": frames.instructions,
    "bytecode": frames.bytecode,
    "speed": frames.speed,
    "memory": memory.figures,
    "rates": frame_rates.figures,
    "panels": frame_rates.panels,
    "marks": frame_rates.marks,
    "gaps": gaps.figures,
    "seam": seam.figures,
    "calibration": frame_rates.calibration,
    "light": light.figures,
    "latency": home_assistant.latency,
    "controllers": home_assistant.controllers,
}
_TABLES = {"light": light.table}  # These have too many figures for a line each.


async def _run(names: list[str], as_json: bool) -> None:
    results: dict[str, list[object]] = {}
    for name in names:
        if not as_json:
            print(f"\n{name}", flush=True)
            if name in _TABLES:
                async for line in _TABLES[name]():
                    print(f"  {line}", flush=True)
                continue
        async for figure in BENCHMARKS[name]():
            results.setdefault(name, []).append(asdict(figure) | {"met": figure.met})
            if not as_json:
                print(f"  {figure.row()}", flush=True)
    if as_json:
        print(json.dumps(results, indent=2))


parser = argparse.ArgumentParser(prog="script/bench", description=__doc__)
parser.add_argument("names", nargs="*", choices=BENCHMARKS, help="all, if none is named")
parser.add_argument("--json", action="store_true", help="print JSON in place of a table")
options = parser.parse_args()
asyncio.run(_run(options.names or list(BENCHMARKS), options.json))
