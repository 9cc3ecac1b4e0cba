"""What a device tells about itself, gathered from the files that define it."""

from .configuration import Chain, Room, Segment
from .description import Chip, Description
from .looks import Look
from .snapshot import Snapshot
from .state import Health, LightState, Problem
from .status import Power, Status, StreamNote

__all__ = [
    "Chain",
    "Chip",
    "Description",
    "Health",
    "LightState",
    "Look",
    "Power",
    "Problem",
    "Room",
    "Segment",
    "Snapshot",
    "Status",
    "StreamNote",
]
