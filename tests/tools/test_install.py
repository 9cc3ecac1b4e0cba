"""The USB commands, through the real mpremote to a real MicroPython."""

import asyncio
import errno
import fcntl
import io
import json
import os
import signal
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
import serial.serialposix
from aiohttp import web

from custom_components.pixelchain import api
from pixelchain_tools import cli
from pixelchain_tools.errors import ToolError
from pixelchain_tools.simulator.ports import free_port
from pixelchain_tools.usb import flashing, install, port, provisioning, repl
from tests.rig import RED, pwm, until

SSID, PASSWORD = 'Café "5" 🏠', "it's a \\ secret ü"


@pytest.fixture
def run(monkeypatch, capsys):
    """Run the command with these answers typed, and return its exit code and all that it printed."""
    monkeypatch.setattr(provisioning, "PATIENCE_MS", 300)
    monkeypatch.setattr(install, "BOOT_S", 0)

    async def run(*arguments, typed=()):
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in typed)))
        code = await asyncio.to_thread(cli.main, arguments)
        return code, "".join(capsys.readouterr())

    return run


def image(path, chip_id=0):
    content = bytearray(0x9000)
    content[0], content[12], content[0x7000:0x7002] = 0xE9, chip_id, b"\xaa\x50"
    path.write_bytes(content)
    return path


@pytest.fixture
def esptool(tmp_path, monkeypatch):
    """There is no ROM loader to talk to, so this stands in for esptool and keeps its arguments."""
    log = tmp_path / "esptool.log"
    script = f"import sys; print(*sys.argv[1:], file=open({str(log)!r}, 'a'))"
    script += "; print('Chip type:  ESP32-D0WD-V3')"
    monkeypatch.setattr(flashing, "ESPTOOL", (sys.executable, "-c", script))
    return lambda: log.read_text().splitlines()


async def test_from_a_bare_board_to_a_light_and_then_an_upgrade(usb, run):
    usb.world.networks[SSID] = PASSWORD
    code, output = await run("install", "--port", usb.port, typed=[SSID, PASSWORD])
    assert code == 0, output
    assert (
        f"Address  127.0.0.1 (pixelchain-{usb.world.id[-6:]}.local)\nKey      {usb.board.key}"
        in output
    )
    assert "100%" in output
    assert PASSWORD not in output
    await usb.board.until_listening()
    assert usb.board.chip.radio.wanted == (SSID, PASSWORD)
    key = await api.pair(usb.session, usb.address, usb.world.id)
    usb.client = await usb.new_client()
    chain, strip = await usb.add()
    await usb.show(chain, RED)

    code, output = await run("install", "--port", usb.port)
    assert (code, usb.board.key) == (0, key), output
    assert "All settings were kept" in output
    await usb.board.until_listening()
    assert json.loads((usb.world.flash / "boot.json").read_text())["slot"] == "b"
    assert (await usb.new_client()).snapshot.lights[chain].color == RED
    assert set(pwm(strip)) == {RED}


@pytest.mark.parametrize(
    ("typed", "advice"),
    [(["Simulated", "wrong"], "Check the Wi-Fi password"), (["Elsewhere", "x"], "offers 2.4 GHz")],
)
async def test_a_network_that_does_not_work_is_not_stored(usb, run, typed, advice):
    code, output = await run("install", "--port", usb.port, typed=typed)
    assert (code, advice in output) == (1, True), output
    assert not (usb.world.flash / "wifi.json").exists()


async def test_wifi_can_be_left_for_a_phone(usb, run):
    code, output = await run("install", "--port", usb.port, typed=[""])
    assert (code, "Join the Wi-Fi network PixelChain-" in output) == (0, True), output
    await until(lambda: usb.board.chip.radio.is_active[1])


async def test_an_old_micropython_is_erased_only_after_a_yes(
    usb, run, esptool, monkeypatch, tmp_path
):
    monkeypatch.setattr(install, "OLDEST_VERSION", (1, 99))
    arguments = ("install", "--port", usb.port, "--image", str(image(tmp_path / "new.bin")))
    code, output = await run(*arguments, typed=["n"])
    assert (code, "too old" in output, "Nothing was changed" in output) == (1, True, True)
    assert esptool() == [f"--port {usb.port} read-mac"]
    await run(*arguments, typed=["y"])
    assert esptool()[-1].endswith(f"write-flash --erase-all 0x1000 {tmp_path / 'new.bin'}")

    # The real esptool takes those arguments, and gets as far as the port.
    words = esptool()[-1].replace(usb.port, str(tmp_path / "no-port")).split()
    real = await asyncio.to_thread(
        subprocess.run, [sys.executable, "-m", "esptool", *words], capture_output=True
    )
    assert b"Could not open" in real.stdout + real.stderr


async def test_an_image_for_a_working_board_keeps_the_flash(usb, run, esptool, tmp_path):
    arguments = ("install", "--port", usb.port, "--image")
    code, output = await run(*arguments, str(image(tmp_path / "c3.bin", 5)))
    assert (code, "not a MicroPython .bin image for the ESP32" in output) == (1, True)
    code, output = await run(*arguments, str(image(tmp_path / "new.bin")), typed=[""])
    assert code == 0, output
    assert "--erase-all" not in esptool()[-1]


async def test_a_port_on_which_nothing_answers(run, monkeypatch):
    monkeypatch.setattr(repl, "_PROMPT_TIMEOUT_S", 0.1)
    monkeypatch.setattr(repl, "_REPLY_TIMEOUT_S", 0.1)
    ours, theirs = os.openpty()
    code, output = await run("install", "--port", os.ttyname(theirs))
    os.close(ours), os.close(theirs)
    assert (code, "No MicroPython answers" in output, "Hold the BOOT button" in output) == (
        1,
        True,
        True,
    )


async def test_a_board_that_pauses_between_commands_is_waited_for(usb):
    def ask_during_a_pause():
        with repl.connect(usb.port) as board:
            usb.board.send_signal(signal.SIGSTOP)
            threading.Timer(0.5, usb.board.send_signal, [signal.SIGCONT]).start()
            return board.value("6 * 7")

    assert await asyncio.to_thread(ask_during_a_pause) == 42


async def test_a_process_that_starts_while_the_port_opens_does_not_lock_us_out(usb, monkeypatch):
    flock, inherited = fcntl.flock, []

    def lock_and_share(descriptor, operation):
        flock(descriptor, operation)
        inherited.append(os.dup(descriptor))  # As a child holds it, from fork to exec.

    def ask():
        with repl.connect(usb.port) as board:
            return board.value("6 * 7")

    monkeypatch.setattr(serial.serialposix, "fcntl", SimpleNamespace(**vars(fcntl)))
    serial.serialposix.fcntl.flock = lock_and_share
    try:
        assert await asyncio.to_thread(ask) == 42
    finally:
        for descriptor in inherited:
            os.close(descriptor)


async def test_port_problems_say_what_to_do(usb, run, monkeypatch, tmp_path):
    with port.open_port(usb.port):
        assert "is busy. Close" in (await run("install", "--port", usb.port))[1]
    for command in ("install", "logs"):
        assert "There is no port" in (await run(command, "--port", str(tmp_path / "none")))[1]
    # Tests may run as root, who is refused nothing.
    assert "dialout" in str(port.explain(usb.port, OSError(errno.EACCES, "denied")))

    found = [SimpleNamespace(device="built-in", vid=None)]
    monkeypatch.setattr(port.list_ports, "comports", lambda: found)
    assert "cable that carries data" in (await run("install"))[1]
    found.append(SimpleNamespace(device="board", vid=0x303A))
    assert port.find_port(None) == "board"
    found.append(SimpleNamespace(device="other", vid=0x1A86))
    assert "board, other. Pick one with --port" in (await run("install"))[1]


@pytest.mark.parametrize(
    ("text", "chip"),
    [
        ("ESP32-PICO-D4", "ESP32"),
        ("Generic ESP32S3 module with ESP32S3", "ESP32-S3"),
        ("ESP32-C6FH4", "ESP32-C6"),
        ("ESP8685", "ESP32-C3"),
    ],
)
def test_chip_names(text, chip):
    assert flashing.chip_in(text) == chip


@pytest.mark.parametrize("text", ["ESP32-S2", "ESP32-C61", "Raspberry Pi Pico with RP2040"])
def test_other_chips_are_refused(text):
    with pytest.raises(ToolError, match="PixelChain runs on the ESP32"):
        flashing.chip_in(text)


async def test_the_newest_supported_image_is_downloaded(monkeypatch, tmp_path):
    names = [
        "20270101-v1.30.0",
        "20260901-v1.29.0-preview.5.gabc",
        "20260406-v1.28.0",
        "20250809-v1.26.0",
    ]
    page = "".join(f'<a href="/resources/firmware/ESP32_GENERIC_C3-{name}.bin">' for name in names)

    async def serve(request):
        return (
            web.Response(text=request.path)
            if "resources" in request.path
            else web.Response(text=page)
        )

    app = web.Application()
    app.router.add_get("/{path:.*}", serve)
    runner, number = web.AppRunner(app), free_port()
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", number).start()
    monkeypatch.setattr(flashing, "DOWNLOADS", f"http://127.0.0.1:{number}")
    monkeypatch.setenv("PIXELCHAIN_CACHE", str(tmp_path))
    downloaded = await asyncio.to_thread(flashing.download_image, "ESP32-C3")
    await runner.cleanup()
    assert downloaded.read_text() == "/resources/firmware/ESP32_GENERIC_C3-20260406-v1.28.0.bin"
    with pytest.raises(ToolError, match="pass it with --image"):
        await asyncio.to_thread(flashing.download_image, "ESP32")


async def test_logs_follows_the_console_and_explains_tracebacks():
    ours, theirs = os.openpty()
    command = (
        "-c",
        "from pixelchain_tools.cli import main; main()",
        "logs",
        "--port",
        os.ttyname(theirs),
    )
    process = await asyncio.create_subprocess_exec(sys.executable, *command, stdout=-1, stderr=-1)
    await process.stderr.readline()
    os.write(ours, b'Wi-Fi: \x1b[2Jlost\r\n  File "pixelchain_storage", line 30, in Ab\r\n')
    lines = [await process.stdout.readline() for _ in range(2)]
    process.send_signal(signal.SIGINT)
    await process.communicate()
    os.close(ours), os.close(theirs)
    assert lines[0] == b"Wi-Fi: .[2Jlost\n"
    assert b'File "firmware/pixelchain/system/storage.py", line' in lines[1]
    assert process.returncode == 0


async def test_bench_times_frames_on_the_board_and_leaves_nothing_behind(usb, run):
    code, output = await run("bench", "--port", usb.port, "--json")
    assert code == 0, output
    frames = json.JSONDecoder().raw_decode(output)[0]["frames"]
    assert {"fade", "stream", "fire"} <= {row["show"] for row in frames if row["frame_us"] > 0}
    assert list(usb.world.flash.iterdir()) == []
