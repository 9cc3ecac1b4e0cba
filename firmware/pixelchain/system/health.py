"""What is wrong, for clients to show."""

# By subject: a file's name, a chain's id or "board". docs/protocol.md lists the kinds.
problems: dict[str | int, str] = {}
