"""The USB commands, through the real mpremote to a real MicroPython."""

import asyncio
import errno
import fcntl
import io
import json
import os
import signal
import sys
import threading
from types import SimpleNamespace

import pytest
import serial.serialposix
from aiohttp import web

from custom_components.pixelchain import api
from pixelchain_tools.build.linker import link
from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import FIRMWARE
from pixelchain_tools.simulator.ports import free_port
from pixelchain_tools.simulator.world import AccessPoint
from pixelchain_tools.usb import flashing, port, provisioning, repl
from tests.rig import RED, pwm, until
from tests.tools.command import run_fixture  # noqa: F401
from tests.tools.images import make_image

SSID, PASSWORD = 'Café "5" 🏠', "it's a \\ secret ü"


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
    assert "another program" not in output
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


async def test_a_port_is_followed_by_its_socket_when_its_name_changes(monkeypatch, tmp_path):
    def listed(name, location):
        return SimpleNamespace(device=name, vid=0x303A, location=location)

    before = tmp_path / "by-id"
    before.symlink_to(tmp_path / "own")
    ports = [listed("neighbour", "1-3:1.0"), listed(str(tmp_path / "own"), "1-2:1.0")]
    monkeypatch.setattr(port.list_ports, "comports", lambda: ports)
    moving = port.MovingPort(str(before))
    ports[1:] = [listed("stranger", "1-4:1.0"), listed("loader", "1-2:1.0")]
    assert moving.find() == "loader"


def on_board(usb, work):
    def connected():
        with repl.connect(usb.port) as board:
            return work(board)

    return asyncio.to_thread(connected)


async def test_a_weak_board_joins_the_strongest_access_point_at_low_power(usb, monkeypatch):
    near = AccessPoint("Simulated", b"near--", -40)
    usb.world.access_points = [AccessPoint("Simulated", b"far---", -80), near]
    usb.world.joins_only_at_low_power = True
    monkeypatch.setattr(provisioning, "PATIENCE_MS", 300)
    monkeypatch.setattr(sys, "stdin", io.StringIO("simulated\n"))
    assert await on_board(usb, lambda board: provisioning.set_up_wifi(board, "Simulated"))
    radio = usb.board.chip.radio
    assert (radio.joined, radio.access_point, radio.txpower_dbm) == (True, near, 8.5)
    assert json.loads((usb.world.flash / "wifi.json").read_text())["low_power"] is True


async def test_a_c6_is_named_by_its_mac_unless_it_was_paired_before(usb):
    usb.world.model, usb.world.id = "ESP32-C6", "404cca010203"
    stored = usb.world.flash / "device.json"

    def names(board):
        provisioning.key_of(board)
        found = [json.loads(stored.read_text())["id"], board.call("name")]
        for device in ({"paired": False}, {"paired": True}, {"paired": True, "id": "0000000000aa"}):
            stored.write_text(json.dumps({"version": 1, "key": "00" * 16, **device}))
            provisioning.key_of(board)
            found.append(board.call("name"))
        return found

    assert await on_board(usb, names) == ["404cca010203", "010203", "010203", "fffe01", "0000aa"]


@pytest.mark.parametrize("command", ["install", "bench"])
async def test_the_first_error_is_reported_and_not_the_clean_ups(usb, run, monkeypatch, command):
    def damage_and_hang_up(board, name, content):
        board._transport.serial.close()
        raise ToolError(f"{name} arrived damaged.")

    monkeypatch.setattr(repl.Repl, "write", damage_and_hang_up)
    code, output = await run(command, "--port", usb.port)
    assert (code, "arrived damaged" in output) == (1, True), output


async def test_a_board_whose_console_drives_leds_is_stopped_while_it_boots(usb, monkeypatch):
    type_on_console, resets = usb.board.type_on_console, []

    def reset(line, held):
        resets.append(held)
        if resets == [True, False]:
            usb.board.type_on_console = type_on_console

    usb.board.type_on_console = lambda data: None
    monkeypatch.setattr(serial.Serial, "dtr", property(fset=lambda line, state: None))
    monkeypatch.setattr(serial.Serial, "rts", property(fset=reset))
    monkeypatch.setattr(repl, "_BOOT_WINDOW_S", 0.1)
    enter = repl.SerialTransport.enter_raw_repl

    def enter_or_give_up(transport, **settings):  # It would wait seconds for a deaf board.
        if not resets:
            raise repl.TransportError
        enter(transport, **settings)

    monkeypatch.setattr(repl.SerialTransport, "enter_raw_repl", enter_or_give_up)
    assert await on_board(usb, lambda board: board.value("6 * 7")) == 42


async def test_a_port_on_which_nothing_answers(run, monkeypatch):
    monkeypatch.setattr(repl, "_PROMPT_TIMEOUT_S", 0.1)
    monkeypatch.setattr(repl, "_REPLY_TIMEOUT_S", 0.1)
    ours, theirs = os.openpty()
    code, output = await run("install", "--port", os.ttyname(theirs))
    os.close(ours), os.close(theirs)
    assert (code, "No MicroPython answers" in output, "Keep BOOT down" in output) == (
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


async def test_a_port_that_was_busy_for_a_moment_is_no_loose_cable(usb, monkeypatch):
    other_program = port.open_port(usb.port)

    def open_once_it_is_free(name):
        other_program.close()
        return port.open_port(name)

    def ask():
        with repl.connect(usb.port) as board:
            return board.value("6 * 7")

    monkeypatch.setattr(repl, "open_port", open_once_it_is_free)
    assert await asyncio.to_thread(ask) == 42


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
        ("ESP32-S0WD", "ESP32"),
        ("ESP8685", "ESP32-C3"),
    ],
)
def test_chip_names(text, chip):
    assert flashing.chip_in(text) == chip


@pytest.mark.parametrize("text", ["ESP32-S2", "ESP32-C61", "Raspberry Pi Pico with RP2040"])
def test_other_chips_are_refused(text):
    with pytest.raises(ToolError, match="PixelChain runs on the ESP32"):
        flashing.chip_in(text)


async def test_the_pinned_image_is_downloaded_and_checked(monkeypatch, tmp_path):
    served = {
        "ESP32_GENERIC_C3-20250911-v1.26.1.bin": make_image("ESP32-C3"),
        "ESP32_GENERIC_S3-20250911-v1.26.1.bin": make_image("ESP32-S3")[:-100],
        "ESP32_GENERIC_S3-SPIRAM_OCT-20250911-v1.26.1.bin": make_image("ESP32-S3", "SPIRAM_OCT"),
        "ESP32_GENERIC-SPIRAM-20250911-v1.26.1.bin": make_image("ESP32"),
    }

    async def serve(request):
        content = served.get(request.match_info["name"])
        return web.Response(body=content, status=200 if content else 404)

    app = web.Application()
    app.router.add_get("/resources/firmware/{name}", serve)
    runner, number = web.AppRunner(app), free_port()
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", number).start()
    monkeypatch.setattr(flashing, "DOWNLOADS", f"http://127.0.0.1:{number}")
    monkeypatch.setenv("PIXELCHAIN_CACHE", str(tmp_path))
    downloaded = await asyncio.to_thread(flashing.download_image, "ESP32-C3")
    for chip, words in (("ESP32-S3", "cut short"), ("ESP32", "pass it with --image")):
        with pytest.raises(ToolError, match=words):
            await asyncio.to_thread(flashing.download_image, chip)
    octal = await asyncio.to_thread(flashing.download_image, "ESP32-S3", "SPIRAM_OCT")
    with pytest.raises(ToolError, match="another build"):
        await asyncio.to_thread(flashing.download_image, "ESP32", "SPIRAM")
    await runner.cleanup()
    assert downloaded.read_bytes() == make_image("ESP32-C3")
    assert set(tmp_path.glob("ESP32*")) == {downloaded, octal}


async def test_logs_follows_the_console_and_explains_tracebacks():
    ours, theirs = os.openpty()
    command = (
        "-c",
        "import signal; signal.signal(2, signal.default_int_handler)\n"  # `&` turns that off.
        "from pixelchain_tools.cli import main; main()",
        "logs",
        "--port",
        os.ttyname(theirs),
    )
    process = await asyncio.create_subprocess_exec(sys.executable, *command, stdout=-1, stderr=-1)
    await process.stderr.readline()
    unit = link(FIRMWARE, True)[0]
    line, (source, source_line) = max(unit.render()[1].items())
    os.write(ours, f'Wi-Fi: \x1b[2Jlost\r\n  File "{unit.name}", line {line}, in Ab\r\n'.encode())
    lines = [await process.stdout.readline() for _ in range(2)]
    process.send_signal(signal.SIGINT)
    await process.communicate()
    os.close(ours), os.close(theirs)
    assert lines[0] == b"Wi-Fi: .[2Jlost\n"
    assert f'File "firmware/{source}", line {source_line}' in lines[1].decode()
    assert process.returncode == 0


async def test_bench_times_frames_on_the_board_and_leaves_nothing_behind(usb, run):
    code, output = await run("bench", "--port", usb.port, "--json")
    assert code == 0, output
    frames = json.JSONDecoder().raw_decode(output)[0]["frames"]
    assert {"fade", "stream", "fire"} <= {row["show"] for row in frames if row["frame_us"] > 0}
    assert list(usb.world.flash.iterdir()) == []
