"""The states, as clients are told them."""

from pixelchain.lights.look import PICTURE, look_of, same_look

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from pixelchain.hints import Json, State
    from pixelchain.lights.chain import Chain


def overview(chain: Chain, states: list[State]) -> tuple[State, bool]:
    """The state that stands for the whole chain, and whether its parts differ from it."""
    whole = states[0]
    visible = states if chain.lights[0].zones else states[1:]
    lit = [state for state in visible if state["on"]]
    shown = whole.copy()
    shown["on"] = bool(lit)
    if not lit or all([same_look(state, whole) for state in visible]):
        return shown, False
    alike = lit[0]["effect"] in (None, PICTURE) and all([same_look(s, lit[0]) for s in visible])
    if alike or not whole["on"]:
        brightest = max(lit, key=lambda state: state["brightness"])
        shown["brightness"], shown["color"] = brightest["brightness"], brightest["color"]
        shown["effect"] = brightest["effect"] if alike else None
    return shown, not alike


def _entries(chains: list[Chain]) -> Iterator[Json]:
    for chain in chains:
        states = [light.state for light in chain.lights]
        if chain.streaming:
            states = chain.states()
            for light, state in zip(chain.lights, states):
                state["on"] = chain.is_lit(light)
        shown, mixed = overview(chain, states)
        entry: Json = dict(
            shown,
            id=chain.config["id"],
            mixed=mixed,
            between_on=states[0]["on"],
            streaming=chain.streaming,
            painted=bool(chain.picture),
            limited=chain.limited,
        )
        if len(states) > 1:
            entry["own"] = look_of(states[0])
        yield entry
        for index in range(1, len(states)):
            yield dict(states[index], id=chain.lights[index].id)


def report(chains: list[Chain]) -> Json:
    """Each entry is made only when it is sent, so that they never all take memory at once."""
    return {"lights": _entries(chains)}
