"""What this firmware has that the first release lacks. The build puts it into `describe`."""

FEATURES = [
    "claim",
    "layout",
    "notify",
    "parts",
    "room",
    "transition",
    "wipe",
]
