"""Moves playlists on. The looks stand still meanwhile, and only the lights' sources change.

A step's source has a `cue`: the turn and the look that it was made for, its place, the look that
it shows, its transition, and whether it is one part of a preset, and so for one light alone.
"""

from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

from pixelchain.lights import showing
from pixelchain.lights.commanding import Draft
from pixelchain.lights.effect_source import Effect
from pixelchain.render.fade import clocks
from pixelchain.render.lightness import LIGHTNESS_STEP
from pixelchain.system import jobs
from pixelchain.system.errors import Refused
from pixelchain.system.paging import visit
from pixelchain.system.scheduler import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Look, Place, Steps, Ticks
    from pixelchain.lights.chain import Chain, Light

_WATCH_MS = const(200)
_DRIFT_MS = const(150)  # A clock that is set by less has only drifted.


class Player:
    """Where one playlist is. All lights of the board that play it share that."""

    offset_ms: int | None = None  # From the board's ticks to the playlist's time, once it runs.
    seed = 0  # Of the shuffle. It is 0 while it goes by the shared clock.
    # A new tuple for each step: the steps to try, whether it is the last, and its end in that time.
    turn: Any = None
    repeats = stale = False
    ends: Ticks

    def follow_clock(self) -> None:
        shared_ms, own_ms = Effect.clock_offset_ms, self.offset_ms
        if self.repeats and shared_ms is not None and own_ms is not None:
            ahead_ms, self.offset_ms = shared_ms - own_ms, shared_ms
            if self.seed or abs(ahead_ms) > _DRIFT_MS:
                self.seed, self.stale = 0, True
            self.ends = self.ends if self.stale else ticks_add(self.ends, -ahead_ms)


class Playlists:
    def __init__(self, installation: Any) -> None:
        self.installation = installation
        self.players: dict[Any, Player] = {}  # By the looks' `effect`.

    def source_of(
        self, chain: Chain, looks: list[Look], made: list[Any], look: Look, place: Place
    ) -> Any:
        effect, light = look.effect, chain.lights[len(made)]
        player, old = self.players.get(effect), light.look.effect == effect and light.source
        if not look.on:
            return old or visit(jobs.STEP, self.installation, chain, made, look, place, None)
        if not player:
            player = self.players[effect] = Player()
            Task(self._play(effect, player))
        begun = any([each.on and each.effect == effect for each in looks[: len(made)]])
        # A join's other boards start one that plays once from its beginning, so this one must too.
        as_join = look.joined and not player.repeats
        if not (begun or self._is_played(effect, as_join)):
            player.offset_ms = player.turn = None
            player.stale = as_join and self._is_played(effect)
        for source in [old] + made:
            cue = source and source.cue
            if cue and cue[0] is player.turn and cue[2] == place:
                alike = cue[1][2:7] == look[2:7] and cue[1][10:] == look[10:]
                if alike and (source is old or not cue[5]):
                    return source
        return visit(jobs.STEP, self.installation, chain, made, look, place, player)

    def _is_played(self, effect: Any, by_join: bool = False) -> bool:
        for chain in self.installation.chains:
            for light in chain.lights:
                if light.zones and _plays(light, effect) and (light.look.joined or not by_join):
                    return True
        return False

    def _play(self, effect: Any, player: Player) -> Steps[None]:
        try:
            yield 0
            while player.turn and self._is_played(effect):
                player.follow_clock()
                left_ms = ticks_diff(player.ends, ticks_ms())
                if player.stale or (left_ms <= 0 and not player.turn[1]):
                    self._move_on(effect, player)
                    left_ms = 0
                elif left_ms <= 0:
                    visit(jobs.STOP, self.installation, effect)
                    return
                yield min(left_ms, _WATCH_MS)
        finally:
            del self.players[effect]

    def _move_on(self, effect: Any, player: Player) -> None:
        """As if it were the time that the step was due, however long it takes to load."""
        due, turn = ticks_ms() if player.stale else player.ends, player.turn
        player.turn, player.stale = None, False
        clocks.append(lambda: due)
        try:
            for chain in self.installation.chains:
                playing = [n for n, light in enumerate(chain.lights) if _plays(light, effect)]
                if playing:
                    self._show(chain, playing, due)
        finally:
            clocks.pop()
        if not player.turn:  # There was no memory just now.
            player.turn, player.ends = turn, ticks_add(ticks_ms(), 5 * _WATCH_MS)

    def _show(self, chain: Chain, playing: list[int], due: Ticks) -> None:
        try:
            sources = self.installation.sources_for(Draft(chain), playing)
        except (Refused, MemoryError):
            return
        transition_ms = 0
        for index in playing:
            light, source = chain.lights[index], sources[index]
            transition_ms = source.cue[4]
            lightness = light.look.brightness * LIGHTNESS_STEP * source.share // 255
            for zone in () if chain.streaming else light.zones:
                if lightness != zone.lightness:
                    fade = zone.dimming  # The light's own fade still ends when it should.
                    left_ms = fade.duration_ms - ticks_diff(due, fade.start_ms) if fade else 0
                    zone.dim(lightness, max(transition_ms, left_ms), due)
        showing.show(chain, chain.looks(), sources, {}, transition_ms, False)
        self.installation.renderer.refresh(chain.strip)


def _plays(light: Light, effect: Any) -> bool:
    return light.look.on and light.look.effect == effect
