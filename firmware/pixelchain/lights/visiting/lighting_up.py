"""Gives the lights the sources that they lack. These then fill the gaps that a larger job has left."""

import gc

from pixelchain.lights import showing
from pixelchain.lights.look import after
from pixelchain.system.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation
    from pixelchain.render.sources import Source


def _restore(chain: Chain, load_pattern: Job) -> None:
    """An effect that cannot be had gives way to its colour."""
    made: list[Source | None] = []
    looks = chain.looks()
    for index, light in enumerate(chain.lights):
        source = light.source
        if not source:
            if index < 2 or made[-1] is not made[0]:
                gc.collect()  # So that it lands in the lowest gap, not above the last one's litter.
            try:
                source = showing.next_source(chain, looks, made, None, load_pattern)
            except Refused:
                pass
            if not source or (source.plays_once() and not light.look.on):
                looks[index] = after(light.look, {"effect": None})
                source = showing.next_source(chain, looks, made, None, load_pattern)
        made.append(source)
    showing.show(chain, looks, made, {n: {} for n in range(len(made))}, 0, False)


def run(installation: Installation) -> None:
    for chain in installation.chains:
        if not chain.lights[0].source:
            _restore(chain, installation.load_pattern)
            for light in chain.lights:
                if installation.spare_bytes() < 0 and light.source and light.source.size_bytes:
                    light.look, light.source = after(light.look, {"effect": None}), None
                    _restore(chain, installation.load_pattern)
    for chain in installation.chains:
        installation.renderer.refresh(chain.strip)
