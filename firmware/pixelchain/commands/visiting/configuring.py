"""The commands that change the configuration."""

from pixelchain.config.visiting import applying, edits
from pixelchain.system import memory

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json


def _configure(device: Device, config: Json) -> Json:
    memory.release()
    try:
        applying.configure(device.controller, config)
    finally:
        memory.release()
    device.follow_configuration()
    return {"changes": device.snapshot()}


def put_chain(device: Device, message: Json) -> Json:
    config = edits.with_chain(device.controller.config, message.get("chain"))
    config["supply_ma"] = message.get("supply_ma", config["supply_ma"])
    return _configure(device, config)


def remove_chain(device: Device, message: Json) -> Json:
    return _configure(
        device, edits.without_chain(device.controller.config, message.get("chain_id"))
    )


def set_supply(device: Device, message: Json) -> Json:
    return _configure(device, dict(device.controller.config, supply_ma=message.get("supply_ma")))


def put_config(device: Device, message: Json) -> Json:
    config = message.get("config")
    return _configure(device, config if type(config) is dict else {})
