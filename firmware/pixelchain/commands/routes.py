"""Each command's handler and fields. `set` is the exception: it is found without this table."""

from pixelchain.commands.visiting import (
    configuring,
    describing,
    maintenance,
    pixels,
    saved_patterns,
    update,
)
from pixelchain.system.errors import Refused

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from pixelchain.device import Device
    from pixelchain.hints import Json

    Handler = Callable[[Device, Json], Json]


def find(command: object) -> tuple[Handler, str]:
    """Not a table, which would load every handler's module."""
    if command == "describe":
        return describing.describe, ""
    if command == "get":
        return describing.get, ""
    if command == "status":
        return describing.status, ""
    if command == "paint":
        return pixels.paint, "light start count gradient transition_ms"
    if command == "preview":
        return pixels.preview, "light start count"
    if command == "save_pattern":
        return saved_patterns.save_pattern, "light name transition_ms"
    if command == "delete_pattern":
        return saved_patterns.delete_pattern, "name transition_ms"
    if command == "get_pattern":
        return saved_patterns.get_pattern, "name start"
    if command == "put_pattern":
        return saved_patterns.put_pattern, "name emitters pixels"
    if command == "put_chain":
        return configuring.put_chain, "chain supply_ma"
    if command == "remove_chain":
        return configuring.remove_chain, "chain_id"
    if command == "set_supply":
        return configuring.set_supply, "supply_ma"
    if command == "put_config":
        return configuring.put_config, "config"
    if command == "probe":
        return maintenance.probe_chain, "chain_id marks byte"
    if command == "restart":
        return maintenance.restart, ""
    if command == "rotate_key":
        return maintenance.rotate_key, "nonce"
    if command == "update_begin":
        return update.begin, ""
    if command == "update_write":
        return update.write, "file offset"
    if command == "update_finish":
        return update.finish, "signature"
    raise Refused("unknown_command", "This firmware has no such command")
