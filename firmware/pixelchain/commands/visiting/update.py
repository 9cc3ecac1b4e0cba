"""The commands that install new firmware in the spare slot."""

from pixelchain.network import auth
from pixelchain.system import checks, storage
from pixelchain.system.health import problems
from pixelchain.system.visiting import slots, texts

ON_DEMAND = True
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.device import Device
    from pixelchain.hints import Json


def begin(device: Device, _: Json) -> Json:
    try:
        slots.begin(device.boot.record)
    except OSError as error:
        raise storage.refusal(error)
    return {}


def write(device: Device, message: Json) -> Json:
    offset = checks.integer("offset", message.get("offset"), 0, slots.MAX_FILE_BYTES)
    try:
        slots.append(device.boot.record, message.get("file"), offset, message["attachment"])
    except OSError as error:
        raise storage.refusal(error)
    return {}


def finish(device: Device, message: Json) -> Json:
    signature = texts.hex_bytes("signature", message.get("signature"), 32)
    try:
        digest = slots.digest_of(device.boot.record, "manifest")
        if not auth.equal(auth.Hmac(device.key).digest(b"pixelchain manifest", digest), signature):
            raise slots.rejected("the manifest was not signed with this device's key")
        record = slots.verify(device.boot.record)
        # The new version must start at least as many chains as this one.
        record["not_started"] = list(problems.values()).count("not_started")
        device.boot.store(record)
    except OSError as error:
        raise storage.refusal(error)
    device.boot.record = record
    device.restart_soon()
    return {}
