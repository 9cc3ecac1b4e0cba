"""What becomes of the presets that WLED's buttons apply."""

import pytest

from custom_components.pixelchain.api.wled.controls import carry_buttons
from custom_components.pixelchain.api.wled.files import Node
from custom_components.pixelchain.api.wled.plan import Plan
from tests.wled.samples import button, cfg

SAVED = {
    "1": {"n": "Evening", "seg": []},
    "2": {"win": "P1=1&P2=5&PL=~"},
    "3": {"ps": "1~5~"},
    "4": {"win": "PL=1"},
    "5": {"win": "A=~10"},
}
EVENING, NEXT = {"preset": "Evening"}, "next_preset"


@pytest.mark.parametrize(
    ("kind", "macros", "gestures", "note"),
    [
        (2, (0, 1, 2), {"hold": EVENING, "double_press": NEXT}, "through all presets"),
        (2, (3, 4, 0), {"hold": EVENING, "double_press": NEXT}, "is now a double press"),
        (2, (3, 0, 1), {"double_press": EVENING}, "a short press turns the light on or off"),
        (2, (0, 5, 9), {}, "that preset was not carried over"),
        (4, (1, 1, 0), {}, "use its event entity"),
    ],
)
def test_presses_keep_their_presets_or_are_noted(kind, macros, gestures, note):
    plan = Plan(None)
    plan.preset_names[1] = "Evening"
    settings = Node(cfg(hw__btn__ins=[button(kind, 4, macros)]), "cfg.json")
    carry_buttons(settings, Node(SAVED, "presets.json"), plan)
    (made,) = plan.settings["buttons"]
    assert {key: made[key] for key in ("hold", "double_press") if key in made} == gestures
    assert note in " ".join(plan.notes)
