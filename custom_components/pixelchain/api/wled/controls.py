"""The relay and the buttons."""

import re

from .. import gestures
from ..reading import Json
from .files import Node
from .plan import Plan
from .presets import title_of

_MOST_BUTTONS = 4
_SWITCH = 4
# WLED's type: the kind, and whether it is active while high.
_KINDS = {2: ("button", False), 3: ("button", True), _SWITCH: ("switch", False)}
_OTHER_KINDS = {
    5: "motion sensors",
    6: "touch pads",
    7: "analogue inputs",
    8: "analogue inputs",
    9: "touch pads",
}
# In the order of WLED's `macros`. Our press always toggles, so it has no setting.
_PRESSES = {"short press": None, "long press": "hold", "double press": "double_press"}
# A call that applies a preset: one number, or a step, which may come with a range.
_CALL = re.compile(r"(?:^|&)PL=([^&]*)")
_STEP = re.compile(r"(\d+~\d+)?w?(~-?\d*|r)")


def _level(active_high: bool) -> str:
    return "high" if active_high else "low"


def carry_relay(settings: Node, plan: Plan) -> None:
    relay = settings["hw.relay"]
    for pin in relay["pin"].pins()[:1]:
        what = f"The relay on GPIO {pin}, without which the LEDs may get no power,"
        if not plan.needs("relay", what):
            return
        if objection := plan.objection(pin):
            plan.leave_out(what, objection)
            return
        plan.take_pin(pin, "the relay")
        active_high = not relay["rev"].flag()
        plan.settings["relay"] = {"pin": pin, "active_high": active_high}
        plan.lines.append(f"Relay: GPIO {pin}, {_level(active_high)} for on")
        if relay["odrain"].flag():
            plan.notes.append(
                "The relay's pin was open-drain, and will now be driven to 3.3 V. Check that your "
                "relay takes that, and lets go."
            )


def _is_boot_pin(pin: int, plan: Plan) -> bool:
    return pin == (9 if plan.board and "-C" in plan.board.model else 0)


def _objection(kind: int, pin: int, buttons: list[Json], plan: Plan) -> str | None:
    if kind not in _KINDS:
        return f"PixelChain does not read {_OTHER_KINDS.get(kind, f'type {kind}')}"
    if len(buttons) == _MOST_BUTTONS:
        return f"a controller takes at most {_MOST_BUTTONS}"
    if kind == _SWITCH and _is_boot_pin(pin, plan):
        return "a switch on the BOOT pin could keep the board from starting"
    return plan.objection(pin, reads=True)


def _choice(number: int, presets: Node, plan: Plan) -> Json | str | None:
    """What stands for applying one of WLED's presets, which may only call up others."""
    preset = presets[str(number)].value
    fields = preset if isinstance(preset, dict) else {}
    call = _CALL.search(str(fields.get("win", "")))
    called = call[1] if call else str(fields.get("ps", ""))
    if _STEP.fullmatch(called):
        return gestures.NEXT_PRESET
    if number not in plan.preset_names and re.fullmatch("[0-9]{1,3}", called):
        number = int(called)
    return {"preset": plan.preset_names[number]} if number in plan.preset_names else None


def _carry_presses(button: Json, macros: list[int], presets: Node, plan: Plan) -> None:
    """A short press comes last, since it takes the double press only if that is free."""
    for (press, own), number in reversed(list(zip(_PRESSES.items(), macros, strict=False))):
        if not number:
            continue
        title, gesture = title_of(number, presets[str(number)]), own or "double_press"
        what = f'The {press} of {button["name"]}, "{title}",'
        if (choice := _choice(number, presets, plan)) is None:
            why = "that preset was not carried over" if presets else "give presets.json too"
            plan.leave_out(what, why)
        elif gesture in button:
            plan.leave_out(what, "a short press turns the light on or off")
        elif plan.needs(gestures.FEATURE, what):
            button[gesture], name = choice, gestures.preset_of(choice)
            does = f"chooses {name}" if name else "steps to the next preset"
            plan.lines.append(f"{button['name']}: a {gesture.replace('_', ' ')} {does}")
            plan.unsaved_presets.pop(number, None)
            if not own:
                plan.notes.append(f"The short press of {button['name']} is now a double press.")
            if not name:
                plan.notes.append(
                    f'In place of "{title}", a {gesture.replace("_", " ")} of {button["name"]} '
                    "steps forward through all presets, in the order of their names."
                )
            if gesture == "hold" and _is_boot_pin(button["pin"], plan):
                plan.notes.append(
                    f"{button['name']}, on GPIO {button['pin']}, is the BOOT button too. In the "
                    "first minute after the board starts, a hold of 3 seconds also opens the "
                    "set-up network, and one of 10 seconds is a factory reset."
                )


def carry_buttons(settings: Node, presets: Node, plan: Plan) -> None:
    buttons: list[Json] = []
    for index, given in enumerate(settings["hw.btn.ins"].items()):
        kind, pins = given["type"].number(high=255), given["pin"].pins()
        if kind < 2 or not pins:  # An unused place.
            continue
        pin, name = pins[0], f"Button {index}"  # WLED counts them from 0.
        if not plan.needs("buttons", f"{name}, on GPIO {pin},"):
            continue
        if objection := _objection(kind, pin, buttons, plan):
            plan.leave_out(f"{name}, on GPIO {pin},", objection)
            continue
        plan.take_pin(pin, name.lower(), reads=True)
        our_kind, active_high = _KINDS[kind]
        buttons.append(
            {"name": name, "pin": pin, "kind": our_kind, "active_high": active_high, "light": None}
        )
        plan.lines.append(f"{name}: a {our_kind} on GPIO {pin}, active {_level(active_high)}")
        macros = [macro.number(high=255) for macro in given["macros"].items()]
        if kind != _SWITCH:  # A switch's are for its two positions.
            _carry_presses(buttons[-1], macros, presets, plan)
        if index or any(macros if kind == _SWITCH else macros[:1]):
            plan.notes.append(
                f"{name} now switches every chain. For anything else that it did, use its event "
                "entity in an automation."
            )
        if kind == _SWITCH:
            plan.notes.append(f"{name} now toggles at each flip, whichever way it stands.")
    if buttons:
        plan.settings["buttons"] = buttons
        if not settings["hw.btn.pull"].flag(True):
            plan.notes.append("The buttons' internal pull resistors were off, and will now be on.")
