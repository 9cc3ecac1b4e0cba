"""Finds the step that a playlist is at, and makes its source for one light."""

from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

from pixelchain.effects.visiting.playlist_format import REPEATS, SHUFFLES, step_of, timetable
from pixelchain.leds.colorimetry import linear
from pixelchain.leds.encoder import COLOR, WHITE
from pixelchain.lights import showing
from pixelchain.lights.effect_source import Effect
from pixelchain.lights.look import PICTURE, changed, unknown_effect
from pixelchain.lights.visiting import presets
from pixelchain.render.fade import now_ms
from pixelchain.render.sources import Pixels, Solid
from pixelchain.system import budgets
from pixelchain.system.errors import Refused
from pixelchain.system.paging import STAYS
from pixelchain.system.scheduler import give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Json, Look, Place
    from pixelchain.lights.chain import Chain, Light

LIFE = STAYS
_CLOCK_MASK = const((1 << 30) - 1)
_SOON_MS = const(2000)
_SEED_BITS = const(20)  # Boards that start within the same 17 minutes shuffle alike.


def _shuffled(count: int, seed: int) -> list[int]:
    order, state = list(range(count)), seed % 65_521
    for at in range(1, count):
        state = ((state ^ state >> 5) * 12_345 + 6789) % 65_521
        other = state % (at + 1)
        order[at], order[other] = order[other], order[at]
    return order


def _order(flags: int, count: int, number: int) -> list[int]:
    """Of the round with this number. A round does not begin as the one before it ended."""
    if not flags & SHUFFLES or count < 3:
        return list(range(count))
    order = _shuffled(count, number)
    if order[0] == _shuffled(count, number - 1)[-1]:
        order[0], order[1] = order[1], order[0]
    return order


def _find_turn(player: Any, flags: int, durations: list[int]) -> None:
    now, shared_ms = now_ms(), Effect.clock_offset_ms
    player.repeats = bool(flags & REPEATS)
    if player.offset_ms is None:
        player.offset_ms, player.seed = -now & _CLOCK_MASK, 1 + (now & 0xFFFF)
        if shared_ms is not None and player.repeats:
            player.offset_ms, player.seed = shared_ms, 0
        elif shared_ms is not None:
            player.seed = (now + shared_ms & _CLOCK_MASK) >> _SEED_BITS
    elif ticks_diff(ticks_ms(), now) > 0:  # Steps that are over already are passed over.
        now = ticks_ms()
    time_ms = now + player.offset_ms & _CLOCK_MASK
    if (player.seed or not player.repeats) and time_ms > _CLOCK_MASK - _SOON_MS:
        now, time_ms = ticks_add(now, _CLOCK_MASK - time_ms + 1), 0  # Its start is still to come.
    number, within_ms = divmod(time_ms, sum(durations)) if player.repeats else (0, time_ms)
    order, left_ms = _order(flags, len(durations), player.seed + number), -within_ms
    for at, index in enumerate(order):  # noqa: B007
        left_ms += durations[index]
        if left_ms > 0:
            break
    # All boards begin anew where the clock wraps.
    player.ends = ticks_add(now, max(0, min(left_ms - 1, _CLOCK_MASK - time_ms) + 1))
    # One that cannot be shown leaves its time to the next, or at the very end to the one before.
    earlier = order[:at] if player.repeats else [order[at - 1 - n] for n in range(at)]
    last = not player.repeats and at == len(order) - 1
    player.turn = bytes(order[at:] + earlier), last, time_ms + left_ms


def _fields(chain: Chain, light: Light, look: Look, name: str) -> tuple[Json, bool]:
    """Of a preset, and whether they are those of one of its parts."""
    preset, whole = presets.read(name), look.across or light is chain.lights[0]
    parted = presets.has_parts_for(preset, chain) and not look.joined
    fields = presets.fields_for(preset, chain, light if parted else None)
    if parted and not (whole or fields["on"]):  # Its part was dark, but it is asked for.
        fields = presets.fields_for(preset, chain, None)
    if fields.get("direction") == "auto":
        fields["direction"] = None
    fields["across"] = look.across and fields.get("across", True)
    return dict(fields, preset=name), parted


def _source(installation: Any, chain: Chain, made: list[Any], shown: Look, place: Place) -> Any:
    """Always a new one, since it is about to get a cue."""
    if not shown.effect:
        kind = WHITE if type(shown.color) is int else COLOR
        return Solid(linear(shown.color, chain.emitters, chain.mixer), kind)
    if shown.effect == PICTURE:
        raise unknown_effect(PICTURE)
    for other in made:
        alike = other.cue and other.cue[3].effect == shown.effect
        if alike and isinstance(other, Pixels) and other.span == place:
            return Pixels(other.span, other.pixels, other.tiles)
    return showing.source_for(chain, place, shown, installation.load_pixels, [])


def _step(
    installation: Any, chain: Chain, made: list[Any], look: Look, place: Place, step: Any
) -> tuple[Any, Look, bool]:
    light, parted = chain.lights[len(made)], False
    fields: Json = {"effect": step[1], "brightness": 255, "preset": None}
    if step[0] == "preset":
        fields, parted = _fields(chain, light, look, step[1])
    shown = changed(look, fields)
    if look.across and not shown.across:
        place = light.view or light.span
    source = _source(installation, chain, made, shown, place)
    source.size_bytes += budgets.CUE_BYTES * parted
    if source.size_bytes > max(0, installation.spare_bytes()):
        raise Refused("no_room_for_effect", "No memory for an effect this long")
    return source, shown, parted


def _carry_on(source: Effect, old: Any) -> None:
    """An effect that stays does not jump. One that plays once starts again with each turn."""
    once, cue = source.plays_once(), source.cue
    stays = isinstance(old, Effect) and old.cue and old.cue[3].effect == cue[3].effect
    if stays and (not once or old.cue[0][2] == cue[0][2]):
        source.carry_on(old)
    if once:  # It keeps its own time, and neither its end nor a turn-off ends the playlist.
        source.plays_once = source.fall_in = int  # type: ignore[method-assign, assignment]


def run(
    installation: Any, chain: Chain, made: list[Any], look: Look, place: Place, player: Any
) -> Any:
    """A dark light has no player. It has its colour then, as has one that can show no step."""
    name, light = (look.effect or "").partition(":")[2], chain.lights[len(made)]
    try:
        flags, durations = timetable(name)
    except (OSError, ValueError):
        raise unknown_effect(look.effect)
    if player and not player.turn:
        _find_turn(player, flags, durations)
    source, parted, transition_ms, turn = None, False, 0, player.turn if player else (b"", False)
    for index in turn[0]:
        give_way()
        try:
            step = step_of(name, index)
            source, shown, parted = _step(installation, chain, made, look, place, step)
            transition_ms = step[3]
            break
        except Refused as refusal:
            if refusal.code.startswith("no_room") and light.source and light.source.size_bytes:
                raise  # It is tried again, once the last step has made room.
        except (OSError, ValueError):
            continue
    if not source:
        shown = changed(look, {"effect": None, "brightness": 255, "preset": None})
        source = _source(installation, chain, made, shown, place)
    source.cue = turn, look, place, shown, transition_ms, parted
    source.uses_color, source.share = False, shown.brightness if shown.on or not player else 0
    if isinstance(source, Effect):
        _carry_on(source, light.look.on and light.source)
    return source
