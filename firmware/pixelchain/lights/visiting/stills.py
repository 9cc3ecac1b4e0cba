"""Frames are drawn while a job works, so it reads a moving effect from a copy that stands still."""

from pixelchain.lights.effect_source import Effect, effect_on
from pixelchain.lights.look import changed
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.render.sources import Source


def stills_of(chain: Chain, wanted: list[Light]) -> list[Source | None]:
    """A source for each light. Draw those that are wanted for one moment, just after this."""
    made: dict[Source | None, Source | None] = {}
    for light in wanted:
        source = light.source
        if isinstance(source, Effect) and source not in made:
            # The direction may be its chain's. That of a join is in its span already.
            look = source.cue[3] if source.cue else light.look
            look = changed(look, {"direction": source.direction, "joined": False})
            made[source] = still = effect_on(
                source.view or source.span, look, source.program, source.stops, False
            )
            still.carry_on(source)
            give_way()
    return [made.get(light.source, light.source) for light in chain.lights]
