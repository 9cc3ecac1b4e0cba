"""Checks the relay and the buttons, as far as that does not depend on the board."""

from micropython import const

from pixelchain.config.visiting.fields import at_most, check_names, checked_fields, checked_part
from pixelchain.system import checks
from pixelchain.system.errors import unknown_light
from pixelchain.system.visiting import texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import ButtonConfig, Json, RelayConfig

NO_LIGHT = const(0)  # A button's `light`. None stands for every chain.
_MAX_BUTTONS = const(4)
_RELAY = {
    "pin": (None, 0, 63),
    "active_high": (True,),
    "settle_ms": (50, 0, 5000),
    "off_delay_ms": (1000, 0, 600_000),
}
_BUTTON = {"pin": (None, 0, 63), "kind": ("button", ("button", "switch")), "active_high": (False,)}


def check_relay(given: Any, strict: bool) -> RelayConfig:
    relay: Any = checked_fields(checks.record("relay", given, strict and _RELAY), _RELAY)
    checked: RelayConfig = relay
    return checked


def check_buttons(given: Any, light_ids: list[int], strict: bool) -> list[ButtonConfig]:
    def button_fields(given: Json) -> Json:
        gestures = tuple("double_press hold".split())
        known = ("id", "name", "light") + gestures + tuple(_BUTTON)
        checks.record("button", given, strict and known)
        button, light = checked_fields(given, _BUTTON), given.get("light")
        if light is not None and (type(light) is not int or light not in light_ids + [NO_LIGHT]):
            raise unknown_light()
        button["light"] = light
        for gesture in gestures:
            choice = given.get(gesture)
            if type(choice) is dict and list(choice) == ["preset"]:
                button[gesture] = {"preset": texts.name(gesture, choice["preset"])}
            elif choice == "next_preset":
                button[gesture] = choice
            elif strict and choice is not None:  # A stored one may be a later firmware's.
                raise checks.invalid(gesture, "next_preset, or an object that names a preset")
        return button

    at_most("buttons", len(checks.items("buttons", given)), _MAX_BUTTONS)
    buttons = [checked_part("button", button, button_fields) for button in given]
    check_names(buttons)
    return buttons
