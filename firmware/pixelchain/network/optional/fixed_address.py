"""Holds a fixed address, and gives it up for the router's if nobody can reach the board there.

Silence proves nothing, since Home Assistant may be off. So after a silence the board asks the router
for an address, and keeps that only if it shows the fixed one to be wrong: it is of another subnet
or gateway, or twice in a row a client comes to it.
"""

import sys
from time import ticks_diff, ticks_ms

from micropython import const

from pixelchain.system.health import details, problems
from pixelchain.system.scheduler import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Services, Steps

_SUBJECT = "fixed_address"  # Of its problem.
_FIELDS = "address mask gateway"  # In the order of `ifconfig`.
_LOOK_MS = const(1000)
_SHORT_MS = const(30_000)  # For a client that is trying to connect, or for the router's answer.
_LONG_MS = const(300_000)  # Longer than a restart of Home Assistant.
_STRIKES = const(2)  # One could be a client that happened to start just then.


def _suits(wanted: Json, lease: tuple[str, ...]) -> bool:
    address, _, gateway = [wanted[field] for field in _FIELDS.split()]
    for own, given, mask in zip(address.split("."), lease[0].split("."), lease[1].split(".")):
        if (int(own) ^ int(given)) & int(mask):
            return False
    return lease[2] in (gateway, "0.0.0.0")


class _Keeper:
    _wanted: Json | None = None
    _lease: tuple[str, ...] | None = None  # What it has fallen back to.
    _fixed = False
    _proven = False  # A client has come to the fixed address since the network was joined.
    _warned = False  # The setting has changed, and the reply has had its time to leave.
    _quiet_ms = _strikes = 0
    _patience_ms = _SHORT_MS

    def __init__(self, services: Services) -> None:
        self._installation, self._server = services.installation, services.server
        self._station = services.wifi.station

    def watch(self) -> Steps[None]:
        last_ms = ticks_ms()
        while True:
            elapsed_ms, last_ms = ticks_diff(ticks_ms(), last_ms), ticks_ms()
            self._quiet_ms = min(self._quiet_ms + elapsed_ms, _LONG_MS)
            try:
                self._look()
            except Exception as error:  # The next look tries again.
                sys.print_exception(error)
            self.tell()
            yield _LOOK_MS

    def tell(self) -> None:
        if self._lease:
            problems[_SUBJECT] = "unreachable"
            details[_SUBJECT] = {"lease": dict(zip(_FIELDS.split(), self._lease))}
        elif problems.pop(_SUBJECT, None):
            details.pop(_SUBJECT, None)

    def _look(self) -> None:
        wanted = self._installation.plan["config"].get("fixed_address")
        visited = self._server.sessions
        if wanted != self._wanted:
            self._warned = bool(visited) and not self._warned
            if not self._warned:
                self._move(wanted, _SHORT_MS)
                self._wanted, self._proven, self._strikes = wanted, False, 0
        elif self._fixed:
            if not self._station.isconnected():  # It may come back behind another router.
                self._proven, self._quiet_ms, self._patience_ms = False, 0, _SHORT_MS
            elif visited:
                self._proven, self._quiet_ms, self._patience_ms = True, 0, _LONG_MS
                self._strikes = 0
            elif self._quiet_ms >= self._patience_ms and not self._is_fed():
                self._move(None, _SHORT_MS)
        elif self._lease:
            if visited:
                self._quiet_ms = 0
            elif self._quiet_ms == _LONG_MS:  # Nobody comes here either.
                self._move(wanted, _SHORT_MS)
        elif wanted:
            self._judge(wanted, self._station.ifconfig())

    def _judge(self, wanted: Json, lease: tuple[str, ...]) -> None:
        answered = lease[0] != "0.0.0.0"
        if answered and not _suits(wanted, lease):
            self._lease, self._quiet_ms = lease, 0
        elif answered and (self._proven or lease[0] in wanted.values()):
            self._move(wanted, _LONG_MS)
        elif self._server.sessions:  # Another device may have the fixed address.
            self._strikes += 1
            if self._strikes < _STRIKES:
                self._move(wanted, _SHORT_MS)
            else:
                self._lease = lease
        elif self._quiet_ms >= _SHORT_MS:
            self._move(wanted, _LONG_MS)
            self._strikes = 0

    def _is_fed(self) -> bool:
        """Whether a stream is coming in, which a change of address would cut."""
        for chain in self._installation.chains:
            if chain.streaming and 0 <= ticks_diff(ticks_ms(), chain.stream.heard_ms) < _SHORT_MS:
                return True
        return False

    def _move(self, wanted: Json | None, patience_ms: int) -> None:
        self._server.hang_up(True)  # While the clients can still hear it.
        if wanted:
            # The port refuses to go without a name server, though the firmware looks no name up.
            address, mask, gateway = [wanted[field] for field in _FIELDS.split()]
            self._fixed = True
            self._station.ifconfig((address, mask, gateway, gateway))
        elif self._fixed:  # It raises if DHCP runs already.
            self._station.ifconfig("dhcp")  # type: ignore[call-overload]
            self._fixed = False
        self._lease, self._quiet_ms, self._patience_ms = None, 0, patience_ms


_keepers: list[_Keeper] = []


def start(services: Services) -> list[Steps[None]]:
    """Its task outlasts every edit, so that the address stays, and follows the setting by itself."""
    if not _keepers:
        _keepers.append(_Keeper(services))
        Task(_keepers[0].watch())
    _keepers[0].tell()  # An edit clears the details of every problem.
    return []
