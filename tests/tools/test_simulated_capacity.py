"""`simulate` and `demo` have a real board's capacity, and still run chains that exceed it."""

import argparse

import aiohttp
import pytest

from custom_components.pixelchain import api
from pixelchain_tools.simulator.chains import parse_chain
from pixelchain_tools.simulator.session import running_board


async def run(folder, *chains, model="ESP32", psram=False):
    """Return the snapshot."""
    specs = list(map(parse_chain, chains))
    options = argparse.Namespace(
        board=model, psram=psram, chain=specs, join=[], ddp=False, trace=None
    )
    async with (
        running_board(folder, options, usual_ports=False) as (board, _),
        aiohttp.ClientSession() as session,
    ):
        client = api.Client(session, api.Address(board.world.host, board.port), board.key)
        await client.connect()
        await client.close()
        return client.snapshot


async def test_the_default_chains_fit_a_plain_board(tmp_path, capsys):
    plain, roomy = await run(tmp_path), await run(tmp_path, psram=True)
    assert len(plain.chains) == 6
    assert 0 < plain.room.percent < 80 < roomy.room.percent
    assert "PSRAM" not in capsys.readouterr().err


@pytest.mark.parametrize("model", ["ESP32", "ESP32-C3"])
async def test_longer_chains_run_with_a_warning_and_again_from_their_folder(
    tmp_path, capsys, model
):
    for chains in (["A:sk6812_rgbw:2048", "B:sk6812_rgbw:2048"], []):
        snapshot = await run(tmp_path, *chains, model=model)
        assert (set(snapshot.lights), snapshot.health.problems) == ({1, 2}, ())
        assert f"do not fit a real {model} without PSRAM" in capsys.readouterr().err
