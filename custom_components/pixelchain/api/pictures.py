"""Brings a chain's picture back, part by part."""

from collections.abc import Mapping
from typing import Unpack

from .client import Client
from .commands import Fading
from .looks import stamp_of
from .models import Chain


async def put_back(
    client: Client, chain: Chain, pictures: Mapping[int, bytes], **fading: Unpack[Fading]
) -> None:
    """Give each of these parts its pixels of a chain-long picture, unless it has them."""
    pixel_bytes = 2 * len(chain.chip.emitters)
    for picture in set(pictures.values()):
        if client.snapshot.lights[chain.id].picture == stamp_of(picture):
            continue
        # The chain may be longer or shorter by now.
        values = picture.ljust(chain.pixels * pixel_bytes, b"\0")
        parts = [each for each in pictures if pictures[each] == picture]
        for run in _joined([run for each in parts for run in chain.ranges_of(each)]):
            first, end = run.start * pixel_bytes, run.stop * pixel_bytes
            await client.put_picture(chain.id, values[first:end], first // 2, **fading)


def _joined(runs: list[range]) -> list[range]:
    joined: list[range] = []
    for run in sorted(runs, key=lambda run: run.start):
        touches = joined and joined[-1].stop == run.start
        joined.append(range(joined.pop().start, run.stop) if touches else run)
    return joined
