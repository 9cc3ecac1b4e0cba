"""Fetches the one release of esptool-js that the web installer is built with."""

import hashlib
import io
import shutil
import subprocess
import tarfile
import tempfile
from base64 import b64encode
from pathlib import Path

from pixelchain_tools.errors import ToolError
from pixelchain_tools.paths import cache_folder

VERSION = "0.7.0"
# As `npm view esptool-js@VERSION dist.integrity` prints it.
_SHA512 = "9wHuW/s9t4Vs6HKcr3pra3gbRVWwaN0eabMWodWH4KEJHEYZxgmWwZ3s0F4xcWVCZOc/L98bGZ4uWoZvR8KBKA=="
_FILE = f"esptool-js-{VERSION}.tgz"


def _download() -> bytes:
    npm = shutil.which("npm")
    if npm is None:
        raise ToolError("Building the web installer needs npm. Install Node.js.")
    with tempfile.TemporaryDirectory() as folder:
        command = [npm, "pack", "--ignore-scripts", f"esptool-js@{VERSION}"]
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if result.returncode:
            raise ToolError(f"npm could not fetch esptool-js {VERSION}:\n{result.stderr}")
        return Path(folder, _FILE).read_bytes()


def _is_pinned(package: bytes) -> bool:
    return b64encode(hashlib.sha512(package).digest()).decode() == _SHA512


def fetch_esptool_js() -> tuple[bytes, str]:
    """Its bundle, which is one module, and its licence."""
    cached = cache_folder() / _FILE
    package = cached.read_bytes() if cached.exists() else b""
    if not _is_pinned(package):
        package = _download()
        if not _is_pinned(package):
            raise ToolError(f"npm gave an esptool-js {VERSION} that is not the pinned one.")
        cached.parent.mkdir(parents=True, exist_ok=True)
        cached.write_bytes(package)
    with tarfile.open(fileobj=io.BytesIO(package)) as archive:
        bundle, licence = (archive.extractfile(f"package/{n}") for n in ("bundle.js", "LICENSE"))
        assert bundle
        assert licence
        return bundle.read(), licence.read().decode()
