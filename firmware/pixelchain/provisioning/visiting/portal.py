"""The board's own access point, and the set-up page on it."""

import json
import socket

import network
from micropython import const

from pixelchain.network import sockets
from pixelchain.network.visiting import http
from pixelchain.provisioning.visiting import joining
from pixelchain.system.errors import Refused
from pixelchain.system.paging import LINGERS
from pixelchain.system.scheduler import Task
from pixelchain.system.visiting import credentials
from pixelchain.system.wire_json import parse_object

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pixelchain.hints import Boot, Network, Steps
    from pixelchain.network.connection import Connection
    from pixelchain.network.server import Server
    from pixelchain.system.identity import Identity
    from pixelchain.system.wifi import Wifi

LIFE = LINGERS
_HTTP_PORT = const(80)
_DNS_PORT = const(53)
_OPEN_S = const(600)
_LINGER_S = const(20)
_MAX_QUERY_BYTES = const(512)
_MAX_BODY_BYTES = const(768)


class Portal:
    _outcome = "idle"
    _ssid = ""  # Of the attempt that has this outcome.
    _attempt: Task | None = None
    _networks = "[]"
    _left_s = _OPEN_S

    def __init__(self, identity: Identity, wifi: Wifi, server: Server, slot: str) -> None:
        self._identity, self._wifi, self._server, self._slot = identity, wifi, server, slot

    def serve(self) -> Steps[None]:
        """Stay open until a network is stored, and then for ten minutes at most."""
        wifi = self._wifi
        access_point = network.WLAN(network.WLAN.IF_AP)
        tasks = []
        try:
            access_point.active(True)
            access_point.config(ssid="PixelChain-" + self._identity.id[-6:], security=0)
            # On this address alone, so that nobody on the home network reaches the page.
            self._address = address = access_point.ifconfig()[0]
            listener = sockets.bound(socket.SOCK_STREAM, _HTTP_PORT, address)
            tasks.append(Task(self._server.listen(listener, self._answer)))
            names = sockets.receive_datagrams(
                lambda: sockets.bound(socket.SOCK_DGRAM, _DNS_PORT, address),
                self._resolve,
                _MAX_QUERY_BYTES,
            )
            tasks.append(Task(names))
            before = wifi.stored
            while self._left_s > 0 or not wifi.stored:
                yield 1000
                self._left_s = max(0, self._left_s - 1)
                if wifi.stored is not before:  # Time for the page to say that it worked.
                    before, self._left_s = wifi.stored, _LINGER_S
        finally:
            for task in tasks:
                task.cancel()
            wifi.portal = False
            access_point.active(False)

    def _resolve(self, query: bytes, sock: socket.socket, sender: Any) -> None:
        """Answer every name with our address, which makes a phone open the page by itself."""
        end = query.find(b"\0", 12) + 5
        if not 17 <= end <= min(len(query), 300) or query[2] & 0xF8 or query[4:6] != b"\0\1":
            return
        record = b""
        if query[end - 4 : end] == b"\0\1\0\1":  # Type A, class IN.
            record = b"\xc0\x0c\0\1\0\1\0\0\0\0\0\4" + bytes(map(int, self._address.split(".")))
        counts = bytes((0, 1, 0, 1 if record else 0, 0, 0, 0, 0))
        sock.sendto(query[:2] + b"\x85\x80" + counts + query[12:end] + record, sender)

    def _answer(self, connection: Connection) -> Steps[None]:
        request, headers = yield from http.read_request(connection)
        wifi = self._wifi
        if request == b"POST /join":
            yield from self._take_form(connection, headers)
        elif request == b"GET /networks":
            connection.patience_ms += 10_000
            if not wifi.trying:  # The driver does not scan meanwhile, so the last list must do.
                self._networks = json.dumps(joining.scan(wifi))
            http.respond(connection, "200 OK", self._networks, "application/json")
        elif request == b"GET /status":
            status = {
                "outcome": self._outcome,
                "name": self._identity.host_name,
                "ssid": self._ssid,
                "address": wifi.station.ifconfig()[0] if self._outcome == "joined" else None,
            }
            http.respond(connection, "200 OK", json.dumps(status), "application/json")
        elif request == b"GET /":
            http.respond(connection, "200 OK", "", "text/html")
            with open(self._slot + "/setup.html", "rb") as page:
                while piece := page.read(512):
                    connection.write([piece])
                    yield from connection.drain()
        else:
            http.respond(connection, f"302 Found\r\nLocation: http://{self._address}/")
        yield from connection.drain()

    def _take_form(self, connection: Connection, headers: dict[bytes, bytes]) -> Steps[None]:
        size, origin = headers.get(b"content-length", b""), headers.get(b"origin")
        if not size.isdigit() or int(size) > _MAX_BODY_BYTES:
            http.respond(connection, "413 Content Too Large")
            return
        body = yield from connection.read(int(size))
        if origin and origin.split(b":")[:2] != [b"http", b"//" + self._address.encode()]:
            http.respond(connection, "403 Forbidden", "Open http://" + self._address)
            return
        try:
            settings = credentials.check_network(parse_object(body))
        except (ValueError, Refused) as error:
            http.respond(connection, "400 Bad Request", str(error))
            return
        if self._attempt:  # A wrong password takes 20 s to fail, and this may be the right one.
            self._attempt.cancel()
        self._outcome, self._ssid = "joining", settings["ssid"]
        self._attempt = Task(self._join(settings))
        http.respond(connection, "202 Accepted")

    def _join(self, settings: Network) -> Steps[None]:
        self._outcome = yield from joining.join(self._wifi, settings)


def run(identity: Identity, wifi: Wifi, server: Server, boot: Boot) -> None:
    if not wifi.portal:
        wifi.portal = True
        Task(Portal(identity, wifi, server, boot.record["slot"]).serve())
