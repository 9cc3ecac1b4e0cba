"""Dims lights up or down until they are told to stop, for a remote and for a button's hold."""

from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

from pixelchain.lights import showing
from pixelchain.lights.commanding import Draft
from pixelchain.render.fade import now_ms
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.system import checks
from pixelchain.system.paging import LINGERS
from pixelchain.system.scheduler import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Changes, Json, Steps
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation

    # A light's chain, the light, the parts that it stands for, and what they were last seen with.
    Target = tuple[Chain, Light, list[Light], list[Any]]

LIFE = LINGERS
_EVERY_MS = const(100)
_STEP = const(8)  # From end to end in about three seconds.


def _brightness(target: Target) -> int:
    """Of the brightest lit part, or 0. In a fade, that is how far it has come."""
    chain, brightest, now = target[0], 0, now_ms()
    for part in target[2]:
        for zone in part.zones if chain.is_lit(part) else ():
            share = zone.source.share or 255  # A playlist's step may be dimmer than its light.
            shown = min(255, zone.lightness_at(now) * 255 // share // LIGHTNESS_STEP)
            # A step of ours or of a playlist is no fade of the light's own brightness.
            cue = zone.source.cue
            step_ms = max(_EVERY_MS, cue[4] if cue else 0)
            fading = zone.dimming and zone.dimming.duration_ms > step_ms
            brightest = max(brightest, 1, shown if fading else part.look.brightness)
    return brightest


def _marks(target: Target) -> list[Any]:
    """Every command leaves a light with a new look or a new overlay."""
    parts = target[2]
    return [part.look for part in parts] + [zone.overlay for part in parts for zone in part.zones]


def _is_left_alone(installation: Installation, target: Target) -> bool:
    chain, light, _, seen = target
    if not (seen and chain in installation.chains and light in chain.lights):
        return False
    return all([new is old or not new for new, old in zip(_marks(target), seen)])


def _show(installation: Installation, target: Target, brightness: int) -> None:
    """Neither clients nor the flash hear of it."""
    chain, light, parts, seen = target
    changes: Changes = {"on": True, "brightness": brightness}
    draft = Draft(chain, [each for each in chain.lights if each not in parts])
    if light is chain.lights[0]:
        draft.set_lit(changes, False)
    else:
        draft.set_alone(chain.lights.index(light), changes)
    sources = installation.sources_for(draft)
    showing.show(chain, draft.looks, sources, draft.commanded, _EVERY_MS, True)
    installation.renderer.refresh(chain.strip)
    seen[:] = _marks(target)


def _finish(installation: Installation, targets: list[Target]) -> None:
    """Clients hear of the brightness once, and not ten times a second."""
    chains = [target[0] for target in targets if target[3]]
    for target in targets:
        target[3].clear()
    installation.dimmed = [target for target in installation.dimmed if target[3]]
    _tell(installation, chains)


def _tell(installation: Installation, chains: list[Chain]) -> None:
    for chain in installation.chains:
        if chain in chains:
            installation.push(installation.changed(chain))


def _ramp(installation: Installation, targets: list[Target], level: int, step: int) -> Steps[None]:
    due = ticks_ms()
    try:
        while targets:
            was_dark = not level
            level = 1 if was_dark else min(255, max(1, level + step))
            for target in targets:
                _show(installation, target, level)
            if was_dark:  # Clients hear at once that it is on.
                _tell(installation, [target[0] for target in targets])
            if level == (255 if step > 0 else 1):
                break
            due = ticks_add(due, _EVERY_MS)
            yield max(1, ticks_diff(due, ticks_ms()))
            _finish(installation, [e for e in targets if not _is_left_alone(installation, e)])
            targets = [target for target in targets if target[3]]
    finally:
        _finish(installation, targets)


def run(installation: Installation, message: Json) -> Json:
    checks.command(message, *"lights direction brightness spare".split())
    ways = "down stop up".split()
    step = (ways.index(checks.choice("direction", message.get("direction"), ways)) - 1) * _STEP
    given = checks.integer("brightness", message.get("brightness", 0), 0, 255)
    spared = [installation.find(e)[1] for e in checks.items("spare", message.get("spare", []))]
    targets: list[Target] = []
    for light_id in checks.items("lights", message.get("lights")):
        chain, light = installation.find(light_id)
        parts = chain.lights if light is chain.lights[0] else [light]
        targets.append((chain, light, [part for part in parts if part not in spared], []))

    named = [part for target in targets for part in target[2]]
    running = [each for each in installation.dimmed if any([part in named for part in each[2]])]
    stopped = [each for each in running if _is_left_alone(installation, each)]
    _finish(installation, running)
    lit = [target for target in targets if _brightness(target)]
    level = given or max([_brightness(target) for target in lit] + [0])
    if step:
        # Dimming the others does not wake a dark light.
        targets = lit if level or step < 0 else targets
        Task(_ramp(installation, targets, level, step))
        installation.dimmed = list(installation.dimmed) + [e for e in targets if e[3]]
    elif given:
        for target in lit:
            _show(installation, target, given)
        _finish(installation, lit)
    return {"brightness": level, "stopped": [target[1].id for target in stopped]}
