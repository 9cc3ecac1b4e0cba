"""The running chains: finding their lights, changing them, and their chores."""

from micropython import const

from pixelchain.lights import showing
from pixelchain.lights.commanding import Draft
from pixelchain.lights.effect_source import Effect
from pixelchain.lights.report import report
from pixelchain.lights.save_timer import SaveTimer
from pixelchain.render.renderer import Renderer
from pixelchain.system import budgets, jobs
from pixelchain.system.errors import Refused, unknown_light
from pixelchain.system.health import problems
from pixelchain.system.paging import visit
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container, Sequence
    from typing import Any

    from pixelchain.hints import Json, PatternHeader, Place, Plan, Push
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.render.sources import Source

# A chain counts as limited below the first, and no longer from the second.
_LIMITED_PERCENT = const(95)
_UNLIMITED_PERCENT = const(100)


class Installation:
    plan: Plan = {"spare_bytes": 0}  # type: ignore[typeddict-item]  # Until the first job has run.
    heap_bytes: int  # What Python may take on this board, and
    capacity_bytes: int  # what a configuration may take of that.
    patterns: dict[int, PatternHeader]  # By the slot of their file.
    dormant: (
        Json  # The looks of the lights that are not running, by id. Those from a file are JSON.
    )
    push: Push
    end_probe: Callable[[Chain], None]
    borrowed_bytes: Callable[[], int] = int  # By large messages, beyond their share.
    _claimed_bytes = 0  # By the sources that are being made.
    overlaid_bytes = 0  # By notifications and trials, beyond their share.
    marks: Sequence[Json] = ()  # As visiting/mark_fields.py has them, the newest last.
    marked_bytes = 0  # What those have taken out of the capacity.
    playlists: Any = None  # Of optional/playlists.py, once one has been chosen.
    frames_per_s = 0
    dimmed: Any = ()  # The lights that visiting/dim.py is moving.
    stream_note: Json | None = None  # Why a stream that arrives shows nothing.

    def __init__(self) -> None:
        self.chains: list[Chain] = []
        self.renderer = Renderer()
        self.save_timer = SaveTimer()

    def find(self, light_id: object) -> tuple[Chain, Light]:
        if type(light_id) is int:
            for chain in self.chains:
                for light in chain.lights:
                    if light.id == light_id:
                        return chain, light
            for config in self.plan["config"]["chains"]:
                for place in [config] + config["segments"]:
                    if place["id"] == light_id:
                        if problems.get("board"):
                            raise Refused("safe_mode", "No chain runs in safe mode")
                        raise Refused("not_running", "{name} is not running", name=place["name"])
        raise unknown_light()

    def change(
        self,
        draft: Draft,
        transition_ms: int | None = 0,
        keep_fades: bool = False,
        sources: list[Source | None] | None = None,
    ) -> Json:
        """Show new looks, and return the news for clients."""
        chain, looks, commanded = draft.chain, draft.looks, draft.commanded
        sources = sources or self.sources_for(draft)
        showing.show(chain, looks, sources, commanded, transition_ms, keep_fades)
        for working in (looks, commanded):  # A stale word on a stack would keep all of it.
            working.clear()
        return self.changed(chain)

    def sources_for(self, draft: Draft, afresh: Container[int] = ()) -> list[Source | None]:
        """Make what the looks need. This may fail, so it comes before any change."""
        try:
            return self.beside_the_old(draft, afresh)
        except Refused as refusal:
            if not refusal.code.startswith("no_room"):
                raise
        return visit(jobs.MAKING_ROOM, self, draft, afresh)

    def beside_the_old(self, draft: Draft, afresh: Container[int]) -> list[Source | None]:
        """The new sources, if they fit while those that they replace are still there."""
        chain = draft.chain
        made: list[Source | None] = []
        stops: list[int] = []
        try:
            for light, look in zip(chain.lights, draft.looks):
                give_way()
                was = light.source
                old = None if len(made) in afresh else was
                source = showing.next_source(chain, draft.looks, made, old, self)
                new = not old or look.effect != light.look.effect
                least_bytes, claimed_bytes = -budgets.SWAP_SHARE_BYTES, self._claimed_bytes
                if isinstance(source, Effect):
                    if isinstance(was, Effect) and id(source.stops) not in stops + [id(was.stops)]:
                        self._claimed_bytes += budgets.EFFECT_BYTES
                    stops.append(id(source.stops))
                elif source in made or source is chain.picture:
                    new = False
                if new and source.size_bytes:
                    self._claimed_bytes, least_bytes = self._claimed_bytes + source.size_bytes, 0
                if self._claimed_bytes > claimed_bytes and self.spare_bytes() < least_bytes:
                    raise Refused("no_room_for_effect", "No memory for an effect this long")
                made.append(source)
        finally:
            self._claimed_bytes = 0
        return made

    def load_pixels(self, chain: Chain, effect: str, place: Place) -> Source:
        pixels: Source = visit(jobs.LOADING_PIXELS, self, chain, effect, place)
        return pixels

    def changed(self, chain: Chain) -> Json:
        self.renderer.refresh(chain.strip)
        self.save_timer.changed()
        return report([chain])

    def spare_bytes(self) -> int:
        """What pictures, patterns, long effects, overlays and large messages leave of the capacity."""
        kept: set[Source | None] = set()
        spare_bytes = self.plan["spare_bytes"] - self._claimed_bytes - self.borrowed_bytes()
        for chain in self.chains:
            kept.add(chain.picture)
            for light in chain.lights:
                if isinstance(light.source, Effect):  # A command may give each its own.
                    spare_bytes -= light.source.size_bytes
                else:
                    kept.add(light.source)
        return spare_bytes - self.overlaid_bytes - sum([each.size_bytes for each in kept if each])

    def tick(self, elapsed_ms: int) -> None:
        frames = overlaid_bytes = 0
        for chain in self.chains:
            frames = max(frames, chain.strip.frames_sent)
            self._tend(chain, elapsed_ms)
            for zone in chain.strip.zones:
                if zone.overlay:
                    overlaid_bytes = self.overlaid_bytes
        self.overlaid_bytes = overlaid_bytes
        self.frames_per_s = frames * 1000 // elapsed_ms
        if self.save_timer.due(elapsed_ms):
            self.flush()

    def flush(self) -> None:
        """Save what has changed."""
        if self.save_timer.pending:
            visit(jobs.STATE_FILE, self)

    def _tend(self, chain: Chain, elapsed_ms: int) -> None:
        strip, chain_id, resend_s = chain.strip, chain.config["id"], chain.config["resend_s"]
        strip.meter.settle()
        if resend_s:  # For LEDs that are powered after the board, and so miss the one frame.
            chain.silent_ms = 0 if strip.frames_sent else chain.silent_ms + elapsed_ms
            if chain.silent_ms >= resend_s * 1000 - elapsed_ms:
                strip.encoder.changed = True
        strip.frames_sent = 0
        if chain.probed_pixels:
            chain.probe_left_ms -= elapsed_ms
            if chain.probe_left_ms <= 0:
                self.end_probe(chain)
        if strip.output_failing:
            problems[chain_id] = "output_failing"
        elif problems.get(chain_id) == "output_failing":
            del problems[chain_id]
        threshold = _UNLIMITED_PERCENT if chain.limited else _LIMITED_PERCENT
        if chain.limited != (strip.limit_percent() < threshold):
            chain.limited = not chain.limited
            self.push(report([chain]))
        failed = strip.failed
        if failed:
            strip.failed = ()
        for light in chain.lights:
            if failed and any([zone in failed for zone in light.zones]):
                draft = Draft(chain)
                draft.give(chain.lights.index(light), {"on": False, "effect": None})
                self.push(self.change(draft))
            elif light.source and light.source.moving is None and not light.source.cue:
                visit(jobs.ONE_SHOTS, self, chain, light)
