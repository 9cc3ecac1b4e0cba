"""Starts the board: lights first, then the network."""

import asyncio
import gc
import socket

import machine

from pixelchain import VERSION
from pixelchain.config.visiting import applying
from pixelchain.config.visiting.board import Board
from pixelchain.device import Device
from pixelchain.lights.installation import Controller
from pixelchain.network import sockets
from pixelchain.provisioning import console
from pixelchain.system import memory
from pixelchain.system.health import problems
from pixelchain.system.visiting import credentials, recovery

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Boot


def _light_up() -> Controller:
    recovery.finish_factory_reset()
    failures = recovery.count_boot()
    machine.freq(Board().top_mhz * 1_000_000)
    controller = Controller(failures >= recovery.SAFE_MODE_AFTER)
    if controller.safe_mode:
        problems["board"] = "safe_mode"
    memory.release()
    # If safe mode has failed too, even the dark frame may be the cause.
    applying.power_on(controller, failures == recovery.SAFE_MODE_AFTER)
    memory.release()
    return controller


def run(boot: Boot) -> None:
    gc.collect()
    gc.threshold(4096)  # The buffers that are made now stay, so they must lie close together.
    controller = _light_up()
    device = Device(boot, controller, Board().button_pin)
    credentials.load_key(device)
    print("PixelChain", VERSION, "on", device.host_name)
    device.follow_configuration()
    listener = sockets.bound(socket.SOCK_STREAM, sockets.SERVER_PORT)
    vital = [
        asyncio.create_task(controller.renderer.run()),
        asyncio.create_task(device.server.listen(listener, device.server.converse)),
    ]
    asyncio.create_task(console.listen(device))  # noqa: RUF006 - the scheduler keeps it.
    try:
        asyncio.run(device.keep_house(vital))
    except KeyboardInterrupt:
        controller.flush()
        recovery.note_healthy()
        raise
