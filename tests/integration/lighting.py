"""Chains as version 0.2 stored them, and what an eye makes of a strip."""

import math

from pixelchain_tools.models.emitters import black_body_xy
from pixelchain_tools.models.sweeps import uv_of
from tests.integration.flows import suggested
from tests.rig import until

_SINCE_0_2 = ("dimming", "whites")


async def home_from_0_2(make_home, *chains, release=None):
    """Its chains have never been given a dimming or whites."""
    home = await make_home(*chains, paired=False, release=release)
    config = home.rig.client.snapshot.config
    stored = [
        {name: chain[name] for name in chain if name not in _SINCE_0_2}
        for chain in config["chains"]
    ]
    await home.rig.client.request("put_config", config=config | {"chains": stored})
    await home.pair()
    return home


async def edit(home, basics=None, page=None, **advanced):
    """Go through both pages of the only chain, and change no more than this."""
    result = await home.options("edit_chain", basics or {})
    values = suggested(result["data_schema"]) | (page or {})
    values["advanced"] = {k: v for k, v in (values["advanced"] | advanced).items() if v is not None}
    result = await home.submit(result, values)
    await home.rig.settle()
    return result


async def on_board(home, chain_id=1):
    chains = (await home.rig.client.request("get"))["config"]["chains"]
    return next(chain for chain in chains if chain["id"] == chain_id)


async def white(home, brightness=255, kelvin=2700, name="Desk"):
    """The strip's pixels at this white."""
    light = f"light.{name.lower()}"
    await home.act("light.turn_on", light, color_temp_kelvin=kelvin, brightness=brightness)
    await until(lambda: any(map(any, home.pixels(name))))
    return home.pixels(name)


def off_white(strip, kelvin):
    """How far the strip's light is from a black body's, in u'v'."""
    x, y = black_body_xy(kelvin)
    return math.dist(uv_of(strip.xyz()), uv_of((x, y, 1 - x - y)))
