"""Lights marks on a strip whose length and byte order are not known yet."""

from array import array

from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.leds.encoder import FULL_LEVEL
from pixelchain.leds.outputs import Output
from pixelchain.leds.visiting.chips import CHIPS

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Controller


def show_marks(controller: Controller, chain: Chain, marks: list[int], byte: int | None) -> None:
    """Light one byte of each marked pixel, or all. The chain's own light pauses meanwhile."""
    strip, chip = chain.strip, CHIPS[chain.config["chip"]]
    channels = len(chip.emitters)
    plain = dict(chain.config, order=chip.emitters, gains=[100] * channels, dither=False)
    # Long enough to put out the marks of the last call.
    reach = max([mark + 1 for mark in marks] + [strip.probed_pixels, chain.config["pixels"]])
    encoder, dot = make_encoder(dict(plain, pixels=reach)), make_encoder(dict(plain, pixels=1))
    pixel = array("H", [65535 if byte in (None, channel) else 0 for channel in range(channels)])
    level, ceiling_ua = FULL_LEVEL // 8, controller.renderer.supply.ceiling_ua(strip.meter)
    while True:
        dot.draw_ua = 0
        dot.encode(pixel, 0, 1, True, level, True)
        if dot.draw_ua * len(marks) <= ceiling_ua:
            break
        level //= 2
    first, size = dot.first_byte, dot.pixel_bytes
    for mark in marks:
        at = first + mark * size
        encoder.wire[at : at + size] = dot.wire[first : first + size]

    strip.close()
    strip.probed_pixels = reach
    strip.probe_left_ms = 300_000
    # One-wire marks go through RMT, which has no limit on length.
    output = Output(
        dict(plain, pixels=reach), None if chip.timing_ns else controller.free_spi_ids()[0]
    )
    try:
        output.write(encoder.wire)
        strip.meter.record(dot.draw_ua * len(marks))
    finally:
        output.close()


def end_marks(controller: Controller, chain: Chain) -> None:
    strip = chain.strip
    if strip.probed_pixels:
        show_marks(controller, chain, [], None)
        strip.probed_pixels = 0
        controller.open_outputs([chain])
        controller.renderer.refresh(strip)
