"""Makes a list of marks the board's: after a command, an edit or a start, and when one runs out."""

from array import array
from time import ticks_diff, ticks_ms

from pixelchain.leds import kernels
from pixelchain.leds.colorimetry import linear
from pixelchain.leds.encoder import COLOR, FULL_LEVEL, HEADER, WHITE, Encoder
from pixelchain.leds.kernels import portion
from pixelchain.leds.power import UNLIMITED_UA
from pixelchain.lights.visiting import room
from pixelchain.lights.visiting.mark_fields import lasting
from pixelchain.lights.visiting.mark_places import pixels_in, runs_of
from pixelchain.lights.visiting.suiting import nearest_color
from pixelchain.render.lightness import LIGHTNESS_STEP, level_of
from pixelchain.render.zone import Zone
from pixelchain.system import budgets, storage
from pixelchain.system.errors import Refused
from pixelchain.system.scheduler import Task, give_way

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from pixelchain.hints import Json, Values
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation
    from pixelchain.render.optional.stickers import Stickers

    Laid = list[tuple[Json, Values]]  # A chain's marks that show, each with its runs.


def _stays(installation: Installation, mark: Json) -> bool:
    """One whose light does not run waits for it."""
    if "deadline_ms" in mark and ticks_diff(mark["deadline_ms"], ticks_ms()) <= 0:
        return False
    try:
        light = installation.find(mark["light"])[1]
    except Refused as refusal:
        return refusal.code != "unknown_light"
    place = light.joined if mark["joined"] else light.view or light.span
    return place is not None and mark["start"] + mark["count"] <= pixels_in(place)


def _laid_on(chain: Chain, marks: list[Json]) -> Laid:
    taken, laid = bytearray(chain.config["pixels"] // 8 + 1), []
    for mark in reversed(marks):
        for light in chain.lights:
            if light.id == mark["light"] and (runs := runs_of(chain, light, mark, taken)):
                laid.append((mark, runs))
    return laid


def _charge(installation: Installation, marks: list[Json], laid: list[Laid], strict: bool) -> None:
    """They come out of the capacity, so that a later edit leaves them their room."""
    needed_bytes = budgets.MARKS_BYTES if marks or installation.marked_bytes else 0
    for mark in marks:
        needed_bytes += budgets.MARK_BYTES + len(mark["name"].encode())
    for of_chain in laid:
        if of_chain:
            needed_bytes += budgets.CHAIN_MARKS_BYTES + sum([2 * len(e[1]) for e in of_chain])
    more_bytes = needed_bytes - installation.marked_bytes
    if strict and more_bytes > 0 and more_bytes > room.spare_for(installation, more_bytes):
        raise Refused("no_room_to_mark", "The board has no memory for another mark")
    installation.marked_bytes = needed_bytes
    installation.capacity_bytes -= more_bytes
    installation.plan["spare_bytes"] -= more_bytes


def _color(chain: Chain, stickers: Stickers, laid: Laid, cut: int | None) -> None:
    """Encode each mark's pixel as the chain would a light of that colour and brightness."""
    own, encoder, zone = chain.strip.encoder, Encoder(), Zone(0, 1, chain.strip.canvas)
    for name, value in own.__dict__.items():
        setattr(encoder, name, value)
    encoder.first_byte = encoder.mirror = stickers.most_ua = stickers.blinking_ua = 0
    encoder.period, encoder.top, encoder.cut = 1, chain.strip.meter.cap, cut
    for sticker, (mark, runs) in zip(stickers.each, laid):
        color, brightness = nearest_color(mark["color"], chain.emitters), mark["brightness"]
        values = array("H", linear(color, chain.emitters, chain.mixer))
        zone.level = level_of(brightness * LIGHTNESS_STEP)
        zone.solid = WHITE if type(color) is int else COLOR
        encoder.wire = bytearray(own.pixel_bytes)
        encoder.encode(values, 0, 0, 1, zone)
        sticker.runs, sticker.pixel, sticker.blinks = runs, bytes(encoder.wire), mark["blink"]
        sticker.seen = array("H", [value * brightness // 255 for value in values])
        leds = sum([runs[k + 1] - runs[k] for k in range(0, len(runs), 3)]) // own.pixel_bytes
        draw_ua = own.steps_ua(leds * stickers.steps_of(sticker.pixel, 0))
        stickers.most_ua += draw_ua
        stickers.blinking_ua += draw_ua * mark["blink"]
        give_way()


def _idle_ua(chain: Chain) -> int:
    strip = chain.strip
    return strip.stickers.idle_ua if strip.stickers else strip.meter.idle_ua


def _stickers_for(chain: Chain, laid: Laid) -> Stickers:
    from pixelchain.render.optional.stickers import Sticker, Stickers

    stickers, encoder = Stickers(), chain.strip.encoder
    stickers.strip, stickers.each = chain.strip, [Sticker() for _ in laid]
    stickers.idle_ua, stickers.weighed_ms, stickers.dark = _idle_ua(chain), None, False
    stickers.in_series = type(encoder).sum_quarters is not Encoder.sum_quarters
    _color(chain, stickers, laid, None)
    return stickers


def _dim_to(chain: Chain, stickers: Stickers, laid: Laid, allowed_ua: int) -> None:
    cut = FULL_LEVEL
    while stickers.most_ua > max(0, allowed_ua):
        cut = portion(cut, max(0, allowed_ua), stickers.most_ua + (stickers.most_ua >> 5))
        _color(chain, stickers, laid, cut)


def _supply_ua(installation: Installation) -> int:
    """What the supply has beyond the idle draw."""
    supply_ma = installation.plan["config"]["supply_ma"]
    idle_ua = sum([_idle_ua(chain) for chain in installation.chains])
    return supply_ma * 1000 - idle_ua if supply_ma else UNLIMITED_UA


def _within_limits(installation: Installation, laid: list[Laid]) -> list[Any]:
    """Each chain's stickers, or None. They take half of a limit at most, and leave the light the rest."""
    chains = installation.chains
    made = [_stickers_for(chain, own) if own else None for chain, own in zip(chains, laid)]
    for chain, stickers, own in zip(chains, made, laid):
        if stickers and (budget_ma := chain.config["budget_ma"]):
            _dim_to(chain, stickers, own, budget_ma * 1000 - stickers.idle_ua >> 1)
    wanted_ua = sum([each.most_ua for each in made if each])
    allowed_ua = max(0, _supply_ua(installation) >> 1)
    for chain, stickers, own in zip(chains, made, laid):
        if stickers and wanted_ua > allowed_ua:
            _dim_to(chain, stickers, own, portion(stickers.most_ua, allowed_ua, wanted_ua))
    return made


def _refresh(installation: Installation, chain: Chain) -> None:
    """A chain that an edit has just made gets its first frame once it has its sources."""
    if chain.strip in installation.renderer.strips:
        installation.renderer.refresh(chain.strip, True)


def _reserve(installation: Installation, draws_ua: list[int]) -> None:
    """Keep so much of the limits from each chain's light, and show that."""
    supply, available_ua = installation.renderer.supply, _supply_ua(installation)
    if available_ua < UNLIMITED_UA:
        available_ua -= sum(draws_ua)
    moved, supply.available_ua = available_ua != supply.available_ua, available_ua
    for chain, draw_ua in zip(installation.chains, draws_ua):
        meter, budget_ma = chain.strip.meter, chain.config["budget_ma"]
        budget_ua = budget_ma * 1000 - _idle_ua(chain) - draw_ua if budget_ma else UNLIMITED_UA
        if moved or budget_ua != meter.budget_ua:
            meter.budget_ua = budget_ua
            _refresh(installation, chain)


def _stick(installation: Installation, chain: Chain, stickers: Any) -> None:
    strip: Any = chain.strip
    encoder = strip.encoder
    if not (stickers or strip.stickers):
        return
    if stickers:
        strip.render = stickers.render
    else:
        strip.meter.record(strip.meter.drawn_ua)
        strip.meter.idle_ua = _idle_ua(chain)
        del strip.render
    if encoder.clocked:  # As on a new wire, or a mark's header would stay.
        end = encoder.first_byte + 4 * chain.config["pixels"]
        kernels.set_headers(encoder.wire, HEADER, end, encoder.first_byte)
    strip.stickers, encoder.changed = stickers, True
    _refresh(installation, chain)


def _keep_time(installation: Installation, made: list[Any]) -> None:
    from pixelchain.lights.optional import mark_timer

    while mark_timer.running:
        mark_timer.running.pop().cancel()
    now, blinks = ticks_ms(), False
    for stickers in made:
        if stickers and stickers.blinking_ua:
            stickers.dark, blinks = mark_timer.blink_ms() >= mark_timer.HALF_MS, True
    ends = [mark["deadline_ms"] for mark in installation.marks if "deadline_ms" in mark]
    if ends or blinks:
        first = min(ends, key=lambda end: ticks_diff(end, now)) if ends else None
        mark_timer.running.append(Task(mark_timer.keep_time(installation, first)))


def run(installation: Installation, wanted: Sequence[Json], strict: bool) -> None:
    """The newest comes last. If `strict`, marks that have no room are refused, and nothing changes."""
    chains = installation.chains
    marks = [mark for mark in wanted if _stays(installation, mark)]
    laid = [_laid_on(chain, marks) for chain in chains]
    _charge(installation, marks, laid, strict)
    made = _within_limits(installation, laid)
    if lasting(marks) != lasting(installation.marks):
        installation.save_timer.changed()
    installation.marks = marks
    if not installation.marked_bytes:  # There has been none, so their code is not loaded.
        return
    _keep_time(installation, made)
    new_ua = [each.most_ua if each else 0 for each in made]
    old_ua = [chain.strip.stickers.most_ua if chain.strip.stickers else 0 for chain in chains]
    # The lights make way before a mark comes, and take its share only once it has gone.
    _reserve(installation, [max(pair) for pair in zip(old_ua, new_ua)])
    storage.let_frames_leave()
    for chain, stickers in zip(chains, made):
        _stick(installation, chain, stickers)
    storage.let_frames_leave()
    _reserve(installation, new_ua)
