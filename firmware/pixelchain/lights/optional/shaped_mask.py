"""A wipe's mask on a light that has a shape. Its fronts move along the light."""

# mypy: warn-no-return=False

from array import array

import micropython
from micropython import const

from pixelchain.lights.optional.wipe_mask import MOST_FRONTS, Mask
from pixelchain.render.sources import TILE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks, ptr8, ptr16, ptr32
    from pixelchain.render.optional.view import View

# Viper inlines only its own module's constants.
_DONE = const(1 << 15)
_ALONG = const(3)
_FRONTS = array("i", range(3 * MOST_FRONTS))  # Each has its edge, its way, and what it leaves.


@micropython.viper
def darken_places(
    value: ptr16,
    place: ptr8,
    first: int,
    count: int,
    stride: int,
    axes: ptr32,
    before: int,
    fronts: ptr32,
    words: int,
) -> object:
    place = ptr8(int(place) + first + first)
    while count:
        at = place[0] * int(axes[_ALONG + 1]) + place[1] * int(axes[_ALONG + 2]) + int(axes[_ALONG])
        lit = before
        word = 0
        while word < words:
            passed = int(fronts[word]) - ((at & 0x7FFF) << 15)
            passed = 0 if passed < 0 else _DONE if passed > _DONE else passed
            if int(fronts[word + 1]):
                passed = _DONE - passed
            lit += ((int(fronts[word + 2]) - lit) * (passed >> 1)) >> 14
            word += 3
        word = stride
        while word:
            value[0] = (value[0] * lit) >> 15
            value = ptr16(int(value) + 2)
            word -= 1
        place = ptr8(int(place) + 2)
        count -= 1


class ShapedMask(Mask):
    view: View

    def darken(self, start: int, count: int, stride: int, now: Ticks) -> None:
        view, words = self.view, 0
        for front, reverse in self._fronts:
            progress = front.progress(now)
            _FRONTS[words] = (_DONE - progress if reverse else progress) * self._count
            _FRONTS[words + 1], _FRONTS[words + 2] = reverse, front.origin
            words += 3
        first = view.entry_of(start)
        darken_places(
            TILE, view.table, first, count, stride, view.axes, self.origin, _FRONTS, words
        )
