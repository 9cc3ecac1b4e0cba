"""The commands about the board itself."""

from pixelchain.config.visiting import probe
from pixelchain.config.visiting.checking import MAX_PIXELS
from pixelchain.system import checks
from pixelchain.system.visiting import credentials, texts

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json


def probe_chain(device: Device, message: Json) -> Json:
    controller = device.controller
    chain, _ = controller.find(message.get("chain_id"))
    if "marks" not in message:
        probe.end_marks(controller, chain)
        return {}
    marks = checks.items("marks", message["marks"])
    marks = checks.integers("marks", marks, min(len(marks), 16), 0, MAX_PIXELS - 1)
    byte = message.get("byte")
    if byte is not None:
        checks.integer("byte", byte, 0, len(chain.emitters) - 1)
    probe.show_marks(controller, chain, marks, byte)
    return {}


def restart(device: Device, _: Json) -> Json:
    device.restart_soon()
    return {}


def rotate_key(device: Device, message: Json) -> Json:
    """Both sides work the new key out from the session's, so it never crosses the network."""
    nonce, session = texts.hex_bytes("nonce", message.get("nonce"), 16), message["session"]
    credentials.store_key(device, session.seal.hmac.digest(b"K", nonce)[:16])
    for other in device.server.sessions:
        if other is not session:
            other.connection.abort()
    return {}
