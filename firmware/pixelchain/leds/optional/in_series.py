"""For chips that pass one current through all their emitters, so that the brightest sets the draw."""

import micropython

from pixelchain.leds.encoder import Encoder
from pixelchain.leds.kernels import portion

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values, ptr8, ptr16


@micropython.viper
def sum_channel_peaks(i: int, frame: ptr16, end: int) -> int:
    total = 0
    while i < end:
        peak = frame[i]
        if frame[i + 1] > peak:
            peak = frame[i + 1]
        if frame[i + 2] > peak:
            peak = frame[i + 2]
        total += peak
        i += 3
    return total


@micropython.viper
def sum_byte_peaks(j: int, wire: ptr8, end: int) -> int:
    total = 0
    while j < end:
        peak = wire[j]
        if wire[j + 1] > peak:
            peak = wire[j + 1]
        if wire[j + 2] > peak:
            peak = wire[j + 2]
        total += peak
        j += 3
    return total


class SeriesEncoder(Encoder):
    def sum_quarters(self, frame: Values, i: int, end: int) -> int:
        return portion(sum_channel_peaks(i, frame, end) >> 2, max(self.gains), 100)

    def run_ua(
        self,
        frame: Values,
        i: int,
        j: int,
        count: int,
        step: int,
        gain: int,
        bias: int,
        spread: int,
        current: int,
    ) -> int:
        Encoder.run_ua(self, frame, i, j, count, step, gain, bias, spread, current)
        return self.steps_ua(sum_byte_peaks(j, self.wire, j + 3 * count) * current)
