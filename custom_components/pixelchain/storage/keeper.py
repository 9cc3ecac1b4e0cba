"""Keeps Home Assistant's copy of a controller's set-up current."""

import asyncio

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ..api import CannotConnectError, Client, RefusedError, Snapshot
from ..api.saved_items import KINDS, Kind
from ..api.shapes.tables import Table
from ..const import LOGGER
from ..registry.retired_ids import async_registered_lights, async_retired_entities
from .copies import Copies
from .undo import LOSS

_REFUSED = " refused"  # Ends the stamp of an item that the board could not give.


def _config_is(kind: str, snapshot: Snapshot) -> bool:
    return any((p.kind, p.subject) == (kind, "config.json") for p in snapshot.health.problems)


class Keeper:
    """A board has little memory for large messages, so only what has changed is fetched."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, client: Client, copies: Copies
    ) -> None:
        """Find the entry's copy."""
        assert entry.unique_id
        self._hass, self._entry, self._client, self._id = hass, entry, client, entry.unique_id
        self.copies = copies
        self.copy = copies.of(entry.unique_id)
        self._fetching: asyncio.Task[None] | None = None

    async def async_reconcile(self) -> None:
        """After connecting: a board that was reset must not hand out spent ids again."""
        copy, snapshot = self.copy, self._client.snapshot
        copy.title, copy.key = self._entry.title, None
        copy.can_claim = "claim" in self._client.description.features
        self.copies.async_save_soon()
        for stamps in copy.stamps.values():  # Try again, once for each connection.
            stamps |= {name: "" for name in stamps if stamps[name].endswith(_REFUSED)}
        if _config_is("newer", snapshot):
            return
        await self._async_mend_shapes()
        snapshot = self._client.snapshot
        registered = async_registered_lights(self._hass, self._entry)
        if registered and not copy.lineage.looks:  # The entities are older than the copy.
            copy.note(snapshot.config)
        spent = registered | set(async_retired_entities(self._hass, self._id).values())
        copy.lineage.next_id = max(copy.lineage.next_id, max(spent, default=0) + 1)
        was_damaged = _config_is("damaged", snapshot)
        if not copy.lineage.is_contradicted_by(snapshot.config, was_damaged=was_damaged):
            return
        try:
            await self._client.put_config(copy.lineage.renumbered(snapshot.config))
        except RefusedError as error:
            LOGGER.warning(
                "%s could not retire the ids of its former lights: %s", copy.title, error
            )
        copy.set_aside(LOSS, self._client.snapshot.config)

    async def _async_mend_shapes(self) -> None:
        """A chain whose table is damaged does not start, and the copy would lose its shape."""
        lost, config = self._client.lost_shapes, self._client.snapshot.config
        found = {
            chain["id"]: {"shape": chain["shape"]}
            for chain in self.copy.backup.config["chains"]
            if chain["id"] in lost
            and chain.get("shape")
            and Table.of(chain["shape"], chain["pixels"]).crc == lost[chain["id"]]
        }
        if found:
            chains = [chain | found.get(chain["id"], {}) for chain in config["chains"]]
            try:
                await self._client.put_config(config | {"chains": chains})
            except RefusedError as error:
                LOGGER.warning("%s did not take its shapes back: %s", self.copy.title, error)

    @callback
    def async_follow(self, snapshot: Snapshot) -> None:
        """Take in what the board has confirmed."""
        if _config_is("newer", snapshot):
            return
        self.copies.looks.async_note(self._id, snapshot)
        if snapshot.config is not self.copy.backup.config:
            self.copy.note(snapshot.config)
            self.copies.async_save_soon()
        if (self._fetching is None or self._fetching.done()) and self._outdated_kind():
            self._fetching = self._entry.async_create_background_task(
                self._hass, self._async_fetch(), "pixelchain copy"
            )

    def _outdated_kind(self) -> Kind | None:
        for kind in KINDS:
            if kind.stamps(self._client) not in (None, self._tried(kind)):
                return kind
        return None

    def _tried(self, kind: Kind) -> dict[str, str]:
        stamps = self.copy.stamps.get(kind.key, {})
        return {name: stamp.removesuffix(_REFUSED) for name, stamp in stamps.items()}

    async def _async_fetch(self) -> None:
        copy = self.copy
        while kind := self._outdated_kind():
            stamps = dict(kind.stamps(self._client) or {})
            items = copy.backup.items(kind)
            for name, stamp in stamps.items():
                if stamp != copy.stamps.get(kind.key, {}).get(name):
                    try:
                        items[name] = await kind.fetch(self._client, name)
                    except RefusedError as error:  # The last good copy stays.
                        LOGGER.debug("%s of %s was not copied: %s", name, copy.title, error)
                        stamps[name] += _REFUSED
                    except CannotConnectError:  # The next connection starts this again.
                        return
            copy.backup = copy.backup.with_items(kind, [items[n] for n in stamps if n in items])
            copy.stamps[kind.key] = stamps
            self.copies.async_save_soon()
