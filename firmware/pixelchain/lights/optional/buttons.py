"""Buttons and switches. They toggle, dim and choose presets, with or without a client."""

import sys
from time import ticks_diff, ticks_ms

from machine import Pin
from micropython import const

from pixelchain.lights.commanding import Draft
from pixelchain.system import jobs
from pixelchain.system.health import problems
from pixelchain.system.paging import visit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import ButtonConfig, Changes, Services, Steps, Ticks
    from pixelchain.lights.chain import Chain, Light

_POLL_MS = const(10)
_BOUNCE_MS = const(25)
_DOUBLE_MS = const(300)  # From the end of one press to the start of the next.
_HOLD_MS = const(600)
_NEAR = const(24)  # To an end of the brightness.


class Button:
    _preset: str | None = None  # The last one that it chose, and
    _refused = False  # whether no light took that.

    def __init__(self, services: Services, config: ButtonConfig, pulled: bool) -> None:
        self._installation, self._config = services.installation, config
        self._server = services.server
        pull = Pin.PULL_DOWN if config["active_high"] else Pin.PULL_UP
        self._pin = Pin(config["pin"], Pin.IN, pull if pulled else -1)
        self._reading = self._down = self._is_down()
        self._read_ms: Ticks = ticks_ms()  # Since when it reads so.
        self._presses = 0  # In the gesture so far. One that is down from the start makes none.
        self._held = False
        self._rising = True  # At the last hold, so the first one dims down.

    def _is_down(self) -> bool:
        return bool(self._pin.value()) == self._config["active_high"]

    def look(self, now: Ticks) -> None:
        if self._is_down() != self._reading:
            self._reading, self._read_ms = not self._reading, now
        steady_ms = ticks_diff(now, self._read_ms)
        if self._reading != self._down and steady_ms >= _BOUNCE_MS:
            self._down = self._reading
            self._moved()
        elif self._presses and self._reading == self._down:
            if not self._down and steady_ms >= _DOUBLE_MS:
                self._pressed()
            elif self._down and steady_ms >= _HOLD_MS and not self._held:
                self._hold()

    def _moved(self) -> None:
        if self._config["kind"] == "switch":
            self._pressed()
        elif self._down:
            self._presses += 1
        elif self._held:
            self._presses, self._held = 0, False
            if "hold" not in self._config:
                self._dim("stop")
            self._tell("release")
        elif self._presses == 2:
            self._presses = 0
            self._choose(self._config.get("double_press"))
            self._tell("double_press")

    def _pressed(self) -> None:
        self._presses = 0
        installation = self._installation
        changes: Changes = {"on": not self._brightness()}
        for chain, light in self._lights():
            draft, index = Draft(chain), chain.lights.index(light)
            if index:
                draft.set_alone(index, changes)
            else:
                draft.set_lit(changes, False)
            installation.push(installation.change(draft, chain.config.get("transition_ms"), True))
        self._tell("press")

    def _hold(self) -> None:
        """From off or near an end it dims the only way it can, and else the other way than last."""
        self._held, brightness = True, self._brightness()
        self._tell("hold")
        if "hold" in self._config:
            self._choose(self._config["hold"])
            return
        self._rising = brightness < _NEAR or (brightness <= 255 - _NEAR and not self._rising)
        self._dim("up" if self._rising else "down")

    def _dim(self, direction: str) -> None:
        lights = [light.id for _, light in self._lights()]
        visit(jobs.DIM, self._installation, {"lights": lights, "direction": direction})

    def _choose(self, choice: str | dict[str, str] | None) -> None:
        if not choice:
            return
        lights = self._lights()
        if isinstance(choice, dict):
            name: str | None = choice["preset"]
        else:
            # It steps on from its own last choice even if that had no room, or it would stick.
            shown = [part.look.preset for _, part in self._parts() if part.look.preset]
            name = self._preset if self._refused or self._preset in shown else None
            after = name or (shown[0] if shown else None)
            name = visit(jobs.NEXT, self._installation, [chain for chain, _ in lights], after)
            self._preset = name
        refused = True
        for _, light in lights if name else ():
            # A preset and a playlist never have the same name.
            for field, value in ("preset", name), ("effect", "playlist:" + str(name)):
                message = {"type": "set", "light": light.id, "on": True, field: value}
                message["lit_only"] = message["keep_fades"] = True  # As Home Assistant chooses it.
                news = self._server.execute(message).get("changes")
                if news:
                    refused = False
                    self._installation.push(news)
                    break
        self._refused = refused and name == self._preset

    def _lights(self) -> list[tuple[Chain, Light]]:
        wanted = self._config["light"]
        return [
            (chain, light)
            for chain in self._installation.chains
            for light in chain.lights
            if light.id == wanted or (wanted is None and light is chain.lights[0])
        ]

    def _parts(self) -> list[tuple[Chain, Light]]:
        return [
            (chain, part)
            for chain, light in self._lights()
            for part in (chain.lights if light is chain.lights[0] else [light])
            if part.zones
        ]

    def _brightness(self) -> int:
        """Of the brightest part that is lit, or 0."""
        return max([0] + [e.look.brightness for chain, e in self._parts() if chain.is_lit(e)])

    def _tell(self, event: str) -> None:
        self._installation.push({"type": "button", "button": self._config["id"], "event": event})


def _watch(buttons: list[Button]) -> Steps[None]:
    while True:
        yield _POLL_MS
        for button in buttons:
            try:
                button.look(ticks_ms())
            except Exception as error:
                sys.print_exception(error)


def start(services: Services) -> list[Steps[None]]:
    if problems.get("board"):  # Safe mode.
        return []
    installation, board = services.installation, services.board
    pulled = board.usable_pins("leds")  # The others have no resistors.
    wanted = installation.plan["config"]["buttons"]
    return [_watch([Button(services, each, each["pin"] in pulled) for each in wanted])]
