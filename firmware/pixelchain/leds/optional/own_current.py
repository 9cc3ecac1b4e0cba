"""For clocked chains on which each pixel takes the lowest current that holds it."""

from array import array

import micropython
from micropython import const

from pixelchain.leds.encoder import FULL_GAIN, ROUND, TOP_CURRENT, Encoder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Values, ptr8, ptr16, ptr32

# As in leds/kernels.py and the encoder. Viper inlines only its own module's constants.
_PWM_SHIFT = const(23)
_LANES = const(2)
_BALANCE_BITS = const(15)
_HEADER = const(0xE0)
_ROW_BYTES = const(16)
# For each current from 1, a row: that current, and the gains of the three lanes.
_ROWS = array("i", range(4 * TOP_CURRENT))
_PER_CURRENT = array("H", [32768 // max(n, 1) for n in range(TOP_CURRENT + 1)])


@micropython.viper
def gains_by_current(rows: ptr32, per_current: ptr16, layout: ptr32, top: int, gain: int) -> object:
    """Fill the rows up to the current `top`, at which the gain is `gain`."""
    own = 1
    while own <= top:
        row = own * 4 - 4
        rows[row] = own
        lane = 0
        while lane < 3:
            # The lane's gain * top / own, in two halves that each fit.
            whole = ((layout[_LANES + 1 + 2 * lane] * gain) >> _BALANCE_BITS) * top
            lane += 1
            rows[row + lane] = (whole >> 10) * per_current[own] + (
                ((whole & 1023) * per_current[own]) >> 10
            ) >> 5
        own += 1


@micropython.viper
def encode_own_current(
    frame: ptr16,
    wire: ptr8,
    row: ptr32,
    layout: ptr32,
    i: int,
    j: int,
    count: int,
    frame_step: int,
    slope: int,
    bias: int,
) -> int:
    """As `encode`, but each pixel counts by its current. `row` starts as the first.

    A value times `slope`, over 2**24, is the current less one, which is its row's number.
    """
    from_1 = layout[_LANES]
    from_2 = layout[_LANES + 2]
    from_3 = layout[_LANES + 4]
    rows = int(row)
    frame = ptr16(int(frame) + i + i)
    wire = ptr8(int(wire) + j)
    end = int(wire) + count * 4
    total = 0
    changed = 0
    while int(wire) < end:
        peak = frame[0]
        if peak < frame[1]:
            peak = frame[1]
        if peak < frame[2]:
            peak = frame[2]
        row = ptr32((((peak * slope) >> 20) & (31 * _ROW_BYTES)) + rows)
        before = ptr32(int(wire))[0]
        wire[0] = row[0] | _HEADER
        wire[1] = (frame[from_1] * row[1] + bias) >> _PWM_SHIFT
        wire[2] = (frame[from_2] * row[2] + bias) >> _PWM_SHIFT
        wire[3] = (frame[from_3] * row[3] + bias) >> _PWM_SHIFT
        total = (wire[1] + wire[2] + wire[3]) * row[0] + total
        changed = (ptr32(int(wire))[0] ^ before) | changed
        frame = ptr16(int(frame) + frame_step)
        wire = ptr8(int(wire) + 4)
    if changed:
        changed = 1
    return total + total + changed


class OwnCurrentEncoder(Encoder):
    by_pixel = True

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
        if not (step and current):
            self.wire[j] = 0  # The first pixel's header says nothing of the others' here.
            return Encoder.run_ua(self, frame, i, j, count, step, gain, bias, spread, current)
        gains_by_current(_ROWS, _PER_CURRENT, self.layout, current, gain)
        # Rounded up, since too low a current would overflow a byte.
        slope = (current * gain * max(self.gains) // 100 * 256 + FULL_GAIN - 1) // FULL_GAIN
        result = encode_own_current(
            frame, self.wire, _ROWS, self.layout, i, j, count, 2 * step, slope, bias and ROUND
        )
        if result & 1:
            self.changed = True
        return self.steps_ua(result >> 1)
