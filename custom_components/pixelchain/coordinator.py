"""Holds the connection to a controller, and hands out what it confirms."""

import asyncio
from collections.abc import Coroutine
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from datetime import timedelta
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import (
    CONF_API_KEY,
    CONF_HOST,
    CONF_PORT,
    EVENT_HOMEASSISTANT_STOP,
)
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryAuthFailed, ConfigEntryNotReady
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator

from .api import (
    Address,
    CannotConnectError,
    Chain,
    Client,
    PixelChainError,
    Segment,
    Snapshot,
    Status,
    WrongKeyError,
)
from .api.fixed_address import host_in
from .api.models import StreamNote
from .api.reading import Json
from .const import CONF_NEXT_KEY, DOMAIN, LOGGER
from .health.issues import async_sync_issues
from .registry.devices import async_sync_registries
from .registry.retired_ids import retired_ids_held
from .storage.copies import Copies
from .storage.keeper import Keeper

type PixelChainConfigEntry = ConfigEntry[PixelChainCoordinator]

# Each wait before a reconnection. The last one repeats.
RETRY_S = (0.5, 1, 2, *[3] * 200, 15)
WRONG_KEY_RETRY_S = 60
STATUS_INTERVAL = timedelta(seconds=60)
STATUS_DELAY_S = 2
CLOCK_SLACK = timedelta(seconds=30)


def client_for(hass: HomeAssistant, entry: ConfigEntry) -> Client:
    """A client for the controller of an entry."""
    address = Address(entry.data[CONF_HOST], entry.data[CONF_PORT])
    session = async_get_clientsession(hass)
    return Client(session, address, entry.data[CONF_API_KEY], entry.unique_id)


async def async_connect_or_follow(client: Client, config: Json) -> None:
    """A board that is not at the client's address may have moved to this configuration's."""
    known = client.address
    try:
        await client.connect()
    except CannotConnectError as error:
        if (host := host_in(config)) is None or host == known.host:
            raise
        client.address = Address(host, known.port)
        try:
            await client.connect()
        except CannotConnectError:
            client.address = known
            raise error from None


class PixelChainCoordinator(DataUpdateCoordinator[Snapshot]):
    """The configuration and the lights. The device pushes both, so nothing is polled."""

    config_entry: PixelChainConfigEntry

    def __init__(self, hass: HomeAssistant, entry: PixelChainConfigEntry, copies: Copies) -> None:
        """Prepare, but do not connect."""
        super().__init__(hass, LOGGER, config_entry=entry, name=entry.title)
        assert entry.unique_id
        self.id = entry.unique_id
        self.client = client_for(hass, entry)
        self.keeper = Keeper(hass, entry, self.client, copies)
        self.places: dict[int, tuple[Chain, Chain | Segment]] = {}
        self.status = StatusCoordinator(hass, entry, self.client)
        self.deletable_until: dict[int, float] = {}  # By light, once the user has been warned.
        self._stream_note: StreamNote | None = None
        self._task: asyncio.Task[None] | None = None

    async def async_start(self) -> None:
        """Connect for the first time, and stay connected from then on."""
        try:
            await self._async_connect()
        except WrongKeyError as error:
            raise ConfigEntryAuthFailed(
                translation_domain=DOMAIN, translation_key="wrong_key"
            ) from error
        except PixelChainError as error:
            raise ConfigEntryNotReady(
                translation_domain=DOMAIN,
                translation_key="cannot_connect",
                translation_placeholders={"reason": str(error)},
            ) from error
        entry = self.config_entry
        entry.async_on_unload(
            self.hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._async_stop)
        )
        entry.async_on_unload(self.status.async_add_listener(self._async_follow_stream_note))
        await self._async_connected()
        self._task = entry.async_create_background_task(self.hass, self._stay_connected(), DOMAIN)

    @override
    async def async_shutdown(self) -> None:
        """Disconnect."""
        await super().async_shutdown()
        if self._task:
            self._task.cancel()
        await self.client.close()

    @override
    async def async_request_refresh(self) -> None:
        """Serve `homeassistant.update_entity`. Only the status can be newer than the last push."""
        await self.status.async_refresh()

    def adding_entities(self) -> AbstractContextManager[None]:
        """Inside this, a new light cannot take the entity id of a removed one."""
        return retired_ids_held(self.hass, self.config_entry, self.keeper.copy.lineage)

    @callback
    def async_sync_issues(self) -> None:
        """Bring the repairs up to date."""
        entry, copies = self.config_entry, self.keeper.copies
        async_sync_issues(self.hass, entry, self.client, copies, self._stream_note)

    @callback
    def _async_follow_stream_note(self) -> None:
        if (status := self.status.data) and status.stream_note != self._stream_note:
            self._stream_note = status.stream_note
            self.async_sync_issues()

    async def async_rotate_key(self) -> None:
        """Give the device a new key, in a way that no lost reply can lock us out."""
        entry = self.config_entry

        def keep(key: str) -> None:
            self.hass.config_entries.async_update_entry(
                entry, data={**entry.data, CONF_NEXT_KEY: key}
            )

        await self.client.rotate_key(keep)
        self._async_settle_key()

    @callback
    def _async_settle_key(self) -> None:
        data = {**self.config_entry.data, CONF_API_KEY: self.client.key}
        if data.pop(CONF_NEXT_KEY, None):
            self.hass.config_entries.async_update_entry(self.config_entry, data=data)

    async def _async_connect(self) -> None:
        data = self.config_entry.data
        self.client.key = data[CONF_API_KEY]
        self.client.on_update = lambda _: None  # Until the ids of its lights can be trusted.
        self.client.address = Address(data[CONF_HOST], data[CONF_PORT])
        try:
            await async_connect_or_follow(self.client, self.keeper.copy.backup.config)
        except WrongKeyError:
            if CONF_NEXT_KEY not in data:
                raise
            self.client.key = data[CONF_NEXT_KEY]
            await self.client.connect()
        if (host := self.client.address.host) != data[CONF_HOST]:
            entry = self.config_entry
            self.hass.config_entries.async_update_entry(entry, data={**entry.data, CONF_HOST: host})
        self._async_settle_key()
        await self.keeper.async_reconcile()

    async def _async_stop(self, _: Event) -> None:
        await self.async_shutdown()

    async def _async_connected(self) -> None:
        self.client.on_update = self._async_take
        self._async_take(self.client.snapshot)
        await self.status.async_refresh()

    @callback
    def _async_take(self, snapshot: Snapshot) -> None:
        self.keeper.async_follow(snapshot)
        is_edited = self.data is None or snapshot.chains is not self.data.chains
        if is_edited:
            self.places = snapshot.places()
            async_sync_registries(self.hass, self.config_entry, self.client.description, snapshot)
        if is_edited or snapshot.health is not self.data.health:
            self.async_sync_issues()
        with self.adding_entities() if is_edited and self.data else nullcontext():
            self.async_set_updated_data(snapshot)
        self.status.async_refresh_soon()

    async def _stay_connected(self) -> None:
        while True:
            cause = await self.client.until_disconnected()
            LOGGER.info("%s is unavailable: %s", self.name, cause)
            self.last_update_success = False
            self.async_update_listeners()
            await self._reconnect()
            LOGGER.info("%s is back", self.name)
            await self._async_connected()

    async def _reconnect(self) -> None:
        attempt = 0
        while True:
            await asyncio.sleep(RETRY_S[min(attempt, len(RETRY_S) - 1)])
            attempt += 1
            try:
                await self._async_connect()
            except WrongKeyError:
                # Anyone at this address can claim that, so the old key is still tried.
                self.config_entry.async_start_reauth(self.hass)
                await asyncio.sleep(WRONG_KEY_RETRY_S)
            except PixelChainError as error:
                LOGGER.debug("%s is still unavailable: %s", self.name, error)
            else:
                return


class StatusCoordinator(DataUpdateCoordinator[Status | None]):
    """The figures that never stand still. Asking for them seldom spares the recorder."""

    def __init__(self, hass: HomeAssistant, entry: PixelChainConfigEntry, client: Client) -> None:
        """Poll slowly, and once after each burst of changes."""
        self._soon: Debouncer[Coroutine[Any, Any, None]] = Debouncer(
            hass, LOGGER, cooldown=STATUS_DELAY_S, immediate=False, background=True
        )
        super().__init__(
            hass,
            LOGGER,
            config_entry=entry,
            name=f"{entry.title} status",
            update_interval=STATUS_INTERVAL,
            request_refresh_debouncer=self._soon,
        )
        self._client = client

    @callback
    def async_refresh_soon(self) -> None:
        """Ask again shortly, since the lights have changed."""
        self._soon.async_schedule_call()

    @override
    async def _async_update_data(self) -> Status | None:
        try:
            status = await self._client.status()
        except PixelChainError:  # The other coordinator logs the outage, once.
            return None
        # Two clocks drift apart, and that is no restart.
        if self.data and abs(status.started - self.data.started) < CLOCK_SLACK:
            return replace(status, started=self.data.started)
        return status
