"""Makes a draft's sources on a board that cannot hold them beside the old ones."""

from micropython import const

from pixelchain.lights.look import PICTURE
from pixelchain.lights.visiting import room
from pixelchain.system import jobs
from pixelchain.system.paging import visit
from pixelchain.system.scheduler import collect

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container

    from pixelchain.lights.commanding import Draft
    from pixelchain.lights.installation import Installation
    from pixelchain.render.sources import Source

_FEW_EFFECTS = const(4)  # So few are not what is in the way, and they run on if this fails too.
_ALL_BYTES = const(1 << 29)


def run(installation: Installation, draft: Draft, afresh: Container[int]) -> list[Source | None]:
    chain, leaving = draft.chain, []
    for index, light in enumerate(chain.lights):
        look, source = draft.looks[index], light.source
        recolored = source and source.uses_color and look.color != light.look.color
        if light.look.effect and (look[3:5] != light.look[3:5] or recolored or index in afresh):
            leaving.append(light)
    for light in leaving:
        if len(leaving) > _FEW_EFFECTS or (light.source and light.source.size_bytes):
            room.release(chain, light)
    source = None
    wanted = any([look.effect == PICTURE for look in draft.looks])
    room.spare_for(installation, _ALL_BYTES, chain if wanted else None)
    collect()
    try:
        return installation.beside_the_old(draft, afresh)
    except Exception:
        visit(jobs.LIGHTING_UP, installation)
        raise
