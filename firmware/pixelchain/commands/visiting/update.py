"""The commands that install new firmware in the spare slot."""

from pixelchain.network import auth
from pixelchain.system import checks
from pixelchain.system.health import problems
from pixelchain.system.paging import STAYS
from pixelchain.system.visiting import files, slots, texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.system.identity import Identity
    from pixelchain.system.supervisor import Supervisor

LIFE = STAYS


def _finish(supervisor: Supervisor, key: bytes, signature: bytes) -> None:
    boot = supervisor.boot
    digest = slots.digest_of(boot.record, "manifest")
    if not auth.equal(auth.Hmac(key).digest(b"pixelchain manifest", digest), signature):
        raise slots.rejected("the manifest was not signed with this device's key")
    record = slots.verify(boot.record)
    # The new version must start at least as many chains as this one.
    record["not_started"] = list(problems.values()).count("not_started")
    boot.store(record)
    boot.record = record
    supervisor.restart_soon("update")


def run(supervisor: Supervisor, identity: Identity, message: Json) -> Json:
    kind, record = message["type"], supervisor.boot.record
    try:
        if kind == "update_begin":
            checks.command(message)
            slots.begin(record)
        elif kind == "update_write":
            checks.command(message, "file", "offset")
            offset = checks.integer("offset", message.get("offset"), 0, slots.MAX_FILE_BYTES)
            slots.append(record, message.get("file"), offset, message["attachment"])
        else:
            checks.command(message, "signature")
            signature = texts.hex_bytes("signature", message.get("signature"), 32)
            _finish(supervisor, identity.key, signature)
    except OSError as error:
        raise files.refusal(error)
    return {}
