"""The ESP32 port's `network`, as far as the firmware uses it."""

from _world import call, hold, look

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 1000, 1001, 1010
STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = 201, 202
# What each step takes of ESP-IDF's heap, for good: its owner, a size and how many of that.
_DRIVER, _STARTED, _JOINED, _ACCESS_POINT = (1, 1630, 22), (2, 260, 8), (3, 200, 30), (4, 800, 5)


def _take(cost: tuple[int, int, int]) -> None:
    if not hold(*cost):
        raise OSError("WiFi Out of Memory")


def hostname(name: str) -> None:
    call("hostname", name)


class WLAN:
    IF_STA, IF_AP, PM_NONE = 0, 1, 0

    def __init__(self, id: int = 0) -> None:
        _take(_DRIVER)
        self.id = id

    def active(self, *state: bool) -> bool:
        if state and state[0]:
            _take(_STARTED)
            if self.id:
                _take(_ACCESS_POINT)
        return bool(call("active", self.id, *state))

    def connect(self, ssid: str, key: str, *, bssid: bytes | None = None) -> None:
        _take(_JOINED)
        call("connect", self.id, ssid, key, None if bssid is None else list(bssid))

    def disconnect(self) -> None:
        call("disconnect", self.id)

    def status(self, *what: str) -> int:
        return int(call("status", self.id, *what))

    def isconnected(self) -> bool:
        return bool(look("sta"))

    def ifconfig(self, *wanted: Any) -> Any:
        if wanted:
            return call("ifconfig", self.id, *wanted)
        parts = look("address-" + str(self.id)).split()
        return tuple(parts + parts[2:])

    def scan(self) -> Any:
        return [(bytes(n[0]), bytes(n[1])) + tuple(n[2:]) for n in call("scan", self.id)]

    def config(self, *name: str, **settings: Any) -> Any:
        if not name:
            return call("config", self.id, settings)
        value = call("setting", self.id, *name)
        return bytes(value) if name[0] == "mac" else value
