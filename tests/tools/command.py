"""Runs the `pixelchain` command as someone at a keyboard does."""

import asyncio
import io
import sys

import pytest

from pixelchain_tools import cli
from pixelchain_tools.usb import install, provisioning


@pytest.fixture(name="run")
def run_fixture(monkeypatch, capsys):
    """Run the command with these answers typed, and return its exit code and all that it printed."""
    monkeypatch.setattr(provisioning, "PATIENCE_MS", 300)
    monkeypatch.setattr(install, "BOOT_S", 0)

    async def run(*arguments, typed=(), terminal=False):
        keyboard = io.StringIO("".join(f"{line}\n" for line in typed))
        keyboard.isatty = lambda: terminal
        monkeypatch.setattr(sys, "stdin", keyboard)
        monkeypatch.setattr(provisioning.getpass, "getpass", input)
        code = await asyncio.to_thread(cli.main, arguments)
        return code, "".join(capsys.readouterr())

    return run
