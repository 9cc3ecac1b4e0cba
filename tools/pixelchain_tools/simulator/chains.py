"""The chains that a simulated board starts with."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import aiohttp

from pixelchain_tools.client import api
from pixelchain_tools.errors import ToolError
from pixelchain_tools.models import SHEETS
from pixelchain_tools.simulator.board import SimulatedBoard


@dataclass(frozen=True)
class ChainSpec:
    name: str
    chip: str
    pixels: int
    segments: tuple[tuple[str, int, int], ...] = ()
    matrix: tuple[int, int] | None = None  # Its width and its height.


DEFAULT_CHAINS = (
    ChainSpec("Desk", "sk9822", 60),
    ChainSpec("Mirror", "lc8822", 30),
    ChainSpec("Shelf", "lc8812b", 60, (("Left", 0, 30), ("Right", 30, 30))),
    ChainSpec("Kitchen", "lc8812wwa", 40),
    ChainSpec("Stairs", "rgb3228", 24),
    ChainSpec("Panel", "ws2812b", 128, matrix=(16, 8)),
)


@dataclass(frozen=True)
class JoinSpec:
    name: str
    chains: tuple[str, ...]  # Their names.


class DoesNotFitError(ToolError):
    """The board has too little memory for the chains."""


def parse_chain(text: str) -> ChainSpec:
    """Read NAME:CHIP:PIXELS. The name may hold colons."""
    parts = [part.strip() for part in text.rsplit(":", 2)]
    if len(parts) != 3 or not parts[0] or not parts[2].isdecimal():
        raise argparse.ArgumentTypeError(
            f"{text!r} is not NAME:CHIP:PIXELS, such as Desk:sk9822:60"
        )
    return ChainSpec(parts[0], _chip(parts[1]), int(parts[2]))


def parse_matrix(text: str) -> ChainSpec:
    """Read NAME:CHIP:WxH. The name may hold colons."""
    parts = [part.strip() for part in text.rsplit(":", 2)]
    size = re.fullmatch(r"(\d{1,9}) *[xX\u00d7] *(\d{1,9})", parts[-1])
    if len(parts) != 3 or not parts[0] or not size:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not NAME:CHIP:WxH, such as Panel:ws2812b:16x16"
        )
    width, height = map(int, size.groups())
    side, most = api.shapes.MOST_SIDE, api.shapes.MOST_PLACES
    if not (0 < width <= side and 0 < height <= side):
        raise argparse.ArgumentTypeError(
            f"{parts[2]!r} needs a width and a height from 1 to {side}"
        )
    if width * height > most:
        raise argparse.ArgumentTypeError(
            f"{parts[2]!r} has {width * height} pixels, and a matrix has at most {most}"
        )
    return ChainSpec(parts[0], _chip(parts[1]), width * height, matrix=(width, height))


def parse_join(text: str) -> JoinSpec:
    """Read NAME:FIRST,SECOND. The name may hold colons, and more chains may follow."""
    name, _, listed = (part.strip() for part in text.rpartition(":"))
    chains = tuple(each.strip() for each in listed.split(","))
    if not name or len(chains) < 2 or not all(chains):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not NAME:FIRST,SECOND with chains' names, such as Cove:Left,Right"
        )
    return JoinSpec(name, chains)


def _chip(text: str) -> str:
    if text.lower() not in SHEETS:
        raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(sorted(SHEETS))}")
    return text.lower()


def _panel(width: int, height: int) -> dict[str, Any]:
    wiring = {"corner": "top_left", "columns": False, "serpentine": True}
    return {"kind": "matrix", "width": width, "height": height, **wiring}


def _chains_for(
    specs: Sequence[ChainSpec], board: api.Description, config: dict[str, Any]
) -> list[dict[str, Any]]:
    """A chain that is there already keeps its id, its pins and its settings."""
    stored = {(chain["name"], chain["chip"], chain["pixels"]): chain for chain in config["chains"]}
    kept = [stored.get((spec.name, spec.chip, spec.pixels)) for spec in specs]
    used = {chain.get(pin) for chain in kept if chain for pin in ("data_pin", "clock_pin")}
    pins = sorted(set(board.pins) - used, key=lambda pin: (pin in board.caution_pins, pin))
    ids = iter(range(config["next_id"], 1 << 20))
    chains = []
    for spec, chain in zip(specs, kept, strict=True):
        if chain is None:
            chain = {"id": next(ids), "name": spec.name, "chip": spec.chip, "pixels": spec.pixels}
            for field in ("data_pin", "clock_pin")[: 1 + board.chips[spec.chip].clocked]:
                if not pins:
                    raise ToolError(f"The {board.model} has no pin left for {spec.name}.")
                chain[field] = pins.pop(0)
            chain["segments"] = [
                {"id": next(ids), "name": name, "start": start, "pixels": pixels}
                for name, start, pixels in spec.segments
            ]
        chains.append(chain | {"shape": _panel(*spec.matrix)} if spec.matrix else chain)
    return chains


def _joined(chains: list[dict[str, Any]], specs: Sequence[JoinSpec]) -> list[dict[str, Any]]:
    """The chains, with these joins in place of any others. Panels lie side by side."""
    by_name = {chain["name"].lower(): chain for chain in chains}
    lights = [part for chain in chains for part in api.joins.parts_of(chain)]
    joins: dict[int, api.joins.Membership | None] = {light["id"]: None for light in lights}
    for spec in specs:
        members, parts = [], []
        for name in spec.chains:
            if (chain := by_name.get(name.lower())) is None:
                known = ", ".join(each["name"] for each in chains)
                raise ToolError(f"{spec.name} names the chain {name}, but the chains are: {known}.")
            if joins[chain["id"]] or chain in members:
                raise ToolError(f"The chain {name} is joined twice. It can be in one place only.")
            shape = api.shapes.shape_from(chain.get("shape", {"kind": "line"}), chain["pixels"])
            members.append(chain)
            parts.append(api.joins.Part(shape.width, shape.height))
        if [*by_name, *(each.name.lower() for each in specs)].count(spec.name.lower()) > 1:
            raise ToolError(f"A join needs a name of its own, and {spec.name} is taken.")
        # By its name, so that a second run finds the same entity.
        laid = api.joins.lay_out(api.joins.id_for(spec.name), spec.name, parts)
        joins |= {chain["id"]: join for chain, join in zip(members, laid, strict=True)}
    return [api.joins.with_joins(chain, joins) for chain in chains]


async def configure_chains(
    board: SimulatedBoard,
    specs: Sequence[ChainSpec],
    ddp: bool,
    joins: Sequence[JoinSpec] = (),
    *,
    resumes: bool = False,
) -> None:
    """Give the board these chains and joins. With none, it keeps its own, or gets the default ones.

    A board that `resumes` has had these before, and keeps what its user has made of them.
    """
    async with aiohttp.ClientSession() as session:
        client = api.Client(session, api.Address(board.world.host, board.port), board.key)
        try:
            await client.connect()
            config = await client.get_config()
            chains = config["chains"]
            if resumes and config["next_id"] > 1:
                specs = joins = ()
            if specs or config["next_id"] == 1:
                # Boards with one SPI bus take only the first of the clocked default chains.
                fitting = [
                    s
                    for s in DEFAULT_CHAINS
                    if s.chip != "lc8822" or client.description.spi_buses > 1
                ]
                chains = _chains_for(specs or fitting, client.description, config)
                if not (specs or joins):
                    joins = [JoinSpec("Study", (chains[0]["name"], chains[1]["name"]))]
            if joins:
                chains = _joined(chains, joins)
            if ddp:
                chains = [chain | {"ddp": True} for chain in chains]
            if chains != config["chains"]:
                await client.put_config(config | {"chains": chains})
            if any(problem.kind == "too_large" for problem in client.snapshot.health.problems):
                raise DoesNotFitError("The stored chains do not fit the board's memory.")
        except api.PixelChainError as error:
            too_large = isinstance(error, api.RefusedError) and error.code == "no_memory"
            kind = DoesNotFitError if too_large else ToolError
            raise kind(f"The board refused these chains: {error}") from error
        finally:
            await client.close()
