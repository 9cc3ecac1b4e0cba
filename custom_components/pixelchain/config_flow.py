"""Finding a controller, pairing with it, and following it when it moves."""

import asyncio
import re
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from typing import Any, override

import probatio as vol
from homeassistant.config_entries import (
    SOURCE_IGNORE,
    SOURCE_RECONFIGURE,
    SOURCE_USER,
    ConfigEntry,
    ConfigEntryState,
    ConfigFlowResult,
    FlowType,
)
from homeassistant.const import CONF_API_KEY, CONF_HOST, CONF_PORT
from homeassistant.core import callback
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.helpers.selector import TextSelector, TextSelectorConfig, TextSelectorType
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.helpers.service_info.ssdp import SsdpServiceInfo

from . import api
from .api import Address, Client, PixelChainError
from .api.address import DEFAULT_PORT
from .api.backup import Backup
from .const import DOMAIN
from .coordinator import async_connect_or_follow
from .flows.options import PixelChainOptionsFlow
from .flows.takeover import TakeoverSteps
from .storage.copies import async_get_copies
from .texts.wording import async_load_words

_KEY = {
    vol.Optional(CONF_API_KEY): TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
}
_HOST_AND_KEY = vol.Schema({vol.Required(CONF_HOST): TextSelector(), **_KEY})
_ERRORS = (
    (api.WrongKeyError, CONF_API_KEY, "wrong_key"),
    (api.ContestedError, "base", "contested"),
    (api.NotPairingError, "base", "not_pairing"),
    (api.DeviceBusyError, "base", "busy"),
    (api.WrongDeviceError, "base", "wrong_device"),
    (api.ProtocolError, "base", "not_pixelchain"),
    (PixelChainError, "base", "cannot_connect"),
)
_STILL_THERE_S = 2
CLAIM_POLL_S = 1.0
CLAIM_TIMEOUT_S = 120


class _FormError(Exception):
    """Its arguments are the field and the error's translation key."""


def _errors_for(error: PixelChainError) -> dict[str, str]:
    return next({field: key} for kind, field, key in _ERRORS if isinstance(error, kind))


def _title(device_id: str) -> str:
    return f"PixelChain {device_id[-6:]}"


def _address_of(entry: ConfigEntry) -> Address:
    return Address(entry.data[CONF_HOST], entry.data[CONF_PORT])


class PixelChainConfigFlow(TakeoverSteps, domain=DOMAIN):
    """An entry holds the address and the key. Everything else lives on the device, and in a copy."""

    VERSION = 1
    MINOR_VERSION = 1

    _address: Address
    _key: str | None
    _submitted: tuple[str, vol.Schema, dict[str, Any]]  # The form that a claim goes back to.
    _claim: asyncio.Task[dict[str, str]]

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> PixelChainOptionsFlow:
        """Chains are edited in the options."""
        return PixelChainOptionsFlow()

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Set up by host."""
        return await self._async_form("user", _HOST_AND_KEY, user_input)

    @override
    async def async_step_dhcp(self, discovery_info: DhcpServiceInfo) -> ConfigFlowResult:
        """A board has asked the router for an address."""
        return await self._async_discovered(discovery_info.macaddress, discovery_info.ip, None)

    @override
    async def async_step_ssdp(self, discovery_info: SsdpServiceInfo) -> ConfigFlowResult:
        """A board has announced itself. Its UDN ends with its id."""
        try:
            address = Address.parse(discovery_info.ssdp_location or "")
        except ValueError:
            return self.async_abort(reason="not_pixelchain")
        device_id = (discovery_info.ssdp_udn or "")[-12:]
        return await self._async_discovered(device_id, address.host, address.port)

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask before pairing, since a board pairs only once."""
        return await self._async_form("confirm", vol.Schema(_KEY), user_input)

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        """The device no longer takes our key."""
        self._address = _address_of(self._get_reauth_entry())
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Take the new key, or pair again after a factory reset."""
        return await self._async_form("reauth_confirm", vol.Schema(_KEY), user_input)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change the address or the key, or move to a replacement board."""
        now = {CONF_HOST: str(_address_of(self._get_reconfigure_entry()))}
        schema = self.add_suggested_values_to_schema(_HOST_AND_KEY, now)
        return await self._async_form("reconfigure", schema, user_input)

    async def async_step_claim(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Wait for three presses of the board's BOOT button."""
        if self._claim.done():
            return self.async_show_progress_done(next_step_id="claimed")
        return self.async_show_progress(
            step_id="claim", progress_action="claim", progress_task=self._claim
        )

    async def async_step_claimed(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Go on with the key that the board gave, or say why it gave none."""
        step_id, schema, typed = self._submitted
        if errors := self._claim.result():
            schema = self.add_suggested_values_to_schema(schema, typed)
            return self.async_show_form(step_id=step_id, data_schema=schema, errors=errors)
        return await self._async_form(step_id, schema, typed)

    @override
    async def async_on_create_entry(self, result: ConfigFlowResult) -> ConfigFlowResult:
        """A controller with no chain has no light, so go straight on to adding one."""
        entry = result["result"]
        if not self._snapshot.chains and entry.state is ConfigEntryState.LOADED:
            options = await self.hass.config_entries.options.async_init(entry.entry_id)
            result["next_flow"] = (FlowType.OPTIONS_FLOW, options["flow_id"])
        return result

    async def _async_form(
        self, step_id: str, schema: vol.Schema, user_input: dict[str, Any] | None
    ) -> ConfigFlowResult:
        errors = {}
        if user_input is not None:
            self._submitted = step_id, schema, user_input
            try:
                return await self._async_submit(user_input)
            except _FormError as error:
                errors = {error.args[0]: error.args[1]}
            except PixelChainError as error:
                errors = _errors_for(error)
            schema = self.add_suggested_values_to_schema(schema, user_input)
        return self.async_show_form(step_id=step_id, data_schema=schema, errors=errors)

    async def _async_submit(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        self._read(user_input)
        self._copies = await async_get_copies(self.hass)
        await async_load_words(self.hass)
        self._device_id = await api.identify(async_get_clientsession(self.hass), self._address)
        entry_id = self.context.get("entry_id")
        entry = self.hass.config_entries.async_get_entry(entry_id) if entry_id else None
        if entry and entry.unique_id == self._device_id:
            if self.source == SOURCE_RECONFIGURE:
                self._key = self._key or entry.data[CONF_API_KEY]
        elif self.source in (SOURCE_USER, SOURCE_RECONFIGURE) or self._device_id == self.unique_id:
            await self.async_set_unique_id(self._device_id, raise_on_progress=False)
            if entry and (spare := self._spare_entry()):
                self._key = self._key or spare.data[CONF_API_KEY]
            else:
                self._abort_if_unique_id_configured()
        else:
            raise _FormError("base", "wrong_device")
        if self._key:
            await self._async_prove()
        elif not await self._async_obtain_key():
            self._claim = self.hass.async_create_background_task(
                self._async_await_presses(), "pixelchain claim"
            )
            return await self.async_step_claim()
        if entry and entry.unique_id != self._device_id:
            return await self.async_step_replace()
        return await self._async_offer_set_ups()

    async def _async_obtain_key(self) -> bool:
        """Get a key with nothing typed, and prove it. False means that the board waits for BOOT."""
        session = async_get_clientsession(self.hass)
        kept = self._copies.by_board.get(self._device_id)
        if kept and kept.key:
            self._key = kept.key
            with suppress(api.WrongKeyError):
                await self._async_prove()
                return True
        try:
            self._keep_key(await api.pair(session, self._address, self._device_id))
        except api.NotPairingError:
            if not await self._async_poll_claim():
                return False
        await self._async_prove()
        return True

    def _keep_key(self, key: str) -> None:
        """A board hands a key out once, so it must outlive a dialog that is closed halfway."""
        self._key = self._copies.of(self._device_id).key = key
        self._copies.async_save_soon()

    async def _async_poll_claim(self) -> bool:
        session = async_get_clientsession(self.hass)
        token = self._copies.claim_tokens[self._device_id]
        if key := await api.claim(session, self._address, self._device_id, token):
            self._keep_key(key)
        return key is not None

    async def _async_await_presses(self) -> dict[str, str]:
        """Returns the form's errors, if no key came."""
        try:
            async with asyncio.timeout(CLAIM_TIMEOUT_S):
                while True:
                    await asyncio.sleep(CLAIM_POLL_S)
                    with suppress(api.CannotConnectError):
                        if await self._async_poll_claim():
                            return {}
        except TimeoutError:
            return {"base": "not_pressed"}
        except PixelChainError as error:
            return _errors_for(error)

    @override
    def _finish(self, entry: ConfigEntry | None, outcome: str | None = None) -> ConfigFlowResult:
        if entry is None and self.source == SOURCE_RECONFIGURE:  # It has been removed meanwhile.
            return self.async_abort(reason="add_again")
        if entry is None:
            return self.async_create_entry(title=_title(self._device_id), data=self._data())
        reason = f"{self.source}_successful" if "entry_id" in self.context else "taken_over"
        return self.async_update_reload_and_abort(
            entry, unique_id=self._device_id, data=self._data(), reason=outcome or reason
        )

    def _read(self, user_input: dict[str, Any]) -> None:
        try:
            if CONF_HOST in user_input:
                self._address = Address.parse(user_input[CONF_HOST])
        except ValueError:
            raise _FormError(CONF_HOST, "invalid_host") from None
        try:
            typed = user_input.get(CONF_API_KEY, "").strip()
            self._key = api.parse_key(typed) if typed else None
        except ValueError:
            raise _FormError(CONF_API_KEY, "invalid_key") from None

    @override
    def _data(self) -> dict[str, Any]:
        return {
            CONF_HOST: self._address.host,
            CONF_PORT: self._address.port,
            CONF_API_KEY: self._key,
        }

    @override
    @asynccontextmanager
    async def _connected(self) -> AsyncIterator[Client]:
        assert self._key
        session = async_get_clientsession(self.hass)
        client = Client(session, self._address, self._key, self._device_id)
        # A takeover whose last reply was lost has moved the board.
        wanted = self._proposal.wanted if self._proposal else None
        await async_connect_or_follow(client, wanted.config if isinstance(wanted, Backup) else {})
        self._address = client.address
        try:
            yield client
        finally:
            await client.close()

    async def _async_prove(self) -> None:
        async with self._connected() as client:
            self._board, self._snapshot = client.description, client.snapshot

    async def _async_discovered(
        self, device_id: str, host: str, port: int | None
    ) -> ConfigFlowResult:
        if not re.fullmatch("[0-9a-f]{12}", device_id):
            return self.async_abort(reason="not_pixelchain")
        self._device_id = device_id
        entry = await self.async_set_unique_id(device_id)
        if entry and entry.source != SOURCE_IGNORE:
            self._address = Address(host, port or entry.data[CONF_PORT])
            await self._async_follow(entry)
        self._abort_if_unique_id_configured()
        self._address = Address(host, port or DEFAULT_PORT)
        self.context["title_placeholders"] = {"name": _title(device_id)}
        return await self.async_step_confirm()

    async def _async_follow(self, entry: ConfigEntry) -> None:
        """Take a new address only if the old one is dead, and the new one proves the key."""
        if self._address == _address_of(entry):
            return
        if entry.state is ConfigEntryState.LOADED:
            with suppress(PixelChainError, TimeoutError):
                async with asyncio.timeout(_STILL_THERE_S):
                    await entry.runtime_data.client.status()
                return
        self._key = entry.data[CONF_API_KEY]
        with suppress(PixelChainError):
            await self._async_prove()
            self.hass.config_entries.async_update_entry(entry, data=entry.data | self._data())
            self.hass.config_entries.async_schedule_reload(entry.entry_id)
