"""Where each LED of a chain lies: the user's description, and the table that a board draws by."""

from .descriptions import shape_from
from .shape import MOST_PLACES, MOST_SIDE, BadShapeError, Place, Shape

__all__ = ["FEATURE", "MOST_PLACES", "MOST_SIDE", "BadShapeError", "Place", "Shape", "shape_from"]

FEATURE = "shapes"
