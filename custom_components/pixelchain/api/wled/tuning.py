"""WLED's sliders, `sx` and `ix`, as the speed and the intensity of one of our effects."""

from collections.abc import Callable
from math import log

# The seconds that a round of ours takes at normal speed.
_OUR_ROUND = {
    "blink": 1.024,
    "breathe": 4.096,
    "candy_cane": 3,
    "chase": 1.024,
    "color_loop": 32.768,
    "comet": 4.096,
    "crossing": 4,
    "flow": 8.192,
    "heartbeat": 1.024,
    "marquee": 2,
    "orbit": 4,
    "rainbow": 8.192,
    "scanner": 4.096,
    "starry_night": 4,
    "tricolor": 4,
    "wipe": 8.192,
}


def _band(ix: int) -> int:
    """The pixels of one colour in a chase."""
    return 1 + ix // 16


# The seconds that a round takes in WLED, by the numbers of its effects.
_ROUNDS: dict[tuple[int, ...], Callable[[int, int], float]] = {
    (1, 23, 24, 26): lambda sx, _: 0.05 + 0.02 * (255 - sx),
    (2, 12): lambda sx, _: 65.536 / (10 + sx // 8),
    (3, 4, 6, 10, 11, 36): lambda sx, _: 0.75 + 0.15 * (255 - sx),
    (8, 9): lambda sx, _: 65.536 / (2 + sx // 4),
    (13, 14): lambda sx, ix: (_band(ix) + 2) * (305 - sx) / 1000,
    (28, 29, 30, 33, 41, 46, 47, 110): lambda sx, _: 65.536 / (1 + sx // 4),
    (37,): lambda sx, ix: 2 * _band(ix) * (305 - sx) / 1000,
    (40, 60): lambda sx, _: 0.048 * (96 - 94 * sx / 255),
    (54,): lambda sx, ix: 3 * _band(ix) * (560 - 2 * sx) / 1000,
    (87,): lambda _, __: 0.5,  # Its sparks are brief at any speed.
    (100,): lambda sx, _: 60 / (40 + sx // 8),
}
_INTENSITIES: dict[tuple[int, str], Callable[[int], float]] = {
    (2, "breathe"): lambda _: 70,
    (9, "rainbow"): lambda ix: 50 * 2 ** (ix // 29 - 4),
    (12, "breathe"): lambda _: 100,
    (13, "chase"): lambda ix: ix // 16 * 100 / 6,
    (14, "chase"): lambda ix: ix // 16 * 100 / 6,
    (23, "blink"): lambda _: 0,
    (24, "blink"): lambda _: 0,
    (37, "candy_cane"): lambda ix: (_band(ix) - 2) * 100 / 12,
    (37, "marquee"): lambda ix: ix // 16 * 100 / 15,
    (41, "comet"): lambda ix: 100 - ix / 2.55,  # Its slider is how fast the tail fades.
    (54, "tricolor"): lambda ix: ix // 16 * 100 / 15,
    (84, "tricolor"): lambda ix: ix // 32 * 100 / 15,
    (98, "progress"): lambda ix: min(ix, 200 - ix),
}
_STILL = (83, 84, 85)


def _percent(value: float) -> int:
    return min(max(round(value), 0), 100)


def speed_of(number: int, effect: str, sx: int, ix: int) -> int:
    if effect in ("sunrise", "sunset"):  # The slider counts minutes, and a point of ours is 36 s.
        return _percent(100 - ((sx - 1) % 60 + 1 if sx else 0) * 60 / 36)
    if number in _STILL:
        return 0
    if effect == "stack" and not sx:  # Each block then falls at a random speed.
        return 50
    times_normal = (sx + 16) / 144
    for numbers, seconds in _ROUNDS.items():
        if number in numbers and effect in _OUR_ROUND:
            times_normal = _OUR_ROUND[effect] / seconds(sx, ix)
    return _percent(50 + 50 * log(times_normal, 8))


def intensity_of(number: int, effect: str, ix: int) -> int:
    own = _INTENSITIES.get((number, effect))
    return _percent(own(ix) if own else ix / 2.55)
