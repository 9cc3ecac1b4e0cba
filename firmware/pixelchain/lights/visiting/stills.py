"""Frames are drawn while a job works, so it reads a moving effect from a copy that stands still."""

from pixelchain.lights.effect_source import Effect
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.chain import Chain
    from pixelchain.render.sources import Source


def stills_of(chain: Chain) -> list[Source | None]:
    """One for each light. Draw them all for one moment, just after they were made."""
    made: dict[Source | None, Source | None] = {}
    for light in chain.lights:
        source = light.source
        if isinstance(source, Effect) and source not in made:
            made[source] = still = Effect(
                source.span, light.look, source.program, source.stops, False
            )
            still.carry_on(source)
            give_way()
    return [made.get(light.source, light.source) for light in chain.lights]
