"""The command that changes a light."""

from pixelchain.lights.commanding import Draft
from pixelchain.lights.look import FIELDS, check_changes
from pixelchain.render.fade import MAX_TRANSITION_MS
from pixelchain.system import checks, jobs
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Changes, Json
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation

_OPTIONS = (
    "transition_ms",
    "keep_segments",
    "keep_fades",
    "lit_only",
    "parts",
    "flash",
    "nearest",
    "spare",
)
_OF_ANY_LIGHT = FIELDS + ("light", "preset", "direction", "joined")
_OF_A_PART = _OF_ANY_LIGHT + ("across", "exact", "own_tuning")


def transition_of(message: Json, chain: Chain | None) -> int | None:
    if "transition_ms" not in message:
        return chain.config.get("transition_ms") if chain else None
    return checks.integer("transition_ms", message["transition_ms"], 0, MAX_TRANSITION_MS)


def spared_of(installation: Installation, message: Json) -> list[Light]:
    return [installation.find(each)[1] for each in checks.items("spare", message.get("spare", []))]


def _changes_of(step: Json, emitters: str) -> Changes:
    changes = check_changes(step, emitters)
    if "preset" in step:  # `choosing` has filled in what it holds.
        changes["preset"], changes["lent"] = step["preset"], True
    if "across" in step:
        changes["across"] = checks.flag(step, "across")
    return changes


def set_light(installation: Installation, message: Json) -> Json:
    checks.command(message, *(_OPTIONS + _OF_ANY_LIGHT))
    chain, light = installation.find(message.get("light"))
    chooses = checks.flag(message, "nearest") or "preset" in message
    for part in checks.items("parts", message.get("parts", [])):
        exact = checks.flag(checks.record("part", part), "exact")
        checks.record("part", part, _OF_A_PART if exact else _OF_A_PART[:-1])
        if installation.find(part.get("light"))[0] is not chain:
            raise checks.invalid("parts", "lights of the same chain")
        chooses = chooses or ("preset" in part and not exact)
    spared = spared_of(installation, message)
    if chooses:
        visit(jobs.CHOOSING, chain, message)
    changes, transition_ms = _changes_of(message, chain.emitters), transition_of(message, chain)
    alone, keep_fades = checks.flag(message, "keep_segments"), checks.flag(message, "keep_fades")
    if "flash" in message:
        return visit(jobs.SHOWS, installation, message)
    draft, index = Draft(chain, spared), chain.lights.index(light)
    lit_only = checks.flag(message, "lit_only")
    if index or alone:
        draft.set_alone(index, changes)
    elif changes and (lit_only or spared):
        draft.set_lit(changes, False)
    elif changes:
        draft.set_all(changes)
    for part in message.get("parts", ()):
        index = chain.lights.index(installation.find(part["light"])[1])
        if part.get("exact"):
            visit(jobs.WHOLE_LOOKS, draft, index, part)
        else:
            draft.set_alone(index, _changes_of(part, chain.emitters))
    return {"changes": installation.change(draft, transition_ms, keep_fades)}
