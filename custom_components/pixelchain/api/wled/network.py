"""WLED's fixed address."""

from ..fixed_address import FEATURE, SETTING, BadAddressError, FixedAddress
from .files import Node
from .plan import Plan


def _dotted(numbers: Node, default: str = "0.0.0.0") -> str:
    return ".".join(str(each.number(high=255)) for each in numbers.items()) or default


def carry_address(settings: Node, plan: Plan) -> None:
    """WLED has one for each Wi-Fi network that it knows, and tries the first of those first."""
    for index, network in enumerate(settings["nw.ins"].items()):
        address, gateway = _dotted(network["ip"]), _dotted(network["gw"])
        what = f"The fixed IP address {address}"
        if address == "0.0.0.0":
            continue
        if gateway == "0.0.0.0":
            plan.leave_out(what, "it has no gateway, so WLED did not use it either")
        elif index:
            plan.leave_out(what, "it is for a second Wi-Fi network, and a controller knows one")
        elif plan.needs(FEATURE, what):
            try:
                fixed = FixedAddress.parse(
                    address, _dotted(network["sn"], "255.255.255.0"), gateway
                )
            except BadAddressError as error:
                plan.leave_out(what, str(error))
                continue
            plan.settings[SETTING] = fixed.to_json()
            plan.lines.append(f"Fixed address: {address}, mask {fixed.mask}, gateway {gateway}")
            if plan.board is None:  # The preview for a board has a warning of its own.
                plan.notes.append(
                    f"The controller will move to {address}. If the WLED board is another one, "
                    "turn it off first: two devices cannot share an address."
                )
