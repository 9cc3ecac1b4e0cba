"""What all steps of the options share."""

from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult, OptionsFlow
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.exceptions import HomeAssistantError

from ...api import Chain, Client, Description, PixelChainError, Snapshot
from ...compat.old_firmware.guesses import means_safe_mode
from ...coordinator import PixelChainCoordinator
from ...errors import failure, translate
from ...texts.markup import as_text
from ...texts.room import describe_room, describe_taken, for_shaped_pixels
from ...texts.wording import explain
from . import forms

NO_FIELDS = vol.Schema({})


class Markdown(str):
    """A placeholder whose users' text has been escaped already."""


class Steps(OptionsFlow):
    """Another client may edit the device meanwhile, so steps keep ids and look the rest up."""

    light_id = 0  # No light has this id.

    @property
    def coordinator(self) -> PixelChainCoordinator:
        """The entry's coordinator, which a reload replaces."""
        coordinator: PixelChainCoordinator | None = getattr(self.config_entry, "runtime_data", None)
        if coordinator is None:
            raise AbortFlow("unavailable")
        return coordinator

    @property
    def snapshot(self) -> Snapshot:
        """The device's configuration."""
        return self.coordinator.data

    @property
    def board(self) -> Description:
        """What the device offers."""
        return self.coordinator.client.description

    @property
    def chain(self) -> Chain:
        """The chain that was picked, or that holds the segment that was."""
        if self.light_id not in self.coordinator.places:
            raise AbortFlow("gone")
        return self.coordinator.places[self.light_id][0]

    @property
    def client(self) -> Client:
        """The controller's."""
        return self.coordinator.client

    @property
    def buttons(self) -> list[dict[str, Any]]:
        """The settings of each button."""
        return list(self.snapshot.config.get("buttons", ()))

    async def attempt(self, command: Awaitable[None]) -> HomeAssistantError | None:
        """Wait for a command, and return the error if it fails."""
        try:
            await command
        except PixelChainError as error:
            return (
                failure("safe_mode") if means_safe_mode(error, self.snapshot) else translate(error)
            )
        return None

    def taken_pins(self, but_id: int | None = None) -> set[int]:
        """The pins of the relay, and of all chains and buttons but one."""
        config, chains = self.snapshot.config, self.snapshot.chains.values()
        pins = {pin for chain in chains if chain.id != but_id for pin in chain.pins}
        pins |= {button["pin"] for button in self.buttons if button["id"] != but_id}
        return pins | ({config["relay"]["pin"]} if config.get("relay") else set())

    def room(self, key: str) -> str:
        """A sentence on the memory that is left, if the firmware tells."""
        if (room := self.snapshot.room) is None:
            return ""
        chains = self.snapshot.chains.values()
        growing = [c for c in chains if key == "room_left" or c.id == self.light_id]
        # Of the shapes, only a line can grow.
        shapes = [chain.settings.get("shape") or {} for chain in growing]
        if any(shape.get("kind") == "line" for shape in shapes):
            room = for_shaped_pixels(room)
        return describe_room(self.hass, key, room)

    async def async_room_now(self) -> str:
        """The snapshot's room follows from the configuration, so the board is asked for the rest."""
        told, room = self.room("room_left"), self.snapshot.room
        if room and room.spare_bytes:
            with suppress(PixelChainError):
                if (spare_bytes := (await self.client.status()).spare_bytes) is not None:
                    told += " " + describe_taken(self.hass, room.spare_bytes, spare_bytes)
        return told.rstrip()

    def form(
        self,
        step_id: str,
        schema: vol.Schema,
        values: Mapping[str, Any] | None = None,
        error: HomeAssistantError | None = None,
        last_step: bool = True,
        **placeholders: object,
    ) -> ConfigFlowResult:
        """Show a form, with what was typed and why it was refused."""
        texts = {
            name: value if isinstance(value, Markdown) else as_text(value)
            for name, value in placeholders.items()
        }
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(schema, values) if values else schema,
            errors={"base": "refused"} if error else None,
            description_placeholders=texts | {"reason": explain(self.hass, error)},
            last_step=last_step,
        )

    def done(self) -> ConfigFlowResult:
        """Finish."""
        return self.async_create_entry(data={})

    def chain_names(self) -> dict[int, str]:
        """The chains to pick from."""
        return {chain.id: chain.name for chain in self.snapshot.chains.values()}

    def ask_which(self, step_id: str, names: dict[int, str]) -> ConfigFlowResult:
        """Show a list to pick from."""
        if not names:
            raise AbortFlow("gone")
        return self.form(step_id, forms.picker(names), last_step=False)

    async def pick(
        self,
        step_id: str,
        names: dict[int, str],
        user_input: dict[str, Any] | None,
        then: Callable[[], Awaitable[ConfigFlowResult]],
        *,
        always_ask: bool = False,
    ) -> ConfigFlowResult:
        """Ask which one, unless there is only one. A removal asks even then."""
        if user_input is None and (always_ask or len(names) > 1):
            return self.ask_which(step_id, names)
        self.light_id = int(user_input["which"]) if user_input else next(iter(names), 0)
        return await then()
