"""WLED's brightness factor, as each chain's cap."""

from .. import light_settings
from .files import Node
from .plan import Plan


def brightness_gamma(settings: Node) -> float:
    gamma = settings["light.gc.bri"].value
    return gamma if isinstance(gamma, int | float) and 1 < gamma <= 3 else 1


def _share_percent(settings: Node, factor: int) -> int:
    """WLED applies its brightness gamma, if that is on, after the factor."""
    return max(1, round(100 * float((factor / 100) ** brightness_gamma(settings))))


def carry_cap(settings: Node, plan: Plan) -> None:
    factor = settings["light.scale-bri"].number(100)
    what = f"The brightness factor of {factor}%"
    if factor > 100:
        plan.leave_out(what, "full brightness is already all that the LEDs give")
    elif factor < 100 and plan.needs(light_settings.FEATURE, what):
        for chain in plan.chains:
            chain["max_percent"] = _share_percent(settings, factor)
        if any(chain.get("stream_full_brightness") for chain in plan.chains):
            plan.notes.append(f"{what} now caps streams too. WLED let them pass it.")
