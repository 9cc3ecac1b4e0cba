"""How a definition is refused."""

from pixelchain.system.errors import Refused


def invalid_definition(layer: int, field: str, expected: str) -> Refused:
    """Layers count from 1, and 0 is outside them."""
    error = Refused(
        "invalid_definition", "{field} must be {expected}", field=field, expected=expected
    )
    error.details["layer"] = layer
    if layer:
        error.message = f"Layer {layer}: {error.message}"
    return error
