"""Counts what the counting board's kernel calls would take in a chip's own machine code."""

import statistics
import struct
from collections import defaultdict
from collections.abc import Iterator

from benchmarks.emulators import Buffer, Call, emulate
from benchmarks.native_code import machine_code

_SAMPLES = 2  # Of calls that are alike. The later ones cost the mean.
_MOST_VALUES = 8  # An argument that takes more is a time or an offset, and no loop's count.
_PART = struct.Struct("<ii")


def _parts(report: bytes) -> Iterator[tuple[int, bytes | None]]:
    """Each a number, or a buffer and its address."""
    at = 0
    while at < len(report):
        value, size = _PART.unpack_from(report, at)
        at += _PART.size + max(0, size)
        yield value, None if size < 0 else report[at - size : at]


class KernelCounter:
    def __init__(self, architecture: str) -> None:
        self._architecture = architecture
        self._names: dict[bytes | None, str] = {c: name for name, c in machine_code("x86").items()}
        self._values: dict[tuple[str, int], set[int]] = defaultdict(set)
        self._counts: dict[object, list[int]] = defaultdict(list)

    def instructions(self, report: bytes) -> float:
        (_, code), *parts = _parts(report)
        name, shape = self._names[code], []
        for place, (value, _) in enumerate(parts):
            self._values[name, place].add(value)
            shape.append(value if len(self._values[name, place]) <= _MOST_VALUES else None)
        counts = self._counts[name, *shape]
        if len(counts) < _SAMPLES:
            buffers = {(at, len(data)): data for at, data in parts if data is not None}
            arguments = (
                value if data is None else Buffer(list(buffers).index((value, len(data))))
                for value, data in parts
            )
            call = Call(name, tuple(arguments), tuple(buffers.values()))
            counts.append(emulate(call, self._architecture)[1])
        return statistics.fmean(counts)
