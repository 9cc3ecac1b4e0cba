"""The command that changes a light."""

from pixelchain.lights import commanding
from pixelchain.lights.look import FIELDS, check_changes
from pixelchain.render.fade import MAX_TRANSITION_MS
from pixelchain.system import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Job, Json
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation

_OPTIONS = ("light", "transition_ms", "keep_segments", "keep_fades", "lit_only", "parts", "flash")


def transition_of(message: Json, chain: Chain | None) -> int | None:
    if "transition_ms" not in message:
        return chain.config.get("transition_ms") if chain else None
    return checks.integer("transition_ms", message["transition_ms"], 0, MAX_TRANSITION_MS)


def set_light(installation: Installation, flash: Job, message: Json) -> Json:
    checks.command(message, *(_OPTIONS + FIELDS))
    chain, light = installation.find(message.get("light"))
    changes, transition_ms = check_changes(message, chain.emitters), transition_of(message, chain)
    alone, keep_fades = checks.flag(message, "keep_segments"), checks.flag(message, "keep_fades")
    if "flash" in message:
        reply: Json = flash(message)
        return reply
    states, index = chain.states(), chain.lights.index(light)
    if checks.flag(message, "lit_only") and not (index or alone):
        commanded = commanding.command_lit(chain, states, changes, False)
    else:
        commanded = commanding.command(chain, states, index, changes, alone)
    for part in checks.items("parts", message.get("parts", [])):
        light = installation.find(checks.record("part", part, FIELDS + ("light",)).get("light"))[1]
        if light not in chain.lights:
            raise checks.invalid("parts", "lights of the same chain")
        changes = check_changes(part, chain.emitters)
        commanded.update(
            commanding.command(chain, states, chain.lights.index(light), changes, True)
        )
    return {"changes": installation.change(chain, states, commanded, transition_ms, keep_fades)}
