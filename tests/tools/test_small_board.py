"""The small board keeps the ESP32 port's rules. The figures are the official image's, emulated."""

import asyncio

import pytest

from tests.rig import until
from tests.scripted import finished

PROLOGUE = """
import esp32, gc, network, os, select, socket
def idf_free():
    return sum(region[1] for region in esp32.idf_heap_info(esp32.HEAP_DATA))
def join():
    station = network.WLAN(0)
    station.active(True)
    station.connect("Simulated", "simulated")
"""
ECHO = """
join()
kept = [bytearray(1000) for _ in range(80)]
sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
sock.bind(("0.0.0.0", 4048))
poller = select.poll()
poller.register(sock, select.POLLIN)
say("listening")
try:
    while True:
        if poller.poll(20):
            heard = sock.recv(99).decode()
            if heard == "grow":
                kept += [bytearray(1000) for _ in range(30)]
            say(heard)
except OSError as error:
    say(error.errno)
"""


@pytest.fixture
def run(run_on_board):
    return lambda code, *files, **settings: run_on_board(PROLOGUE + code, *files, **settings)


async def send(board, data):
    address = board.world.host, board.world.ports[4048]
    loop = asyncio.get_running_loop()
    transport, _ = await loop.create_datagram_endpoint(asyncio.Protocol, remote_addr=address)
    transport.sendto(data)
    transport.close()


async def test_free_memory_is_the_ports(run):
    code = "gc.collect()\nsay(gc.mem_free(), idf_free())\n"
    bare, joined = (await finished(run(f"{code}join()\n{code}"))).said()
    assert bare == pytest.approx([164_928, 139_860], abs=1500)
    assert joined == pytest.approx([148_336, 95_650], abs=1500)


async def test_a_third_area_takes_the_network_in_silence(run):
    board = await run(ECHO)
    await until(board.said)
    assert 80_000 < await board.gauges.collect() < 90_000
    assert (board.gauges.areas, board.gauges.area_bytes) == (2, 112_000)
    assert board.gauges.idf_lowest_resting_bytes > 30_000
    await send(board, b"grow")
    await until(lambda: ["grow"] in board.said())
    await send(board, b"hello?")
    await board.gauges.collect()
    await board.gauges.collect()
    assert board.gauges.areas == 3
    assert board.gauges.idf_lowest_resting_bytes < 3000
    assert ["hello?"] not in board.said()


async def test_starving_on_purpose(run):
    board = await run(ECHO)
    await until(board.said)
    await board.gauges.starve()
    await send(board, b"late")
    await board.gauges.collect()
    await board.gauges.collect()
    assert board.said() == [["listening"]]
    await board.gauges.starve(30_000)
    await until(lambda: ["late"] in board.said())
    await board.gauges.starve(0)
    await board.until_off()
    assert board.said()[-1] == [5]  # EIO


@pytest.mark.parametrize(("psram", "outcome"), [(False, "WiFi Out of Memory"), (True, "joined")])
async def test_wifi_after_a_large_heap(run, psram, outcome):
    code = """
kept = [bytearray(1000) for _ in range(115)]
try:
    join()
    say("joined")
except OSError as error:
    say(str(error))
"""
    assert (await finished(run(code, psram=psram))).said() == [[outcome]]


async def test_unread_data_stays_in_lwip_even_before_a_connection_is_accepted(run):
    code = """
join()
listener = socket.socket()
listener.bind(("0.0.0.0", 7427))
listener.listen(4)
wait_for_key()
for _ in range(4):
    with_data = listener.accept()[0]
    assert len(with_data.read(8000)) == 8000
wait_for_key()
"""
    board = await run(code)
    await until(board.said)
    gauges, before, writers = board.gauges, board.gauges.idf_free_bytes, []
    for _ in range(4):
        writers.append((await asyncio.open_connection(board.world.host, board.port))[1])
        writers[-1].write(bytes(8000))
    await until(lambda: gauges.idf_lowest_resting_bytes < before - 4 * 5760)
    assert gauges.idf_lowest_bytes > before - 4 * 8000
    board.type_on_console(b" ")
    await until(lambda: len(board.said()) == 2 and gauges.idf_free_bytes > before - 2000)
    for writer in writers:
        writer.close()


async def test_there_are_ten_sockets(run):
    code = """
kept = []
try:
    while True:
        kept.append(socket.socket())
except OSError as error:
    say(len(kept), error.errno)
"""
    assert (await finished(run(code))).said() == [[10, 23]]


async def test_an_import_costs_fewer_reads_after_a_remount(run):
    code = """
import flashbdev, vfs
wait_for_key()
import module_20
wait_for_key()
vfs.umount("/")
vfs.mount(vfs.VfsLfs2(flashbdev.bdev, readsize=256), "/")
wait_for_key()
import module_21
wait_for_key()
"""
    board = await run(code, {f"module_{n:02}.py": "x = 1\n" * 40 for n in range(52)})
    reads = []
    for step in range(1, 5):
        await until(lambda: len(board.said()) == step)  # noqa: B023
        reads.append(board.gauges.block_reads)
        board.type_on_console(b" ")
    await board.until_off()
    assert board.world.files_opened == ["main.py", "module_20.py", "module_21.py"]
    assert reads[1] - reads[0] > 300
    assert 0 < reads[3] - reads[2] < (reads[1] - reads[0]) / 4


async def test_the_folder_and_littlefs_stay_in_step(run):
    code = """
os.mkdir("made")
with open("made/new", "w") as file:
    file.write("from the board")
os.rename("made/new", "made/renamed")
file = open("kept", "w")
file.write("never closed")
wait_for_key()
say(os.listdir(), open("changed").read())
wait_for_key()
"""
    board = await run(code, {"kept": "old", "changed": "old", "gone": ""})
    flash = board.world.flash
    await until(board.said)
    (flash / "changed").write_text("from outside")
    (flash / "gone").unlink()
    board.type_on_console(b" ")
    await until(lambda: len(board.said()) == 3)
    await board.cut_power()
    assert board.said()[1] == [["changed", "kept", "made", "main.py"], "from outside"]
    assert (flash / "made" / "renamed").read_text() == "from the board"
    assert (flash / "kept").read_text() == "old"


async def test_a_folder_that_the_board_makes_is_watched_and_costs_it_no_reads(run):
    """Catching up with the folder reads every file, and the firmware draws between reads."""
    code = """
import vfs
from flashbdev import bdev
class Counting:
    reads, writeblocks, ioctl = 0, bdev.writeblocks, bdev.ioctl
    def readblocks(self, *arguments):
        Counting.reads += 1
        bdev.readblocks(*arguments)
vfs.umount("/")
vfs.mount(Counting(), "/")
os.mkdir("made")
Counting.reads = 0
os.stat("made")
say(Counting.reads)
wait_for_key()
say(os.listdir("made"))
"""
    board = await run(code, {"large": "x" * 100_000})
    await until(lambda: len(board.said()) == 2)
    (board.world.flash / "made" / "new").write_text("from outside")
    board.type_on_console(b" ")
    await board.until_off()
    reads, _, listed = board.said()
    assert reads[0] < 200
    assert listed == [["new"]]
