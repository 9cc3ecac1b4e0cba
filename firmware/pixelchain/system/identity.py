"""Who the board is, and who may have it. provisioning/visiting fills this in."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Ticks

PAIRING_MS = const(600_000)


class Identity:
    id: str
    host_name: str
    key: bytes
    paired: bool
    pairing_left_ms = PAIRING_MS
    # Of someone who asks for a new key. Until it runs out, BOOT's presses are counted for them.
    claim_token = b""
    claim_left_ms = 0
    presses_ms: list[Ticks]

    def tick(self, elapsed_ms: int) -> None:
        self.pairing_left_ms = max(0, self.pairing_left_ms - elapsed_ms)
        self.claim_left_ms = max(0, self.claim_left_ms - elapsed_ms)
