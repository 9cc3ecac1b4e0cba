"""Wins memory back for what a command is about to make."""

from pixelchain.lights.look import PICTURE
from pixelchain.lights.visiting.tiles import dark_picture
from pixelchain.render.fade import now_ms
from pixelchain.system import jobs
from pixelchain.system.errors import Refused
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.lights.chain import Chain, Light
    from pixelchain.lights.installation import Installation
    from pixelchain.render.sources import Pixels


def no_room_to_paint(spare_bytes: int, emitters: str) -> Refused:
    return Refused(
        "no_room_to_paint",
        "No memory for a picture of this light",
        fits_pixels=max(0, spare_bytes * 7 // (16 * len(emitters))),
    )


def spare_for(installation: Installation, needed_bytes: int, keeping: Chain | None = None) -> int:
    """What is spare. If that is too little, the pictures that nobody shows go to the flash first."""
    others = [chain.picture for chain in installation.chains if chain is not keeping]
    if installation.spare_bytes() < needed_bytes and any([p and p.tiles for p in others]):
        visit(jobs.PUTTING_AWAY, installation, keeping)
    return installation.spare_bytes()


def picture_of(installation: Installation, chain: Chain) -> Pixels:
    """The chain's picture, with its tiles. If it has none, a dark one that is not the chain's yet."""
    if chain.picture and not chain.picture.tiles:
        spare_for(installation, 3 * len(chain.strip.canvas.values), chain)
        try:
            installation.load_pixels(chain, PICTURE, chain.picture.span)
        except Refused:
            if chain.picture:  # Otherwise its file is damaged, and nothing is left to keep.
                raise
    return chain.picture or dark_picture(chain)


def release(chain: Chain, light: Light) -> None:
    """Let go of a light's source. Its pixels stand still on the canvas until it has another."""
    canvas, now = chain.strip.canvas, now_ms()
    for zone in light.zones:
        if zone.lightness_at(now) and not chain.streaming:
            zone.hold(canvas, now, True)
            assert zone.mixing
            zone.source = zone.mixing.origin
        else:
            zone.source = canvas
        zone.mixing = None
        if zone.mask:
            zone.mask = None
    light.source = None
    chain.strip.stale = True
