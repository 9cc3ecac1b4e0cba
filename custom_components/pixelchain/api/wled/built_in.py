"""The effects and palettes that a chain has, and what takes the place of one that it lacks."""

from .plan import Plan

# With no board to ask, these stand for the firmware of this release.
_FOR_ANY_CHIP = """aurora blink breathe candle chase clouds comet crossing curtain embers
fairy_lights fire fireflies fireworks flock flow glints glitter gradient heartbeat icicles lanterns
lightning marble marquee orbit progress rain rings ripple rocket scanner shimmer silk snowfall
spinner spotlights stack starburst starry_night sunrise sunset swirl television tricolor tumble
twinkle waves wipe"""
_FOR_COLORS = """blobs candy_cane color_loop digital_rain holiday juggle lava ocean plasma radar
rainbow siren spooky tie_dye torch"""
_PALETTES = """auto color aurora berry candle dawn fire forest ice lava ocean party pastel rainbow
sky sunset twilight"""
IN_WHITES = frozenset(_FOR_ANY_CHIP.split())
EFFECTS = IN_WHITES.union(_FOR_COLORS.split())
PALETTES = frozenset(_PALETTES.split())
WHITES_CHIP = "lc8812wwa"

_INSTEAD = {
    "blobs": "clouds",
    "candy_cane": "marquee",
    "color_loop": "breathe",
    "crossing": "scanner",
    "digital_rain": "rain",
    "flock": "scanner",
    "glints": "twinkle",
    "juggle": "scanner",
    "lanterns": "breathe",
    "lava": "embers",
    "marquee": "chase",
    "ocean": "waves",
    "orbit": "comet",
    "rain": "snowfall",
    "rings": "ripple",
    "rocket": "fireworks",
    "shimmer": "waves",
    "silk": "waves",
    "spinner": "comet",
    "spotlights": "juggle",
    "stack": "wipe",
    "starburst": "fireworks",
    "torch": "fire",
    "tricolor": "candy_cane",
}
_LAST_RESORT = "flow"


def effect_for(chip: str, effect: str, plan: Plan) -> str:
    """This one, or the likest that the chip and the firmware have."""
    usual = IN_WHITES if chip == WHITES_CHIP else EFFECTS
    offered = plan.board.chips[chip].effects if plan.board else usual
    while effect not in offered and effect != _LAST_RESORT:
        effect = _INSTEAD.get(effect, _LAST_RESORT)
    return effect


def has_palette(palette: str, plan: Plan) -> bool:
    """On any chip. A chain of whites passes over one that needs colours."""
    return not plan.board or any(palette in chip.palettes for chip in plan.board.chips.values())
