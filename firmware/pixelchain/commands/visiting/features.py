"""What this firmware has that the first release lacks. The build puts it into `describe`."""

FEATURES = [
    "buttons",
    "claim",
    "layout",
    "notify",
    "parts",
    "relay",
    "room",
    "streams",
    "transition",
    "uart",
    "wipe",
    "effects",
    "clock",
    "light",
    "look",
    "check_config",
    "pages",
    "also",
    "fixed_address",
    "stream_timeout",
]
