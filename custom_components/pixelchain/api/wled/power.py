"""WLED's brightness limiter, as limits of current."""

from .. import light_settings
from .files import Node
from .outputs import WS2815_MA
from .plan import Output, Plan

_LEAST_LIMIT_MA = 150  # WLED takes a lower one as none.
# What PixelChain reckons with for a white RGB pixel, and the figures of WLED's that are near it.
_PIXEL_MA, _NEAR_MA = 57, range(45, 61)
IDLE_UA = {"ws2815": 2000}  # The others draw 1 mA, or less.


def _idle_ma(outputs: list[Output], plan: Plan) -> int:
    total_ua = 0
    for output in outputs:
        chip = output.chain["chip"]
        each_ua = plan.board.chips[chip].idle_ua if plan.board else IDLE_UA.get(chip, 1000)
        total_ua += each_ua * (output.chain["pixels"] + output.chain.get("skip", 0))
    return total_ua // 1000 + 1


def _carry_pixel_ma(output: Output) -> None:
    """WLED's figure is for three or four channels at full, with no idle draw. Two whites are one."""
    emitters = len(output.chain["order"])
    pixel_ma = round(output.led_ma * max(emitters, 4) / 4)
    if 0 < pixel_ma <= light_settings.MOST_PIXEL_MA:  # WS2815_MA is not: the chip's own holds.
        output.chain["pixel_ma"] = pixel_ma


def _workable(limit_ma: int, outputs: list[Output], plan: Plan) -> int:
    figures = {each.led_ma for each in outputs if "pixel_ma" not in each.chain} - {0, WS2815_MA}
    if unusual := [ma for ma in figures if ma not in _NEAR_MA]:
        told = f"WLED reckoned with {max(unusual)} mA a pixel, and PixelChain goes by the chip"
        if max(unusual) > _PIXEL_MA:
            lowered_ma = max(1, limit_ma * _PIXEL_MA // max(unusual))
            plan.notes.append(f"{told}, so the limit of {limit_ma} mA became {lowered_ma} mA.")
            limit_ma = lowered_ma
        else:
            plan.notes.append(f"{told}, so the limit of {limit_ma} mA will dim sooner.")
    if limit_ma <= (idle_ma := _idle_ma(outputs, plan)):
        plan.notes.append(
            f"The LEDs draw about {idle_ma} mA while dark, so the limit of {limit_ma} mA was "
            f"raised to {idle_ma + limit_ma} mA. Check it against your supply."
        )
        limit_ma += idle_ma
    return limit_ma


def carry_limits(settings: Node, plan: Plan) -> None:
    if plan.has(light_settings.FEATURE):
        for output in plan.outputs:
            _carry_pixel_ma(output)
    # No current for a pixel turns the limiter off. Outputs' own limits count if there is no other.
    supply_ma = settings["hw.led.maxpwr"].number()
    if supply_ma >= _LEAST_LIMIT_MA and any(output.led_ma for output in plan.outputs):
        plan.settings["supply_ma"] = _workable(supply_ma, plan.outputs, plan)
        plan.lines.append(f"Supply: at most {plan.settings['supply_ma']} mA")
        return
    for output in plan.outputs:
        if output.limit_ma >= _LEAST_LIMIT_MA and output.led_ma:
            output.chain["budget_ma"] = _workable(output.limit_ma, [output], plan)
        else:
            plan.notes.append(
                f"{output.chain['name']} has no power limit, as in WLED. Set one, unless your "
                "supply covers full white."
            )
