"""`script/demo --headless`, used as someone who tests automations would."""

import asyncio
import json
import re
import signal
from contextlib import asynccontextmanager
from pathlib import Path

import aiohttp
from playwright.async_api import expect

from pixelchain_tools.demo.remote import Remote
from tests.rig import BUSY_MACHINE

SCRIPT = Path(__file__).parents[2] / "script" / "demo"
expect.set_options(timeout=30_000)


async def page_for_home_assistant(browser, **settings):
    context = await browser.new_context(locale="en-GB", service_workers="block", **settings)
    await context.add_init_script(path=Path(__file__).with_name("no_motion.js"))
    return await context.new_page()


async def until_dialogs_have_gone(page):
    """A dialog that has closed still takes a step back in the history, which aborts a `goto`."""
    await page.wait_for_function("() => !history.state?.dialog")


class Demo:
    def __init__(self, process, told, session, folder):
        self.process, self.told, self.folder = process, told, folder
        self.remote = Remote(session, told["url"])
        self.remote.token = told["token"]

    def writes(self, chain):
        lines = (self.folder / "trace").read_text().split("\n")[:-1]
        return [
            line
            for line in map(json.loads, lines)
            if line["pin"] == self.told["chains"][chain]["pin"]
        ]

    def wire(self, chain):
        """The last write. Tests poll this, so it parses no more of the trace than it must."""
        lines = reversed((self.folder / "trace").read_bytes().split(b"\n")[:-1])
        pin = self.told["chains"][chain]["pin"]
        return bytes.fromhex(next(w["data"] for w in map(json.loads, lines) if w["pin"] == pin))

    async def stop(self, number=signal.SIGTERM):
        if self.process.returncode is None:
            self.process.send_signal(number)
        return await self.process.stdout.read(), await self.process.wait()

    async def log_in(self, browser, path, **settings):
        page = await page_for_home_assistant(browser, **settings)
        await page.goto(self.told["url"] + path)
        await page.locator("input[name=username]").fill("demo")
        await page.locator("input[name=password]").fill(
            json.loads((self.folder / "login.json").read_text())[0]
        )
        await page.keyboard.press("Enter")
        await expect(page.locator("home-assistant-main")).to_be_attached()
        return page


@asynccontextmanager
async def running_demo(folder, *arguments):
    command = (SCRIPT, "--headless", "--data", folder, "--trace", folder / "trace", *arguments)
    process = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
    try:
        async with aiohttp.ClientSession() as session:
            yield Demo(process, json.loads(await process.stdout.readline()), session, folder)
    finally:
        if process.returncode is None:
            process.terminate()
        await process.communicate()
    assert_no_complaint(folder / "home-assistant")


def assert_no_complaint(config):
    """Home Assistant says once that we are a custom integration, and nothing else about us."""
    lines = (config / "console.log").read_text().splitlines()
    about_us = re.compile(
        r"custom_components.pixelchain|(WARNING|ERROR).*\bpixelchain\b(?!/)", re.I
    )
    routine = re.compile(f"has not been tested|{BUSY_MACHINE}")
    complaints = [line for line in lines if about_us.search(line) and not routine.search(line)]
    assert not complaints, complaints
