"""Lights marks on a strip whose length and byte order are not known yet."""

from array import array

from micropython import const

from pixelchain.config.visiting import buses
from pixelchain.config.visiting.encoders import make_encoder
from pixelchain.leds.encoder import FULL_LEVEL
from pixelchain.render.zone import Zone
from pixelchain.system.budgets import PROBE_SHARE_BYTES
from pixelchain.system.errors import no_memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation

_SHOWN_MS = const(300_000)


def _show(installation: Installation, chain: Chain, marks: list[int], byte: int | None) -> None:
    strip, channels = chain.strip, len(chain.emitters)
    plain = chain.config.copy()
    plain.update(
        {"order": chain.emitters, "gains": [100] * channels, "dimming": "uniform", "reverse": False}
    )
    # Long enough to put out the marks of the last call.
    reach = max([mark + 1 for mark in marks] + [chain.probed_pixels, plain["pixels"]])
    plain["pixels"] = reach
    needed_bytes = reach * strip.encoder.pixel_bytes - PROBE_SHARE_BYTES
    if marks and needed_bytes > installation.spare_bytes():
        raise no_memory()
    encoder = make_encoder(plain)
    pixel = array("H", [65535 if byte in (None, channel) else 0 for channel in range(channels)])
    ceiling_ua = installation.renderer.supply.ceiling_ua(strip.meter)
    zone, draw_ua = Zone(0, reach, strip.canvas), ceiling_ua + 1
    zone.level, encoder.cut = FULL_LEVEL // 4, FULL_LEVEL
    while draw_ua > ceiling_ua:
        zone.level //= 2
        draw_ua = sum([encoder.encode(pixel, 0, mark, 1, zone) for mark in marks])

    buses.close_output(installation, chain)
    chain.probed_pixels, chain.probe_left_ms = reach, _SHOWN_MS
    if installation.renderer.relay:
        installation.renderer.relay.power_now()
    # One-wire marks go through RMT, which has no limit on length.
    output = buses.open_output(installation, plain, "spi" if encoder.clocked else "rmt", 0)
    try:
        output.write(encoder.wire)
        strip.meter.record(draw_ua)
    except OSError as error:
        output.clean_up(error)
        raise
    finally:
        buses.release(output, plain)


def run(
    installation: Installation, chain: Chain, marks: list[int] | None, byte: int | None
) -> None:
    """Light one byte of each marked pixel, or all. With no marks, the chain's own light returns."""
    if marks is not None:
        _show(installation, chain, marks, byte)
    elif chain.probed_pixels:
        _show(installation, chain, [], None)
        chain.probed_pixels, plan, strip = 0, installation.plan, chain.strip
        bus = plan["buses"][plan["running"].index(chain.config)]
        strip.output = buses.open_output(installation, chain.config, bus, len(strip.encoder.wire))
        installation.renderer.refresh(strip)
