"""Gives the running chains the settings that need no new start, and sets up the power for all."""

from pixelchain.leds.encoder import FULL_LEVEL
from pixelchain.leds.power import UNLIMITED_UA

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ChainConfig
    from pixelchain.lights.chain import Chain
    from pixelchain.lights.installation import Installation


def adjust(chain: Chain, config: ChainConfig) -> None:
    chain.config, meter, budget_ma = config, chain.strip.meter, config["budget_ma"]
    meter.budget_ua = budget_ma * 1000 - meter.idle_ua if budget_ma else UNLIMITED_UA
    meter.cap = FULL_LEVEL * config.get("max_percent", 100) // 100


def connect_supply(installation: Installation) -> None:
    supply, supply_ma = installation.renderer.supply, installation.plan["config"]["supply_ma"]
    supply.meters = [chain.strip.meter for chain in installation.chains]
    idle_ua = sum([meter.idle_ua for meter in supply.meters])
    supply.available_ua = supply_ma * 1000 - idle_ua if supply_ma else UNLIMITED_UA
    follow_relay(installation)


def follow_relay(installation: Installation) -> None:
    """Its first level is the one that it is to have, so that it never clicks twice."""
    old, config = installation.renderer.relay, installation.plan["config"].get("relay")
    if old and (not config or old.config["pin"] != config["pin"]):
        old.release()
        old = installation.renderer.relay = None
    if config and not (old and old.config == config):  # Its task watches that very object.
        from pixelchain.lights.optional.relay import Relay

        lights = [light for chain in installation.chains for light in chain.lights if light.zones]
        on = (
            old.on
            if old
            else bool(lights and installation.marks) or any([light.look.on for light in lights])
        )
        installation.renderer.relay = Relay(installation, config, on)


def run(installation: Installation) -> None:
    """The plan is the new one already."""
    for chain, config in zip(installation.chains, installation.plan["running"]):
        adjust(chain, config)
    connect_supply(installation)
