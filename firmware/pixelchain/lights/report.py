"""The looks, as clients are told them."""

from pixelchain.lights.look import PICTURE, as_json, changed, same_basics

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from pixelchain.hints import Json, Look
    from pixelchain.lights.chain import Chain


def overview(chain: Chain, looks: list[Look]) -> tuple[Look, int | None]:
    """The look that stands for the whole chain. If its parts differ, also the brightest lit one."""
    whole, first = looks[0], 0 if chain.lights[0].zones else 1
    visible, lit = looks[first:], [index for index in range(first, len(looks)) if looks[index].on]
    if not lit or all([same_basics(look, whole) for look in visible]):
        return whole if whole.on == bool(lit) else changed(whole, {"on": bool(lit)}), None
    lead = max(lit, key=lambda index: looks[index].brightness)
    look = looks[lead]
    alike = look.effect in (None, PICTURE) and all([same_basics(each, look) for each in visible])
    if alike or not whole.on:
        shown: Json = {"on": True, "brightness": look.brightness, "color": look.color}
        whole = changed(whole, dict(shown, effect=look.effect if alike else None, preset=None))
    return whole, None if alike else lead


def _entries(chains: list[Chain]) -> Iterator[Json]:
    for chain in chains:
        looks = chain.looks()
        if chain.streaming:
            looks = [changed(light.look, {"on": chain.is_lit(light)}) for light in chain.lights]
        shown, lead = overview(chain, looks)
        entry: Json = dict(
            as_json(shown),
            id=chain.config["id"],
            mixed=lead is not None,
            between_on=looks[0].on,
            streaming=chain.streaming,
            painted=bool(chain.picture),
            limited=chain.limited,
        )
        if chain.picture:
            entry["picture"] = chain.picture.stamp
        if lead is not None:
            entry["lead"] = chain.lights[lead].id
        if len(looks) > 1:
            entry["own"] = as_json(looks[0])
        yield entry
        for index in range(1, len(looks)):
            yield dict(as_json(looks[index]), id=chain.lights[index].id)


def report(chains: list[Chain]) -> Json:
    """Each entry is made only when it is sent, so that they never all take memory at once."""
    return {"lights": _entries(chains)}
