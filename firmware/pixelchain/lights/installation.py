"""The running chains."""

from pixelchain.config.visiting import probe
from pixelchain.leds.outputs import Output
from pixelchain.lights import commanding, state_file
from pixelchain.lights.save_timer import SaveTimer
from pixelchain.render.renderer import Renderer
from pixelchain.system.errors import unknown_light
from pixelchain.system.health import problems

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.chain import Chain, Light


class Controller:
    config: Json
    patterns: dict[int, Json]

    def __init__(self, safe_mode: bool) -> None:
        self.safe_mode = safe_mode  # No chain runs.
        self.chains: list[Chain] = []
        self.renderer = Renderer()
        self.save_timer = SaveTimer()

    def find(self, light_id: object) -> tuple[Chain, Light]:
        for chain in self.chains:
            for light in chain.lights:
                if type(light_id) is int and light.config["id"] == light_id:
                    return chain, light
        raise unknown_light()

    def free_spi_ids(self) -> list[int]:
        """Take from the front: the board's plan has already counted its buses."""
        taken = [chain.strip.output.spi_id for chain in self.chains if chain.strip.output]
        return [spi_id for spi_id in (1, 2) if spi_id not in taken]

    def open_outputs(self, chains: list[Chain]) -> None:
        free = self.free_spi_ids()
        for chain in chains:
            chain.strip.output = Output(chain.config, free.pop(0) if chain.strip.by_spi else None)

    def tick(self, elapsed_ms: int) -> list[Chain]:
        """Do the chores, and return the chains whose state they changed."""
        changed = []
        for chain in self.chains:
            strip, chain_id = chain.strip, chain.config["id"]
            strip.meter.settle()
            if strip.resend_due(elapsed_ms, chain.config["resend_s"]):
                self.renderer.refresh(strip)
            if strip.probed_pixels:
                strip.probe_left_ms -= elapsed_ms
                if strip.probe_left_ms <= 0:
                    probe.end_marks(self, chain)
            if strip.output_failing:
                problems[chain_id] = "output_failing"
            elif problems.get(chain_id) == "output_failing":
                del problems[chain_id]
            for light in chain.lights:
                if any([zone.failed for zone in light.zones]):
                    commanding.command(chain, light, {"on": False, "effect": None}, 0, True)
                    self.save_timer.changed()
                    changed.append(chain)
        if self.save_timer.due(elapsed_ms):
            self.flush()
        return changed

    def flush(self) -> None:
        if self.save_timer.pending:
            self.save_timer.saved(state_file.save(self))
