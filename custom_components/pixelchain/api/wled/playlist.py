"""One of WLED's playlists, as one of ours."""

from collections.abc import Callable, Iterator, Mapping
from itertools import chain, repeat

from .. import playlists
from ..reading import Json
from .files import Node
from .look import LeftOutError

_TICK_MS = 100  # WLED counts in tenths of a second.
_USUAL_TICKS = 100
_MOST_ENTRIES = 100  # WLED plays no more.
_MOST_TICKS = 1 << 32
_BACK = 255  # As an end preset, it returns to the one from before the playlist.


def numbers_in(given: Node) -> list[int]:
    return [each.number(high=255) for each in given["ps"].items()[:_MOST_ENTRIES]]


def _ticks(given: Node, default: int) -> Iterator[int]:
    """A short list's last value holds for the rest."""
    values = [each.number(default, 0, _MOST_TICKS) for each in given.items()[:_MOST_ENTRIES]]
    return chain(values, repeat(values[-1] if values else default))


def _step(preset: str, ticks: int, fade_ticks: int) -> Json:
    duration_ms = min((ticks if ticks > 1 else _USUAL_TICKS) * _TICK_MS, playlists.LONGEST_STEP_MS)
    fade_ms = min(fade_ticks * _TICK_MS, duration_ms, playlists.LONGEST_TRANSITION_MS)
    return {"preset": preset, "duration_ms": duration_ms, "transition_ms": fade_ms}


def read_playlist(
    given: Node, presets: Mapping[int, str], usual_fade: int, title: Callable[[int], str]
) -> tuple[Json, list[str]]:
    """Ours, and what it lacks of WLED's, in words. `presets` are those that were carried over."""
    numbers = numbers_in(given)
    times = _ticks(given["dur"], _USUAL_TICKS), _ticks(given["transition"], usual_fade)
    entries = zip(numbers, *times, strict=False)
    steps = [_step(presets[at], ticks, fade) for at, ticks, fade in entries if at in presets]
    if not steps:
        raise LeftOutError("none of the presets in the list came along")
    losses = []
    if missing := [f'"{title(at)}"' for at in dict.fromkeys(numbers) if at not in presets]:
        losses.append(f"skips {', '.join(missing)}, which did not come along as a preset")
    most = f"since a playlist has at most {playlists.MOST_STEPS} steps"
    if len(steps) > playlists.MOST_STEPS:
        losses.append(f"lacks the last {len(steps) - playlists.MOST_STEPS} of its steps, {most}")
    rounds = given["repeat"].number(low=-65535)  # 0 is for ever, and less is that and shuffled.
    shuffle = rounds < 0 or given["r"].flag()
    if rounds > 0:  # Ours plays once or for ever, so the rounds and the end become steps.
        end = given["end"].number(high=255)
        can_end = end in presets and not shuffle and len(steps) < playlists.MOST_STEPS
        ending = [steps[-1] | {"preset": presets[end]}] if can_end else []
        fitting = max(1, min(rounds, (playlists.MOST_STEPS - len(ending)) // len(steps)))
        if fitting < rounds:
            losses.append(f"plays {fitting} of its {rounds} rounds, {most}")
        if end and not ending:
            wanted = "what was on before" if end == _BACK else f'"{title(end)}"'
            losses.append(f"stays on its last step, where WLED ended with {wanted}")
        steps = steps * fitting + ending
    playlist = {"version": playlists.VERSION, "shuffle": shuffle, "repeat": rounds <= 0}
    return playlist | {"steps": steps[: playlists.MOST_STEPS]}, losses
