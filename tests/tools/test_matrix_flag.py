"""What `--matrix` refuses. tests/e2e/test_shapes.py runs one."""

import pytest

from pixelchain_tools.cli import main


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
