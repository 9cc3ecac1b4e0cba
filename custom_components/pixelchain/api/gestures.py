"""What a button's double press and hold can be set to. Each is left out by default."""

FEATURE = "button_presets"
GESTURES = ("double_press", "hold")
NEXT_PRESET = "next_preset"


def preset_of(choice: object) -> str | None:
    """The name, if the choice is one preset."""
    name = choice.get("preset") if isinstance(choice, dict) else None
    return name if isinstance(name, str) else None
