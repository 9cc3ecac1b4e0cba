"""The `pixelchain` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from pixelchain_tools import build, release
from pixelchain_tools.errors import ToolError
from pixelchain_tools.simulator.chains import parse_chain, parse_join, parse_matrix
from pixelchain_tools.simulator.esp32 import MODELS


def _add_simulator_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--chain",
        action="append",
        default=[],
        type=parse_chain,
        metavar="NAME:CHIP:PIXELS",
        help="a chain, in place of the default ones; repeat it for more",
    )
    add(
        "--matrix",
        action="append",
        dest="chain",
        type=parse_matrix,
        metavar="NAME:CHIP:WxH",
        help="a chain that is a serpentine panel, with its first LED at the top left",
    )
    add(
        "--join",
        action="append",
        default=[],
        type=parse_join,
        metavar="NAME:FIRST,SECOND",
        help="one light that is joined from the chains with these names; repeat it for more",
    )
    add(
        "--data",
        type=Path,
        metavar="DIR",
        help="keep everything here, so that a second run resumes",
    )
    add("--trace", type=Path, metavar="FILE", help="append a JSON line for each write to the LEDs")
    add("--ddp", action="store_true", help="allow DDP streams on every chain")
    add(
        "--board",
        choices=list(MODELS),
        default="ESP32",
        type=str.upper,
        help="the chip to simulate",
    )
    add("--psram", action="store_true", help="give the board 2 MB of PSRAM")


def _add_build_options(parser: argparse.ArgumentParser, output: str) -> None:
    parser.add_argument("--output", type=Path, default=Path(output), metavar="FILE")
    parser.add_argument(
        "--repository", default=release.PLACEHOLDER, help="owner/name on GitHub, for the links"
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pixelchain", description="Addressable LEDs for Home Assistant."
    )
    parser.add_argument("--version", action="version", version=build.firmware_version())
    add_command = parser.add_subparsers(dest="command", required=True).add_parser

    install = add_command("install", help="put PixelChain on a board, or upgrade it, over USB")
    install.add_argument(
        "--image", type=Path, metavar="FILE", help="a MicroPython .bin file to flash"
    )
    install.add_argument("--ssid", help="the Wi-Fi network to join; the password is asked for")
    install.add_argument(
        "--yes", action="store_true", help="erase the board without asking, if needed"
    )
    install.add_argument(
        "--psram",
        choices=("none", "quad", "octal"),
        help="the board's PSRAM, where its chip cannot tell: quad for a WROVER",
    )
    install.add_argument(
        "--erase",
        action=argparse.BooleanOptionalAction,
        help="start afresh; or flash MicroPython where none answers, and keep the board's files",
    )
    install.add_argument(
        "--downgrade", action="store_true", help="replace a newer PixelChain without asking"
    )
    install.add_argument(
        "--wifi-only", action="store_true", help="change the Wi-Fi network, and nothing else"
    )
    logs = add_command("logs", help="follow a board's console")
    bench = add_command("bench", help="time the frames on a connected board")
    bench.add_argument("--json", action="store_true", help="print JSON, not a table")
    for each in (install, logs, bench):
        each.add_argument("--port", help="the serial port, if it is not found by itself")

    convert = add_command("convert", help="print a backup made from WLED's settings")
    convert.add_argument("cfg", type=Path, metavar="CFG", help="WLED's cfg.json")
    convert.add_argument(
        "presets", type=Path, nargs="?", metavar="PRESETS", help="its presets.json, for segments"
    )
    convert.add_argument(
        "--ledmap", type=Path, metavar="FILE", help="its ledmap.json, if it has one"
    )

    package = add_command("package", help="build the integration's zip, with its firmware")
    _add_build_options(package, "pixelchain.zip")
    installer = add_command("installer", help="build the web installer, as one HTML file")
    _add_build_options(installer, "pixelchain-installer.html")
    installer.add_argument(
        "--image",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="a MicroPython .bin file, in place of the downloads; repeat it for more chips",
    )

    _add_simulator_options(add_command("simulate", help="run the firmware on this computer"))
    demo = add_command("demo", help="run the simulator with a real Home Assistant")
    _add_simulator_options(demo)
    demo.add_argument(
        "--headless", action="store_true", help="open no browser, and print one JSON line"
    )
    return parser


def _run(options: argparse.Namespace) -> None:
    # Imported here, since the simulator needs a Unix and the USB commands do not.
    if options.command in ("simulate", "demo"):
        if sys.platform == "win32":
            raise ToolError("The simulator needs Linux or macOS. On Windows, use WSL.")
        from pixelchain_tools.demo import demo
        from pixelchain_tools.simulator.session import run_until_signal, simulate

        run_until_signal(demo(options) if options.command == "demo" else simulate(options))
    elif options.command == "install":
        from pixelchain_tools.usb.install import install

        install(options)
    elif options.command == "convert":
        from pixelchain_tools.convert import convert

        convert(options.cfg, options.presets, options.ledmap)
    elif options.command == "package":
        release.main([f"--output={options.output}", f"--repository={options.repository}"])
    elif options.command == "installer":
        from pixelchain_tools.installer import write_page

        write_page(options.output, options.image, options.repository)
    elif options.command == "logs":
        from pixelchain_tools.usb.logs import logs

        logs(options.port)
    else:
        from pixelchain_tools.usb.bench import bench

        bench(options.port, options.json)


def _in_words(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename} cannot be used: {error.strerror.lower()}."
    return str(error)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        _run(_parser().parse_args(arguments))
    except (ToolError, OSError) as error:
        print(f"pixelchain: {_in_words(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
