"""The ESP32 port's `network`, as far as the firmware uses it."""

from _world import call, look

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

STAT_NO_AP_FOUND = 201


def hostname(name: str) -> None:
    call("hostname", name)


class WLAN:
    IF_STA, IF_AP, PM_NONE = 0, 1, 0

    def __init__(self, id: int) -> None:
        self.id = id

    def isconnected(self) -> bool:
        return bool(look("sta"))

    def ifconfig(self) -> tuple[str]:
        return (look("ap" if self.id else "sta") or "0.0.0.0",)

    def scan(self) -> Any:
        return [[bytes(found[0])] + found[1:] for found in call("scan", self.id)]

    def config(self, **settings: Any) -> None:
        call("config", self.id, settings)

    def __getattr__(self, name: str) -> Any:
        return lambda *arguments: call(name, self.id, *arguments)


if TYPE_CHECKING:

    class _PassedOn:
        """Spelt out, so that the linker leaves these names alone."""

        active = connect = disconnect = status = None
