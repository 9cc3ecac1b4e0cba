"""Gives the lights the sources that they lack. These then fill the gaps that a larger job has left."""

import gc

from pixelchain.lights import showing
from pixelchain.lights.look import after
from pixelchain.lights.visiting.state_file import picture_file
from pixelchain.system import jobs
from pixelchain.system.errors import Refused
from pixelchain.system.paging import visit
from pixelchain.system.visiting import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Changes
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation
    from pixelchain.render.sources import Source


def _restore(installation: Installation, chain: Chain, is_new: bool) -> None:
    """An effect that cannot be had gives way to its colour."""
    made: list[Source | None] = []
    looks = chain.looks()
    restored: dict[int, Changes] = {}
    for index, light in enumerate(chain.lights):
        if is_new or not light.source:
            restored[index] = {}
        if not light.source:
            if light.look.effect and not light.look.across:
                gc.collect()  # So that it lands in the lowest gap, not above the last one's litter.
            try:
                source = light.source = showing.next_source(chain, looks, made, None, installation)
                too_long = source.size_bytes and installation.spare_bytes() < 0
                unfit = too_long or (source.plays_once() and not light.look.on)
            except Refused:
                unfit = True
            if unfit:
                looks[index] = after(light.look, {"effect": None})
                light.source = showing.next_source(chain, looks, made, None, installation)
        made.append(light.source)
    showing.show(chain, looks, made, restored, 0, False)


def run(installation: Installation) -> None:
    renderer = installation.renderer
    for chain in installation.chains:
        name = picture_file(chain.config["id"])
        is_new = chain.strip not in renderer.strips
        if is_new and not chain.picture and (files.exists(name) or files.exists(name + ".bak")):
            visit(jobs.LOADING_PIXELS, installation, chain, None, chain.lights[0].span)
        if is_new or not all([light.source for light in chain.lights]):
            _restore(installation, chain, is_new)
    # Only now, or a new chain would be sent a dark frame while its sources load.
    renderer.strips = [chain.strip for chain in installation.chains]
    for strip in renderer.strips:
        renderer.refresh(strip)
