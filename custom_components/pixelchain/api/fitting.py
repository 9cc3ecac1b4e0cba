"""Finds how much of a configuration a board takes. Only the board knows its memory."""

from copy import deepcopy

from .backup_checks import place_of
from .client import Client
from .errors import RefusedError
from .joins import with_joins
from .lineage import light_ids
from .models import Description
from .reading import Json
from .restoring import briefly
from .shapes import BadShapeError, shape_from

FEATURE = "check_config"
_OUTPUT_REFUSED = {"no_spi_bus": "spi", "too_long_for_spi": "spi", "no_uart": "uart"}


async def refusal_of(client: Client, config: Json) -> RefusedError | None:
    """What the board would say to this configuration, if its firmware tells beforehand."""
    if FEATURE in client.description.features:
        try:
            await client.request("put_config", config=briefly(config), check=True)
        except RefusedError as error:
            error.details = {**await place_of(client, config, error), **error.details}
            return error
    return None


def within_limits(config: Json, board: Description) -> Json:
    """The configuration less what the firmware takes on no board, however much memory it has."""
    cut = deepcopy(config)
    chains = cut["chains"]
    del chains[board.max_chains :]
    while (lacking := sum(chain["pixels"] for chain in chains) - board.max_pixels) > 0:
        if any(chain["pixels"] > lacking for chain in chains):
            _take_pixels(chains, lacking)
        else:
            chains.remove(([c for c in chains if c["pixels"] > board.max_pixels] or chains)[-1])
    places = board.max_segments
    for chain in chains:
        del chain.get("segments", [])[places:]
        places -= len(chain.get("segments", ()))
    return _without_orphans(cut) if cut != config else config


def smaller(config: Json, refusal: RefusedError) -> Json | None:
    """The configuration less what this refusal has no room for. None if it is not about room."""
    cut = deepcopy(config)
    if refusal.code == "no_memory":
        _shorten(cut["chains"], refusal)
    elif refusal.code == "too_many_buttons" and isinstance(
        most := refusal.details.get("most"), int
    ):
        del cut["buttons"][most:]
    elif refusal.code in _OUTPUT_REFUSED:
        _free_a_bus(cut["chains"], refusal.code)
    return _without_orphans(cut) if cut != config else None


def without_pin(config: Json, pin: int) -> Json:
    """The configuration less the chain, the button or the relay on a pin."""
    cut = deepcopy(config)
    cut["chains"] = [c for c in cut["chains"] if pin not in (c["data_pin"], c.get("clock_pin"))]
    if "buttons" in cut:
        cut["buttons"] = [button for button in cut["buttons"] if button["pin"] != pin]
    if cut.get("relay") and cut["relay"]["pin"] == pin:
        del cut["relay"]
    return _without_orphans(cut)


def _shorten(chains: list[Json], refusal: RefusedError) -> None:
    """As on a board, pixels come before segments, and earlier chains before later ones."""
    chain = next((each for each in chains if each["name"] == refusal.details.get("name")), None)
    pixels, segments = refusal.details.get("fits_pixels"), refusal.details.get("fits_segments", -1)
    if chain is None or not isinstance(pixels, int) or not isinstance(segments, int):
        return
    if segments >= 0:
        chain["segments"] = chain.get("segments", [])[:segments]
    elif 0 < pixels < chain["pixels"]:
        _take_pixels(chains, chain["pixels"] - pixels)
    else:
        chains.remove([each for each in chains if each["pixels"] >= chain["pixels"]][-1])


def _take_pixels(chains: list[Json], lacking: int) -> None:
    """From the last chain that has more than that."""
    last = [each for each in chains if each["pixels"] > lacking][-1]
    last["pixels"] -= lacking
    last["segments"] = [
        s for s in last.get("segments", ()) if s["start"] + s["pixels"] <= last["pixels"]
    ]
    if last.get("shape") is not None:
        try:
            shape_from(last["shape"], last["pixels"])
        except BadShapeError:
            del last["shape"]
            last.update(with_joins(last, {}))  # A part of a join with rows becomes a line.


def _free_a_bus(chains: list[Json], code: str) -> None:
    if chosen := [each for each in chains if each.get("output") == _OUTPUT_REFUSED[code]]:
        chosen[-1]["output"] = "auto"
    elif code == "no_spi_bus" and (clocked := [each for each in chains if "clock_pin" in each]):
        chains.remove(clocked[-1])


def _without_orphans(config: Json) -> Json:
    for button in config.get("buttons", ()):
        if isinstance(button.get("light"), int) and button["light"] not in light_ids(config):
            button["light"] = 0
    return config
