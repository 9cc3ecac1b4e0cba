"""What `--matrix` and `--join` refuse. tests/e2e/test_shapes.py runs one."""

import pytest

from pixelchain_tools.cli import main
from pixelchain_tools.errors import ToolError
from pixelchain_tools.simulator.chains import configure_chains, parse_chain, parse_join


@pytest.mark.parametrize(
    ("value", "told"),
    [
        ("Panel:ws2812b:256", "is not NAME:CHIP:WxH"),
        (":ws2812b:4x4", "is not NAME:CHIP:WxH"),
        ("Panel:ws2812b:-4x4", "is not NAME:CHIP:WxH"),
        ("Panel:bulb:4x4", "'bulb' is not one of"),
        ("Panel:ws2812b:0x4", "from 1 to 255"),
        ("Panel:ws2812b:2x256", "from 1 to 255"),
        ("Panel:ws2812b:65x64", "has 4160 pixels, and a matrix has at most 4096"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_fault(capsys, value, told):
    with pytest.raises(SystemExit):
        main(["simulate", "--matrix", value])
    assert told in capsys.readouterr().err


@pytest.mark.parametrize("value", ["Cove", "Cove:Left", ":Left,Right", "Cove:Left,"])
def test_a_bad_join_is_refused_with_an_example(capsys, value):
    with pytest.raises(SystemExit):
        main(["demo", "--join", value])
    assert "such as Cove:Left,Right" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("joins", "told"), [(["A:Desk,Door"], "the chains are: Desk, "), (["A:Desk,desk"], "twice")]
)
async def test_a_join_of_wrong_chains_changes_nothing(rig, joins, told):
    with pytest.raises(ToolError, match=told):
        await configure_chains(rig.board, [], False, list(map(parse_join, joins)))
    assert not (await rig.client.get_config())["chains"]


async def test_a_board_that_resumes_keeps_its_edits(rig):
    specs = [parse_chain("Left:ws2812b:30")]
    await configure_chains(rig.board, specs, False, resumes=True)
    await rig.edit(1, pixels=40)
    await configure_chains(rig.board, specs, False, resumes=True)
    assert [chain["pixels"] for chain in (await rig.client.get_config())["chains"]] == [40]
