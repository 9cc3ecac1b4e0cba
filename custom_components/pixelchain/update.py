"""Installs the firmware that came with this release of the integration."""

import asyncio
import re
from pathlib import Path
from typing import Any, override

from homeassistant.components.update import (
    UpdateDeviceClass,
    UpdateEntity,
    UpdateEntityDescription,
    UpdateEntityFeature,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .api.firmware import Firmware
from .coordinator import PixelChainConfigEntry, PixelChainCoordinator
from .entity import ControllerEntity
from .errors import failure, translated_errors

PARALLEL_UPDATES = 0
FIRMWARE_FOLDER = Path(__file__).parent / "firmware"
RELEASE_NOTES = Path(__file__).parent / "release_notes.md"
# The loader's trial, its watchdog, and a boot of the old version.
VERDICT_TIMEOUT_S = 180
_UPLOAD_SHARE = 90
DESCRIPTION = UpdateEntityDescription(key="firmware", device_class=UpdateDeviceClass.FIRMWARE)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: PixelChainConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the update entity."""
    architecture = entry.runtime_data.client.description.architecture
    firmware = None
    if architecture.isalnum():  # The device's word becomes part of a path.
        firmware = await hass.async_add_executor_job(Firmware.read, FIRMWARE_FOLDER / architecture)
    async_add_entities([FirmwareUpdate(entry.runtime_data, firmware)])


class FirmwareUpdate(ControllerEntity, UpdateEntity):
    """A checkout carries no compiled firmware, and then has nothing to offer."""

    _attr_supported_features = (
        UpdateEntityFeature.INSTALL
        | UpdateEntityFeature.PROGRESS
        | UpdateEntityFeature.RELEASE_NOTES
    )

    def __init__(self, coordinator: PixelChainCoordinator, firmware: Firmware | None) -> None:
        """Offer this build."""
        super().__init__(coordinator, DESCRIPTION)
        self._firmware = firmware

    @property
    @override
    def available(self) -> bool:
        """The restart is part of the installation."""
        return super().available or self._attr_in_progress

    @property
    @override
    def installed_version(self) -> str:
        """What the device runs."""
        return self.coordinator.client.description.firmware

    @property
    @override
    def latest_version(self) -> str:
        """What this release carries."""
        return self._firmware.version if self._firmware else self.installed_version

    @override
    async def async_release_notes(self) -> str:
        """The notes of each version that the device has not had, or else of the newest."""
        text = await self.hass.async_add_executor_job(RELEASE_NOTES.read_text, "utf-8")
        sections = re.split(r"^(?=## )", text, flags=re.MULTILINE)[1:]
        new = [s for s in sections if self.version_is_newer(s.split()[1], self.installed_version)]
        return "".join(new or sections[:1])

    @override
    async def async_install(self, version: str | None, backup: bool, **kwargs: Any) -> None:
        """Send the firmware, and wait until the device has kept it or gone back."""
        assert self._firmware  # Home Assistant installs only when the versions differ.
        self._attr_in_progress = True
        try:
            with translated_errors():
                await self._firmware.send(self.coordinator.client, self._show_progress)
            await self._async_verdict()
        finally:
            self._attr_in_progress, self._attr_update_percentage = False, None
            self.async_write_ha_state()
        if self.installed_version != self._firmware.version:
            raise failure("rolled_back", version=self._firmware.version)

    @callback
    def _show_progress(self, share: float) -> None:
        percentage = int(share * _UPLOAD_SHARE) // 5 * 5
        if percentage != self._attr_update_percentage:
            self._attr_update_percentage = percentage
            self.async_write_ha_state()

    async def _async_verdict(self) -> None:
        coordinator, decided = self.coordinator, asyncio.Event()
        before = coordinator.client.description

        @callback
        def check() -> None:
            reconnected = (
                coordinator.last_update_success and coordinator.client.description is not before
            )
            if reconnected and not coordinator.data.health.on_trial:
                decided.set()

        stop_listening = coordinator.async_add_listener(check)
        try:
            async with asyncio.timeout(VERDICT_TIMEOUT_S):
                await decided.wait()
        except TimeoutError:
            raise failure("update_silent") from None
        finally:
            stop_listening()
