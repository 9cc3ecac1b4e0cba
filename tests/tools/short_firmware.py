"""For tests of an installer's choices, which need not wait for the whole firmware to be copied."""

from pixelchain_tools import build

FILES = {
    "pixelchain.mpy": build.compile_source("def run(boot): pass", "short", build.BYTECODE),
    "manifest": f"pixelchain-manifest 1 {build.firmware_version()} any\n".encode(),
}
# Another program's, under names that PixelChain reads, writes or erases.
STRANGERS = {
    "a/notes.txt": "mine",
    "b/lib/more.py": "",
    "boot.json": '{"slot": "a", "trial": 1}',
    "boot.py": "import config",
    "config.py": "DEBUG = 1",
    "device.json": '{"key": "theirs"}',
    "main.py": "pass",
    "wifi.json": '{"version": 1, "ssid": "Theirs", "password": "x"}',
}


def shorten_firmware(monkeypatch):
    monkeypatch.setattr(build, "compile_firmware", lambda *_: FILES)


def put_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_text("latin-1") for path in paths}


def put_release(board, version):
    """A paired board on the simulated network."""
    manifest = f"pixelchain-manifest 1 {version} any\n".encode()
    board.install_built(FILES | {"manifest": manifest}, (build.FIRMWARE / "main.py").read_bytes())
    device = '{"version": 1, "key": "' + "5a" * 16 + '", "paired": true}'
    put_files(board.world.flash, {"device.json": device})
