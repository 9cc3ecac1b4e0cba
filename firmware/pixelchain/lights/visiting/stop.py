"""Makes the last step of a playlist that does not repeat the lights' own look."""

from pixelchain.lights.commanding import Draft
from pixelchain.lights.effect_source import Effect
from pixelchain.lights.look import FIELDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def run(installation: Any, effect: Any) -> None:
    for chain in installation.chains:
        draft = Draft(chain)
        for index, light in enumerate(chain.lights):
            if light.look.on and light.look.effect == effect:
                shown = light.source.cue[3]
                fields = dict(zip(FIELDS if shown.preset else FIELDS[:4], shown))
                fields.update(across=shown.across, direction=shown.direction)
                fields["joined"] = shown.joined and bool(shown.effect)
                fields["brightness"] = (light.look.brightness * shown.brightness + 127) // 255 or 1
                if shown.preset:
                    fields.update(preset=shown.preset if shown.on else None, lent=True)
                draft.give(index, fields, ())
                draft.commanded[index] = {}  # Nothing is named, so a stream or a flash goes on.
        if draft.commanded:
            sources = installation.sources_for(draft)
            for index in draft.commanded:
                old, new = chain.lights[index].source, sources[index]
                if isinstance(old, Effect) and isinstance(new, Effect):
                    new.carry_on(old)
            installation.push(installation.change(draft, 0, True, sources))
