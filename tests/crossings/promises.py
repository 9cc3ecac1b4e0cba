"""The light and the entities' states that a model stands for.

A pixel is a (lowest, highest) of linear light from 0 to 1, for each of red, green and blue.
"""

from tests.crossings.model import CHAIN, COLORS, OUTSIDE, OWN, PIXELS, PLACES

ANY = ((0, 1),) * 3
WARM_WHITE = ((0.9, 1), (0.2, 0.7), (0, 0.3))
PWM_TOLERANCE = 2


def pixel_of(color):
    if color is None:
        return ANY
    return WARM_WHITE if isinstance(color, int) else tuple((c / 255,) * 2 for c in COLORS[color])


BLACK = pixel_of("black")


def between(*pixels):
    channels = zip(*pixels, strict=True)
    return tuple((min(low for low, _ in each), max(high for _, high in each)) for each in channels)


def scaled(pixel, factor):
    return tuple((low * factor, high * factor) for low, high in pixel)


def luminance(brightness):
    """Brightness is CIE lightness."""
    lightness = brightness / 2.55
    return ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness / 903.3


def stretched(pixels, place, length):
    if length == len(pixels):
        return pixels[place]
    step = len(pixels) / length
    return between(*pixels[max(0, int(place * step) - 1) : int((place + 1) * step) + 2])


def drawn(model, part, index):
    """A pixel of a part, before its brightness."""
    look = model.looks[part]
    if not look.on:
        return BLACK
    if look.effect is None:
        return pixel_of(look.color)
    if look.effect == "Picture":
        return model.picture[index]
    places = PLACES[CHAIN if look.across or part == OUTSIDE else part]
    place, length = places.index(index), len(places)
    if look.effect in model.patterns:
        return stretched(model.patterns[look.effect], place, length)
    effect, palette = model.effects[look.effect], model.palette(part)
    pixel = pixel_of(look.color if palette == "color" else palette)
    if palette == "color" and look.effect in OWN:  # That palette runs from dim to the colour.
        pixel = between(scaled(pixel, 0.05), pixel)
    if effect.moves or palette is None:
        return between(BLACK, pixel)
    if effect.bar:
        beyond = place + 0.5 - length * getattr(look.tuning, effect.bar) / 100
        return between(BLACK, pixel) if abs(beyond) < 1 else BLACK if beyond > 0 else pixel
    return pixel


def light(model):
    pixels = [BLACK] * PIXELS
    for part in model.parts():
        for index in PLACES[part]:
            pixels[index] = scaled(
                drawn(model, part, index), luminance(model.looks[part].brightness)
            )
    layers = [(part, "black") for part in model.stream_hidden]
    layers += [(part, model.stream) for part in model.lit() if model.stream]
    layers += [(part, model.trial_color) for part in model.trial]
    for name, color in [*layers, *model.notifications]:
        for index in PLACES[name]:
            pixels[index] = pixel_of(color)
    for (name, _), (start, color) in model.marks.items():
        for index in PLACES[name][start : start + 2]:
            pixels[index] = pixel_of(color)
    return pixels


def effect_names(model, name):
    """What a lit light may report as its effect."""
    looks = [model.looks[part] for part in model.lit(name)]
    presets, effects = {look.preset for look in looks}, {look.effect for look in looks}
    if len(presets) == 1 and looks[0].preset:
        return presets
    if len(effects) > 1:
        return {"Segments"}
    if looks[0].effect:
        return effects
    alike = len({(look.brightness, look.color) for look in looks}) == 1
    return {"off" if alike and len(looks) == len(model.parts(name)) else "Segments"}


def states(model):
    """The values that each (light, attribute) may have."""
    allowed = {}
    for name in model.lights:
        allowed[name, "state"] = {"on" if model.lit(name) else "off"}
        if model.lit(name):
            brightest = model.brightest(name)
            allowed[name, "brightness"] = {brightest[0].brightness}
            allowed[name, "color"] = {COLORS.get(look.color, look.color) for look in brightest}
            allowed[name, "effect"] = effect_names(model, name)
        for field, value in vars(model.looks[OUTSIDE if name == CHAIN else name].tuning).items():
            allowed[name, field] = {value}
    return allowed


def breaches(model, seen):
    """In words, where what was seen is not what the model promises."""
    found = [
        f"{name}'s {field} is {value!r}, not {' or '.join(sorted(map(repr, allowed)))}"
        for (name, field), allowed in states(model).items()
        if (value := seen.states.get((name, field))) not in allowed
    ]
    if (seen.error is None) != (model.refusal is None) or (model.refusal or "") not in (
        seen.error or ""
    ):
        wanted = f"one that names {model.refusal}" if model.refusal else "none"
        found.append(f"the error is {seen.error!r}, not {wanted}")
    wrong = {}
    for index, (pixel, pwm) in enumerate(zip(light(model), seen.pixels, strict=True)):
        ranges = [(round(low * 255), round(high * 255)) for low, high in pixel]
        pairs = zip(ranges, pwm, strict=True)
        if any(
            not low - PWM_TOLERANCE <= got <= high + PWM_TOLERANCE for (low, high), got in pairs
        ):
            wanted = ", ".join(
                f"{low}" if low == high else f"{low}..{high}" for low, high in ranges
            )
            wrong.setdefault(f"{pwm}, not ({wanted})", []).append(index)
    return found + [f"pixels {indices} are {words}" for words, indices in wrong.items()]
