"""One-wire pulses from a bus that was made for bytes. A pulse is four slots of 300 ns."""

import micropython

from pixelchain.leds.outputs import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ptr8, ptr16, ptr32


@micropython.viper
def spell_pulses(pulses: ptr32, wire: ptr8, nibbles: ptr16, j: int, count: int) -> object:
    """Spell `count` bytes from `j`, each as four. `nibbles` has the two bytes for any four bits."""
    wire = ptr8(int(wire) + j)
    count += int(wire)
    while int(wire) < count:
        pulses[0] = nibbles[wire[0] >> 4] | (nibbles[wire[0] & 15] << 16)
        pulses = ptr32(int(pulses) + 4)
        wire = ptr8(int(wire) + 1)


class SpiPulses(Output):
    """DMA sends them in one transaction, so no late interrupt can stretch one."""

    nibbles: bytes
    pulses: bytearray

    def write(self, wire: bytearray) -> None:
        spell_pulses(self.pulses, wire, self.nibbles, 0, len(wire))
        Output.write(self, self.pulses)
