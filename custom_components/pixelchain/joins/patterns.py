"""Saves what a join shows as one pattern, which each of its controllers gets whole."""

import asyncio
import struct
from contextlib import suppress

from homeassistant.exceptions import HomeAssistantError

from ..api.looks import PATTERN, PICTURE, Fields, Timing
from ..errors import failure, invalid
from ..lighting.effect_names import name_of, spelt_as
from ..lighting.joined_light import JoinedLight
from ..lighting.light import Light
from ..lighting.pixel_order import as_pixels, own_leds
from ..lighting.whole_picture import put_together
from .editing import async_away


async def async_save_pattern(joined: JoinedLight, name: str, timing: Timing) -> None:
    """The join then shows it. If one controller refuses a new name, none keeps it."""
    boards = list({light.coordinator: light for light in joined.lights}.values())
    known = spelt_as(name, [each for light in boards for each in light.snapshot.patterns])
    chips = [chip for light in boards for chip in light.client.description.chips.values()]
    if not known and spelt_as(name, [name_of(each) for chip in chips for each in chip.effects]):
        raise invalid("name_in_use", name=name)
    brightness, values = await async_pattern_of(joined)
    name, added = known or name.strip(), list[Light]()
    try:
        # Those that lack it go first, since a pattern that is replaced cannot be brought back.
        for light in sorted(boards, key=lambda light: bool(_spelt(light, name))):
            own = _spelt(light, name)
            async with light.queue.turn():
                await light.client.put_pattern(own or name, light.chain.chip.emitters, values)
            added += [] if own else [light]
    except HomeAssistantError:
        for light in added:
            with suppress(HomeAssistantError):
                async with light.queue.turn():
                    await light.client.delete_pattern(name)
        raise

    async def show(light: Light) -> None:
        fields = Fields(effect=PATTERN + (_spelt(light, name) or name), brightness=brightness)
        await light.async_send(light.turning_on(fields, None, timing))

    await asyncio.gather(*map(show, joined.lights))


def _spelt(light: Light, name: str) -> str | None:
    return spelt_as(name, light.snapshot.patterns)


async def async_pattern_of(joined: JoinedLight, *, painted: bool = False) -> tuple[int, bytes]:
    """The brightness and the values of a pattern that looks as the join does.

    With `painted`, it is of the members' pictures, which they have also while they are off.
    """
    lights = joined.lights
    if away := await async_away(joined.hass, joined.join.id):
        raise failure("join_part_away", name=joined.join.name, controller=away[0])
    if len({light.chain.chip.emitters for light in lights}) > 1:
        raise invalid("join_leds_differ", name=joined.join.name)
    lit = [light for light in lights if light.snapshot.lights[light.id].on]
    if not lit and not painted:
        raise invalid("light_is_off")
    size = 2 * len(lights[0].chain.chip.emitters)
    brightest = max(light.shown.brightness for light in lit or lights)

    async def read(light: Light) -> tuple[Light, bytes]:
        async with light.queue.turn():
            if lit:
                values = await light.client.get_shown(light.id)
            else:
                picture = await light.client.get_picture(light.chain.id)
                values = as_pixels(light.shape, own_leds(light, picture, size), size)
        return light, _dimmed(values, _luminance(light.shown.brightness) / _luminance(brightest))

    seen = lit or [light for light in lights if light.shown.effect == PICTURE]
    whole = put_together(await asyncio.gather(*map(read, seen)), lights[0].pixels, size)
    return brightest, b"".join(pixel or bytes(size) for pixel in whole)


def _luminance(brightness: int) -> float:
    """Brightness is CIE lightness."""
    lightness = brightness / 2.55
    return ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness / 903.3


def _dimmed(values: bytes, share: float) -> bytes:
    form = f"<{len(values) // 2}H"
    return struct.pack(form, *(round(each * share) for each in struct.unpack(form, values)))
