"""Starts the chains at power-on, and changes them from one configuration to the next."""

import gc
import sys

from micropython import const

from pixelchain.config.visiting import first_states, probe
from pixelchain.config.visiting.assembly import assemble
from pixelchain.config.visiting.board import Board
from pixelchain.config.visiting.checking import check_config
from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.leds.outputs import Output
from pixelchain.lights import state_file
from pixelchain.lights.visiting import patterns
from pixelchain.render.lightness import blank_frame
from pixelchain.system import memory, storage
from pixelchain.system.errors import Refused, no_memory
from pixelchain.system.health import problems

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Controller

_FILE = "config.json"
# Left free for messages, and for the modules that load on demand.
_RESERVE_BYTES = const(6000)


def _stored_config(stored: Json) -> Json:
    return check_config(stored, False)


def power_on(controller: Controller, blank: bool) -> None:
    """Start each stored chain that can run, and send its first frame. In safe mode, only blank."""
    controller.config = storage.load(_FILE, _stored_config) or check_config({"chains": []})
    controller.patterns = patterns.read_index()
    known = state_file.stored_states()
    configs: list[Json] = []
    for config in controller.config["chains"]:
        try:
            Board().plan(configs + [config])
            configs.append(config)
        except Refused as refusal:
            _not_started(config, refusal)
    for config, by_spi in zip(configs, Board().plan(configs)):
        memory.release()
        try:
            if not controller.safe_mode:
                chain = assemble(controller, config, by_spi, None)
                first_states.start(chain, known, True)
                controller.open_outputs([chain])
                controller.chains.append(chain)
            elif blank:
                output = Output(config, 1 if by_spi else None)
                output.write(make_encoder(config).wire)
                output.close()
        except Exception as error:
            _not_started(config, error)
    _start(controller)


def _not_started(config: Json, error: Exception) -> None:
    sys.print_exception(error)
    problems[config["id"]] = "not_started"


def configure(controller: Controller, given: Json) -> None:
    """Change to a new configuration, or raise Refused and keep the old one running."""
    config = check_config(given)
    for chain in controller.chains:
        if chain.strip.probed_pixels:
            probe.end_marks(controller, chain)
    memory.release()
    plan = Board().plan(config["chains"])
    chains = [] if controller.safe_mode else _prepare(controller, config, plan)
    storage.save(_FILE, config)
    _switch_outputs(controller, chains)
    for chain, chain_config in zip(chains, config["chains"]):
        chain.config = chain.lights[0].config = chain_config
    for chain in controller.chains:
        if chain not in chains:
            chain.strip.output = None  # The renderer may still hold it for this round.
    old_ids = [chain_config["id"] for chain_config in controller.config["chains"]]
    controller.config, controller.chains = config, chains
    _start(controller)
    controller.save_timer.changed()
    for chain_id in old_ids:
        problems.pop(chain_id, None)
        if all(chain_config["id"] != chain_id for chain_config in config["chains"]):
            state_file.forget_picture(chain_id)


def _prepare(controller: Controller, config: Json, plan: list[bool]) -> list[Chain]:
    """Allocate all that the new chains need."""
    leaving = {chain.config["id"]: chain for chain in controller.chains}
    known = state_file.states(controller)
    chains = []
    free_before = _free_bytes()
    try:
        for new, by_spi in zip(config["chains"], plan):
            chain = old = leaving.get(new["id"])
            # A change of name alone does not disturb a fade or an effect.
            if (
                not chain
                or chain.strip.by_spi != by_spi
                or dict(chain.config, name=new["name"]) != new
            ):
                chain = assemble(controller, new, by_spi, old)
                first_states.start(chain, known, False)
                if old and old.origin is chain.origin and old.strip.by_spi == by_spi:
                    chain.strip.output = old.strip.output
            if old and old.origin is chain.origin:
                del leaving[new["id"]]
            chains.append(chain)
        returning = sum([2 * len(c.origin) + len(c.strip.encoder.wire) for c in leaving.values()])
        if _free_bytes() + returning < min(free_before - 1024, _RESERVE_BYTES):
            raise MemoryError
    except MemoryError:
        chains.clear()
        chain = None
        _fit_frame(controller)
        raise no_memory()
    return chains


def _free_bytes() -> int:
    memory.release()
    gc.collect()
    return gc.mem_free()


def _switch_outputs(controller: Controller, chains: list[Chain]) -> None:
    kept = [chain.strip.output for chain in chains if chain.strip.output]
    leaving = [chain for chain in controller.chains if chain.strip.output not in kept]
    arriving = [chain for chain in chains if not chain.strip.output]
    for chain in leaving:
        chain.strip.close()
    try:
        controller.open_outputs(arriving)
    except (OSError, ValueError, MemoryError) as error:
        for chain in arriving:
            chain.strip.close()
        controller.open_outputs(leaving)
        _start(controller)
        storage.save(_FILE, controller.config)
        raise Refused("output_failed", "The output did not start: {reason}", reason=str(error))


def _fit_frame(controller: Controller) -> None:
    size = max([len(chain.origin) for chain in controller.chains] + [0])
    if size < len(controller.renderer.frame):
        try:
            controller.renderer.frame = blank_frame(size)
        except MemoryError:  # The larger frame serves as well.
            return


def _start(controller: Controller) -> None:
    renderer = controller.renderer
    _fit_frame(controller)
    renderer.strips = [chain.strip for chain in controller.chains]
    for chain in controller.chains:
        chain.strip.meter.configure(chain.config)
    renderer.supply.configure(controller.config["supply_ma"], [s.meter for s in renderer.strips])
    for strip in renderer.strips:
        renderer.refresh(strip)
