"""Changes the running chains to those of a plan. The LEDs hold their light meanwhile."""

import gc

from pixelchain.config.visiting import buses, first_states
from pixelchain.config.visiting.adjusting import adjust, connect_supply
from pixelchain.config.visiting.assembly import assemble
from pixelchain.config.visiting.differences import BUFFERS, PINS, alike, runs_on
from pixelchain.render.sources import TILE
from pixelchain.system import jobs, memory
from pixelchain.system.errors import Refused
from pixelchain.system.health import details, problems
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import ChainConfig, Plan, Values
    from pixelchain.leds.outputs import Bus, Output
    from pixelchain.leds.power import Meter
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation
    from pixelchain.render.sources import Pixels

_WHITES = ("whites", "white_kelvin", "white_warmth", "white_tint")


class _Legacy:
    """What a chain leaves to the one that takes its id."""

    meter: Meter | None = None
    values: Values | None = None
    wire: bytearray | None = None
    table: Values | None = None
    output: Output | None = None
    picture: Pixels | None = None
    lights: list[Light] = []  # Their effects can run on.


def _retire(installation: Installation, chain: Chain, new: Any, bus: Bus | None) -> _Legacy:
    old, strip, legacy = chain.config, chain.strip, _Legacy()
    installation.chains.remove(chain)
    for light in chain.lights:
        installation.dormant[str(light.id)] = light.look
    for segment in new["segments"] if new else ():  # A new one looks as its first pixel did.
        for light in chain.lights[1:]:
            if 0 <= segment["start"] - light.span.first < light.span.length:
                installation.dormant.setdefault(str(segment["id"]), light.look)
    legacy.meter = strip.meter
    if new and strip.output and strip.output.bus == bus and alike(old, new, BUFFERS):
        legacy.values, legacy.wire = strip.canvas.values, strip.encoder.wire
        legacy.output, legacy.picture = strip.output, chain.picture
        if chain.lights[0].view:
            legacy.table = chain.lights[0].view.table
        if alike(old, new, _WHITES):
            legacy.lights = chain.lights[:]
    else:
        same_leds = new and alike(old, new, PINS + ("skip",))
        buses.close_output(installation, chain, new["pixels"] if same_leds else 0)
    _hollow(chain)
    return legacy


def _hollow(chain: Chain) -> None:
    """The collector keeps whatever a stale word on a stack points to, so that must be little."""
    strip, chain.picture = chain.strip, None
    for light in chain.lights:
        light.zones = ()
        if light.view:
            light.view = light.joined = None
    for parts in (chain.lights, strip.zones):
        parts.clear()
    strip.canvas.values, strip.encoder.wire, strip.output = TILE, bytearray(), None


def _clear(installation: Installation, plan: Plan) -> dict[int, _Legacy]:
    """Stop the chains that change, so that the new ones can have their memory and their buses."""
    wanted = {new["id"]: (new, bus) for new, bus in zip(plan["running"], plan["buses"])}
    legacies = {}
    for chain in installation.chains[:]:
        new, bus = wanted.get(chain.config["id"], (None, None))
        output = chain.strip.output
        if new and output and output.bus == bus and runs_on(chain.config, new):
            adjust(chain, new)
        else:
            legacies[chain.config["id"]] = _retire(installation, chain, new, bus)
    return legacies


def _build(
    installation: Installation, config: ChainConfig, legacy: _Legacy, bus: Bus, power_on: bool
) -> None:
    chain = assemble(config, legacy.meter, legacy.values, legacy.wire)
    installation.chains.append(chain)
    try:
        if "shape" in config:
            visit(jobs.SHAPING, chain, legacy.table)
        if memory.outgrown(installation.heap_bytes):  # No gap was large enough for its buffers.
            raise MemoryError
        chain.picture = legacy.picture
        first_states.give_states(installation, chain, power_on)
        for light in chain.lights:
            # A join may have another size now, and its effects find their time again by themselves.
            for old in () if light.look.joined or chain.lights[0].look.joined else legacy.lights:
                if old.id == light.id and (old.span, old.look) == (light.span, light.look):
                    light.source = old.source
        size = len(chain.strip.encoder.wire)
        chain.strip.output = legacy.output or buses.open_output(installation, config, bus, size)
    except Exception:
        installation.chains.pop()
        _hollow(chain)
        raise
    for light in chain.lights:
        installation.dormant.pop(str(light.id), None)


def switch(installation: Installation, plan: Plan, power_on: bool) -> Exception | None:
    """Return the error of a chain that did not start."""
    legacies, failure = _clear(installation, plan), None
    installation.plan = plan
    for subject in [subject for subject in problems if type(subject) is int]:
        del problems[subject]
    details.clear()
    for chain_id, problem in plan["problems"].items():
        problems[chain_id], details[chain_id] = problem["kind"], problem
    running = [chain.config["id"] for chain in installation.chains]
    for config, bus in zip(plan["running"], plan["buses"]):
        if config["id"] not in running:
            gc.collect()
            try:
                _build(installation, config, legacies.pop(config["id"], _Legacy()), bus, power_on)
            except Refused:  # Its shape's file is damaged, which must not block other edits.
                problems[config["id"]] = "not_started"
            except Exception as error:
                problems[config["id"]], failure = "not_started", error
    order = [config["id"] for config in plan["running"]]
    installation.chains.sort(key=lambda chain: order.index(chain.config["id"]))
    connect_supply(installation)
    return failure


def run(installation: Installation, plan: Plan) -> bool:
    """False asks for a restart."""
    old = installation.plan
    failure = switch(installation, plan, False)
    if failure and not isinstance(failure, MemoryError):
        switch(installation, old, False)
        raise Refused("output_failed", "The output did not start: {reason}", reason=str(failure))
    installation.save_timer.changed()
    if failure:  # The gaps in the heap were too small. Only a restart closes them.
        for chain_id in [each for each in problems if each not in plan["problems"]]:
            if problems[chain_id] == "not_started":
                del problems[chain_id]
    return not failure
