"""The commands that change the configuration. They only plan: applying the plan is another job."""

from pixelchain.config.visiting import edits
from pixelchain.config.visiting.checking import check_config
from pixelchain.system import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Config, Json
    from pixelchain.lights.installation import Installation


def _edited(config: Config, message: Json) -> Any:
    kind = message["type"]
    if kind == "put_chain":
        checks.command(message, "chain", "supply_ma")
        edited = edits.with_orphans_freed(edits.with_chain(config, message.pop("chain", None)))
        return dict(edited, supply_ma=message.get("supply_ma", config["supply_ma"]))
    if kind == "remove_chain":
        checks.command(message, "chain_id")
        return edits.with_orphans_freed(edits.without_chain(config, message.get("chain_id")))
    if kind == "set_supply":
        checks.command(message, "supply_ma")
        return dict(config, supply_ma=message.get("supply_ma"))
    if kind == "set_relay":
        checks.command(message, "relay")
        return dict(config, relay=message.get("relay"))
    if kind == "set_buttons":
        checks.command(message, "buttons")
        return edits.with_buttons(config, message.get("buttons"))
    checks.command(message, "config")
    given = message.pop("config", None)
    return edits.with_new_chains(given if type(given) is dict else {})


def run(installation: Installation, message: Json) -> Config:
    old = installation.plan["config"]
    config = check_config(_edited(old, message))
    for index, chain in enumerate(config["chains"]):
        if chain in old["chains"]:  # One copy is enough.
            config["chains"][index] = old["chains"][old["chains"].index(chain)]
    return config
