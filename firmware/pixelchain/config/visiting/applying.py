"""Changes the running chains to those of a plan. The LEDs hold their light meanwhile."""

import gc
import sys

from pixelchain.config.visiting import buses, first_states
from pixelchain.config.visiting.assembly import assemble
from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.config.visiting.storing import CONFIG_FILE, forget_removed
from pixelchain.leds.power import UNLIMITED_UA
from pixelchain.lights.visiting import state_file
from pixelchain.render.sources import TILE
from pixelchain.system import memory
from pixelchain.system.errors import Refused
from pixelchain.system.health import details, problems
from pixelchain.system.visiting import files
from pixelchain.system.visiting.recovery import SAFE_MODE_AFTER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import ChainConfig, Plan, Values
    from pixelchain.leds.outputs import Bus, Output
    from pixelchain.leds.power import Meter
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation
    from pixelchain.render.sources import Pixels
    from pixelchain.system.supervisor import Supervisor

_PINS = ("chip", "data_pin", "clock_pin")
_BUS = _PINS + ("pixels", "clock_hz", "end_frame", "skip")


def _alike(a: Any, b: Any, fields: tuple[str, ...]) -> bool:
    return all([a.get(field) == b.get(field) for field in fields])


class _Legacy:
    """What a chain leaves to the one that takes its id."""

    meter: Meter | None = None
    values: Values | None = None
    wire: bytearray | None = None
    output: Output | None = None
    picture: Pixels | None = None


def _retire(installation: Installation, chain: Chain, new: Any, bus: Bus | None) -> _Legacy:
    old, strip, legacy = chain.config, chain.strip, _Legacy()
    installation.chains.remove(chain)
    for light in chain.lights:
        installation.dormant[str(light.id)] = state_file.stored(light.look)
    for segment in new["segments"] if new else ():  # A new one looks as its first pixel did.
        for light in chain.lights[1:]:
            if 0 <= segment["start"] - light.span.first < light.span.length:
                installation.dormant.setdefault(str(segment["id"]), state_file.stored(light.look))
    legacy.meter = strip.meter
    if new and strip.output and strip.output.bus == bus and _alike(old, new, _BUS):
        legacy.values, legacy.wire = strip.canvas.values, strip.encoder.wire
        legacy.output, legacy.picture = strip.output, chain.picture
    else:
        same_leds = new and _alike(old, new, _PINS + ("skip",))
        buses.close_output(installation, chain, new["pixels"] if same_leds else 0)
    _hollow(chain)
    return legacy


def _hollow(chain: Chain) -> None:
    """The collector keeps whatever a stale word on a stack points to, so that must be little."""
    strip, chain.picture = chain.strip, None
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
        # A change of name alone does not disturb a fade or an effect.
        if new and output and output.bus == bus and dict(chain.config, name=new["name"]) == new:
            chain.config = new
        else:
            legacies[chain.config["id"]] = _retire(installation, chain, new, bus)
    return legacies


def _build(
    installation: Installation, config: ChainConfig, legacy: _Legacy, bus: Bus, power_on: bool
) -> None:
    chain = assemble(config, legacy.meter, legacy.values, legacy.wire)
    installation.chains.append(chain)
    try:
        if memory.starved(installation.heap_bytes):  # No gap was large enough for its buffers.
            raise MemoryError
        chain.picture = legacy.picture
        first_states.give_states(installation, chain, power_on)
        size = len(chain.strip.encoder.wire)
        chain.strip.output = legacy.output or buses.open_output(installation, config, bus, size)
    except Exception:
        installation.chains.pop()
        _hollow(chain)
        raise
    for light in chain.lights:
        installation.dormant.pop(str(light.id), None)


def _switch(installation: Installation, plan: Plan, power_on: bool) -> Exception | None:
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
            except Exception as error:
                problems[config["id"]], failure = "not_started", error
    order = [config["id"] for config in plan["running"]]
    installation.chains.sort(key=lambda chain: order.index(chain.config["id"]))
    return failure


def _connect_supply(installation: Installation) -> None:
    renderer, supply_ma = installation.renderer, installation.plan["config"]["supply_ma"]
    supply = renderer.supply
    supply.meters = [chain.strip.meter for chain in installation.chains]
    idle_ua = sum([meter.idle_ua for meter in supply.meters])
    supply.available_ua = supply_ma * 1000 - idle_ua if supply_ma else UNLIMITED_UA
    _follow_relay(installation)


def _follow_relay(installation: Installation) -> None:
    """Its first level is the one that it is to have, so that it never clicks twice."""
    old, config = installation.renderer.relay, installation.plan["config"].get("relay")
    if old and (not config or old.config["pin"] != config["pin"]):
        old.release()
        old = installation.renderer.relay = None
    if config:
        from pixelchain.lights.optional.relay import Relay

        lights = [light for chain in installation.chains for light in chain.lights if light.zones]
        on = old.on if old else any([light.look.on for light in lights])
        installation.renderer.relay = Relay(installation, config, on)


def _blank(installation: Installation) -> None:
    for config, bus in zip(installation.plan["running"], installation.plan["buses"]):
        try:
            wire = make_encoder(config).wire
            output = buses.open_output(installation, config, bus, len(wire))
            output.write(wire)
            buses.release(output, config)
        except Exception as error:
            sys.print_exception(error)


def _edit(installation: Installation, plan: Plan) -> bool:
    old = installation.plan
    for chain in installation.chains:
        if chain.picture_unsaved:  # A chain that changes reads its picture back from the flash.
            installation.flush()
    files.save(CONFIG_FILE, plan["config"])
    failure = _switch(installation, plan, False)
    if failure and not isinstance(failure, MemoryError):
        _switch(installation, old, False)
        _connect_supply(installation)
        files.save(CONFIG_FILE, old["config"])
        raise Refused("output_failed", "The output did not start: {reason}", reason=str(failure))
    forget_removed(installation, old)
    installation.save_timer.changed()
    _connect_supply(installation)
    if failure:  # The gaps in the heap were too small. Only a restart closes them.
        for chain_id in [each for each in problems if each not in plan["problems"]]:
            if problems[chain_id] == "not_started":
                del problems[chain_id]
    return not failure


def run(installation: Installation, supervisor: Supervisor, edited: Plan | None) -> bool:
    """Store and start an edit, or with none, start the stored plan. False asks for a restart."""
    if edited:
        return _edit(installation, edited)
    if not problems.get("board"):
        failure = _switch(installation, installation.plan, not supervisor.keeps_states)
        if failure:
            sys.print_exception(failure)
        _connect_supply(installation)
    elif "relay" in installation.plan["config"]:
        _follow_relay(installation)
    # If safe mode has failed too, even the dark frame may be the cause.
    elif supervisor.failed_boots == SAFE_MODE_AFTER + 1:
        _blank(installation)
    return True
