"""The simulator, with a real Home Assistant that is already onboarded and paired."""

import argparse
import asyncio
import json
import sys
import webbrowser
from pathlib import Path

import aiohttp

from pixelchain_tools.demo import home_assistant
from pixelchain_tools.demo.furnishing import DASHBOARD, SCENE, furnish
from pixelchain_tools.demo.remote import USERNAME, Remote
from pixelchain_tools.errors import ToolError
from pixelchain_tools.simulator.board import SimulatedBoard
from pixelchain_tools.simulator.ports import LOOPBACK, free_port
from pixelchain_tools.simulator.session import data_folder, running_board, until_board_ends
from pixelchain_tools.simulator.world import DDP_PORT

_USUAL_PORT = 8123
_START_TIMEOUT_S = 300


async def _set_up(
    remote: Remote, board: SimulatedBoard, viewer: str, folder: Path, options: argparse.Namespace
) -> None:
    await remote.log_in(folder / "login.json")
    await remote.pair(board.address, board.key)
    chains, prefix = board.world.wiring.chains(), board.world.id
    lights = [*chains, *(segment for chain in chains for segment in chain["segments"])]
    entity_ids = await remote.until_available([f"{prefix}_{light['id']}" for light in lights])
    joins = {chain["join"]["id"]: chain["join"]["name"] for chain in chains if "join" in chain}
    joined = await remote.until_available([f"join-{join_id}_light" for join_id in joins])
    first_run = SCENE not in await remote.states()
    if chains and (first_run or options.chain or options.join):
        await furnish(remote, chains, prefix, viewer)
        while not {SCENE, "automation.doorbell"} <= set(await remote.states()):  # noqa: ASYNC110
            await asyncio.sleep(0.1)
    ddp_port = board.world.ports[DDP_PORT]

    if options.headless:
        listed = {
            chain["name"]: {"entity_id": entity_id, "pin": chain["data_pin"]}
            for chain, entity_id in zip(chains, entity_ids, strict=False)
        }
        line = {"url": remote.url, "token": remote.token, "viewer": viewer, "device": board.address}
        named = {name: {"entity_id": e} for name, e in zip(joins.values(), joined, strict=True)}
        more = {"chains": listed} | ({"ddp_port": ddp_port} if options.ddp else {})
        print(json.dumps(line | more | ({"joins": named} if options.join else {})))
    elif chains and first_run:
        await remote.act("scene.turn_on", entity_id=SCENE)
    print(
        f"\nHome Assistant  {remote.url}/{DASHBOARD}\nLogin           {USERNAME} / {remote.password}\n"
        f"LEDs            {viewer}\nDevice          {board.address}\n"
        + (f"DDP             {LOOPBACK}:{ddp_port}\n" if options.ddp else "")
        + "Ctrl-C stops everything.",
        file=sys.stderr if options.headless else sys.stdout,
    )
    sys.stdout.flush()
    if not options.headless:
        for address in (viewer, f"{remote.url}/{DASHBOARD}"):
            await asyncio.to_thread(webbrowser.open, address)


async def demo(options: argparse.Namespace) -> None:
    # The default chains fit a plain board, but would leave it little room for trying things out.
    options.psram |= not options.chain and options.board == "ESP32"
    with data_folder(options.data) as folder:
        port = free_port(0 if options.headless else _USUAL_PORT)
        home_assistant.prepare(folder / "home-assistant", port)
        async with (
            running_board(folder, options, usual_ports=not options.headless) as (board, viewer),
            home_assistant.running_home_assistant(folder / "home-assistant") as process,
            aiohttp.ClientSession() as session,
        ):
            print("Starting Home Assistant", file=sys.stderr)
            remote = Remote(session, f"http://{LOOPBACK}:{port}")

            async def serve() -> None:
                try:
                    await asyncio.wait_for(
                        _set_up(remote, board, viewer, folder, options), _START_TIMEOUT_S
                    )
                except TimeoutError:
                    raise ToolError("Home Assistant did not bring the lights up in time.") from None
                await until_board_ends(board)

            serving = asyncio.create_task(serve())
            try:
                done, _ = await asyncio.wait(
                    [serving, process], return_when=asyncio.FIRST_COMPLETED
                )
                done.pop().result()
            finally:
                serving.cancel()
