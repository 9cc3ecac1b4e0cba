"""What is wrong, for clients to show."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json

# By subject: a file's name, a chain's id or "board". docs/developers/protocol.md lists the kinds.
problems: dict[str | int, str] = {}
details: dict[str | int, Json] = {}  # The further fields of some of them.
