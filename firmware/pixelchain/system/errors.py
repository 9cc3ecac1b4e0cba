"""The one error that reaches a client."""


class Refused(Exception):
    """A request that cannot be carried out. Nothing was changed."""

    def __init__(self, code: str, template: str, **details: object) -> None:
        self.code = code
        self.details = details
        self.message = template.format(**details)
        super().__init__(self.message)


def no_memory() -> Refused:
    return Refused("no_memory", "The board has too little memory for this")


def unknown_light() -> Refused:
    return Refused("unknown_light", "That chain or segment no longer exists")
