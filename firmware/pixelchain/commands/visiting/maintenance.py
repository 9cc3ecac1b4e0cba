"""The commands about the board itself."""

from pixelchain.system import checks, jobs
from pixelchain.system.paging import visit
from pixelchain.system.visiting import credentials, texts
from pixelchain.system.visiting.limits import MAX_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation
    from pixelchain.network.server import Server
    from pixelchain.system.identity import Identity
    from pixelchain.system.supervisor import Supervisor


def _probe(installation: Installation, message: Json) -> None:
    checks.command(message, "chain_id", "marks", "byte")
    chain, marks, byte = installation.find(message.get("chain_id"))[0], None, message.get("byte")
    if "marks" in message:
        marks = checks.items("marks", message["marks"])
        checks.integers("marks", marks, min(len(marks), 16), 0, MAX_PIXELS - 1)
        if byte is not None:
            checks.integer("byte", byte, 0, len(chain.emitters) - 1)
    visit(jobs.PROBE, installation, chain, marks, byte)


def _rotate_key(identity: Identity, server: Server, message: Json) -> None:
    """Both sides work the new key out from the session's, so it never crosses the network."""
    checks.command(message, "nonce")
    nonce = texts.hex_bytes("nonce", message.get("nonce"), 16)
    credentials.store_key(identity, server.sender.seal.hmac.digest(b"K", nonce)[:16])
    for other in server.sessions[:]:
        if other is not server.sender:
            other.connection.abort()


def run(
    installation: Installation,
    supervisor: Supervisor,
    identity: Identity,
    server: Server,
    message: Json,
) -> Json:
    if message["type"] == "probe":
        _probe(installation, message)
    elif message["type"] == "rotate_key":
        _rotate_key(identity, server, message)
    else:
        checks.command(message)
        supervisor.restart_soon("requested")
    return {}
