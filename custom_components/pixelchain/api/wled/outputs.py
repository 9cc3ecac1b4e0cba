"""WLED's outputs, as chains."""

from ..reading import Json
from .files import BadWledFileError, Node
from .plan import MOST_CHAINS, MOST_PIXELS, MOST_SPI_BUSES, Output, Plan, free_name

_WS281X, _SK6812, _APA102 = 22, 30, 51
WS2815_MA = 255  # Not a current: it selects WLED's model of that chip.
_USUAL_MA, _TWELVE_VOLT_MA = 55, 30
# WLED's type: the chip, and the order in which WLED's driver sends its slots.
_TYPES = {
    21: ("lc8812wwa", "GRB"),
    _WS281X: ("ws2812b", "GRB"),
    28: ("fw1906", "GRBCW"),
    _SK6812: ("sk6812_rgbw", "GRBW"),
    32: ("ws2805", "GRBWC"),
    _APA102: ("apa102", "BGR"),
}
_OTHER_TYPES = {
    **dict.fromkeys((18, 19, 20), "white WS2811 strips"),
    23: "GS8608",
    24: "400 kHz strips",
    25: "TM1829",
    26: "UCS8903",
    27: "APA106",
    29: "UCS8904",
    31: "TM1814",
    33: "TM1914",
    34: "SM16825",
    40: "on/off outputs",
    **dict.fromkeys(range(41, 48), "analogue (PWM) strips"),
    50: "WS2801",
    52: "LPD8806",
    53: "P9813",
    54: "LPD6803",
    **dict.fromkeys(range(64, 72), "HUB75 panels"),
    **dict.fromkeys(range(80, 96), "outputs over the network"),
}
# The low four bits of `order` say which colours go into the driver's slots G, R and B.
_COLOR_ORDERS = ("GRB", "RGB", "BRG", "RBG", "BGR", "GBR")
# The high four bits exchange two slots.
_SWAPS = {(4, 1): "WB", (4, 2): "WG", (4, 3): "WR", (5, 4): "WC"}
# On a WWA strip, WLED sends warm as red and cool as green.
_WWA = str.maketrans("RGB", "WCA")


class _LeftOutError(Exception):
    """Its message says why an output cannot be carried over."""


def _wire_order(kind: int, code: int) -> str:
    chip, sent = _TYPES[kind]
    if code & 15 >= len(_COLOR_ORDERS):
        raise _LeftOutError(f"its colour order, {code}, is unknown")
    slots = dict(zip("GRBWC", _COLOR_ORDERS[code & 15] + "WC", strict=True))
    if swap := _SWAPS.get((len(sent), code >> 4)):
        slots[swap[0]], slots[swap[1]] = slots[swap[1]], slots[swap[0]]
    order = "".join(slots[slot] for slot in sent)
    return order.translate(_WWA) if chip == "lc8812wwa" else order


def _order_code(settings: Node, given: Node, output: Output, plan: Plan) -> int:
    """An output's own order, unless an override covers all of it."""
    own = given["order"].number(high=255)
    for override in settings["hw.com"].items():
        start, code = override["start"].number(), override["order"].number(high=255)
        stop = start + override["len"].number()
        if start <= output.start and output.stop <= stop:
            return code if code >> 4 else code | own & 0xF0
        if start < output.stop and output.start < stop and code != own:
            what = f"The colour order override for pixels {start} to {stop - 1}"
            plan.leave_out(what, "a chain has one byte order")
    return own


def _chip(kind: int, order: str, led_ma: int, plan: Plan) -> str:
    """WLED has one type for a family of chips. The current and the order tell some apart."""
    chip = _TYPES[kind][0]
    if kind == _WS281X:
        chip = {WS2815_MA: "ws2815", _TWELVE_VOLT_MA: "ws2811"}.get(led_ma, chip)
    if kind == _SK6812 and order == "WRGB" and (not plan.board or "ws2814" in plan.board.chips):
        chip = "ws2814"
    if plan.board and chip not in plan.board.chips:
        raise _LeftOutError(f"the {chip.upper()} needs newer firmware")
    return chip


def _check_room(output: Output, plan: Plan) -> None:
    board, chains = plan.board, [*plan.chains, output.chain]
    pixels = sum(chain["pixels"] for chain in chains)
    clocked = sum("clock_pin" in chain for chain in chains)
    for count, most, what in (
        (len(chains), board.max_chains if board else MOST_CHAINS, "chains"),
        (pixels, board.max_pixels if board else MOST_PIXELS, "pixels"),
        (clocked, board.spi_buses if board else MOST_SPI_BUSES, "of the clocked chains"),
    ):
        if count > most:
            raise _LeftOutError(f"the controller takes at most {most} {what}")


def _pins(given: Node, kind: int, plan: Plan) -> Json:
    names = ("data_pin", "clock_pin") if kind == _APA102 else ("data_pin",)
    pins = given["pin"].pins()[: len(names)]
    if len(set(pins)) < len(names):
        raise _LeftOutError("it lacks a pin")
    for pin in pins:
        if objection := plan.objection(pin, leds=True):
            raise _LeftOutError(objection)
    return dict(zip(names, pins, strict=True))


def _read_output(settings: Node, given: Node, number: int, plan: Plan) -> Output:
    kind = given["type"].number(_WS281X, high=255) & 0x7F
    if kind not in _TYPES:
        raise _LeftOutError(f"PixelChain does not drive {_OTHER_TYPES.get(kind, f'type {kind}')}")
    chain = {"name": "", "chip": "", "pixels": given["len"].number(1), **_pins(given, kind, plan)}
    if not chain["pixels"]:
        raise _LeftOutError("it has no pixels")
    # Until 0.15, one current stood for all outputs.
    led_ma = (given["ledma"] or settings["hw.led.ledma"]).number(_USUAL_MA, high=255)
    output = Output(number, given["start"].number(), led_ma, given["maxpwr"].number(), chain)
    _check_room(output, plan)
    order = _wire_order(kind, _order_code(settings, given, output, plan))
    chain |= {"chip": _chip(kind, order, led_ma, plan), "order": order, "segments": []}
    if kind == _APA102 and (khz := given["freq"].number()):
        chain["clock_hz"] = min(max(khz, 100), 16_000) * 1000
        if chain["clock_hz"] != khz * 1000:
            plan.notes.append(f"Output {number}'s clock was changed to {chain['clock_hz']} Hz.")
    if given["ref"].flag():  # "Off refresh"
        chain["resend_s"] = 1
    for key, value, what in (
        ("reverse", given["rev"].flag(), f"Output {number}'s reversal"),
        ("skip", given["skip"].number(high=255), f"Output {number}'s skipping of its first LEDs"),
    ):
        if value and plan.needs("layout", what):
            chain[key] = value
    return output


def _note_overlaps(plan: Plan) -> None:
    for before, output in zip(plan.outputs, plan.outputs[1:], strict=False):
        if output.start < before.stop:
            plan.notes.append(
                f"Outputs {before.number} and {output.number} showed the same pixels. "
                "They are now lights of their own."
            )


def carry_outputs(settings: Node, plan: Plan) -> None:
    listed = settings["hw.led.ins"].items()
    title = settings["id.name"].text() or "WLED"
    for number, given in enumerate(listed, 1):
        try:
            output = _read_output(settings, given, number, plan)
        except _LeftOutError as why:
            plan.leave_out(f"Output {number}", str(why))
            continue
        chain = output.chain
        chain["name"] = free_name(f"{title[:37]} {number}" if listed[1:] else title, plan.chains)
        plan.outputs.append(output)
        for key in ("data_pin", "clock_pin"):
            if key in chain:
                plan.take_pin(chain[key], f"output {number}", leds=True)
    if not plan.outputs:
        reasons = " ".join(plan.notes).removesuffix(".") or "It has none"
        raise BadWledFileError(f"none of its outputs can be carried over. {reasons}")
    plan.outputs.sort(key=lambda output: output.start)  # Streams fill the chains in this order.
    _note_overlaps(plan)
    transition_ms = 100 * settings["light.tr.dur"].number(high=655)
    fades = settings["light.tr.mode"].flag(True) and transition_ms
    if fades and plan.needs("transition", f"The default transition of {transition_ms} ms"):
        for chain in plan.chains:
            chain["transition_ms"] = transition_ms
    plan.notes.append(
        "WLED has one type for several chips. Check each chain's chip: the power estimate uses it."
    )
