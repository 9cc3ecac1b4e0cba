"""Follows the controllers, and gives each join its entities, its layout and one look."""

import asyncio
from collections.abc import Callable, Iterable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.hass_dict import HassKey

from ..api import BadShapeError
from ..api.joins import ids_in, lay_out
from ..const import DOMAIN, LOGGER
from ..coordinator import PixelChainConfigEntry, PixelChainCoordinator
from ..lighting.joined_light import SIGNAL_JOIN_CHANGED, JoinedLight
from ..lighting.joins import Join, async_get_joins
from ..registry.joins import async_hand_over, async_join_devices, async_register
from ..storage.copies import async_get_copies
from ..texts.wording import explain
from .editing import async_away, async_put

Maker = tuple[AddConfigEntryEntitiesCallback, Callable[[int], Iterable[Entity]]]

_BUSY_S = 0.05
_KEEPER: HassKey["JoinKeeper"] = HassKey(f"{DOMAIN}_join_keeper")


class JoinKeeper:
    """An entity needs a loaded config entry, so a join's move to another when theirs unloads."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with no controller."""
        self._hass, self._joins, self._lock = hass, async_get_joins(hass), asyncio.Lock()
        self.mending = asyncio.Lock()  # While another holds it, no join is laid out.
        self.makers: dict[str, list[Maker]] = {}  # By config entry: one for each platform.
        self._seen: dict[PixelChainCoordinator, object] = {}  # What each one's joins depend on.
        self._hosted: dict[int, tuple[PixelChainCoordinator, list[Entity]]] = {}
        self._shrunk: set[int] = set()  # The joins that were seen to lose a member.

    async def async_arrive(self, entry: PixelChainConfigEntry) -> None:
        """Call once the controller's platforms are set up."""
        board = entry.runtime_data
        entry.async_on_unload(board.async_add_listener(lambda: self._async_follow(board)))
        self._seen[board] = board.data.chains, board.last_update_success
        self._joins.gather(self._seen)
        await self._async_host()
        self._hass.async_create_task(self._async_mend(), f"{DOMAIN} joins")

    async def async_leave(self, entry: PixelChainConfigEntry) -> None:
        """Call once they are unloaded, which has removed its entities."""
        board = entry.runtime_data
        self._seen.pop(board, None)
        self.makers.pop(entry.entry_id, None)
        self._hosted = {n: each for n, each in self._hosted.items() if each[0] is not board}
        self._joins.gather(self._seen)
        await self._async_host()

    @callback
    def _async_follow(self, board: PixelChainCoordinator) -> None:
        if board not in self._seen:
            return
        before, self._seen[board] = (
            self._seen[board],
            (board.data.chains, board.last_update_success),
        )
        was, joins = self._joins.by_id, self._joins
        if before != self._seen[board]:
            joins.gather(self._seen)
            self._shrunk |= {
                n
                for n in was.keys() & joins.by_id
                if len(joins.by_id[n].members) < len(was[n].members)
            }
            if was or joins.by_id:
                self._hass.async_create_task(self._async_mend(), f"{DOMAIN} joins")
        for join in joins.by_id.values():
            if not joins.busy[join.id] and any(m.coordinator is board for m in join.members):
                async_dispatcher_send(self._hass, SIGNAL_JOIN_CHANGED.format(join.id))

    async def _async_host(self) -> None:
        async with self._lock:
            hass, joins = self._hass, self._joins
            for join_id, (host, entities) in list(self._hosted.items()):
                if host not in _boards_of(joins.by_id.get(join_id)):
                    del self._hosted[join_id]
                    for entity in entities:
                        if entity.hass and entity.platform.entities.get(entity.entity_id) is entity:
                            await entity.async_remove()
            copies, devices = await async_get_copies(hass), async_join_devices(hass)
            for join in joins.by_id.values():
                self._async_add(join, devices.get(join.id))
            loaded = {board.config_entry.entry_id for board in self._seen}
            for join_id in devices.keys() - joins.by_id:
                heirs: list[ConfigEntry] = [
                    entry
                    for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False)
                    if join_id in ids_in(copies.of(str(entry.unique_id)).backup.config)
                ]
                if devices[join_id].config_entry_id in loaded and heirs:
                    async_hand_over(hass, devices[join_id], heirs[0])
                elif devices[join_id].config_entry_id in loaded:
                    dr.async_get(hass).async_remove_device(devices[join_id].id)

    @callback
    def _async_add(self, join: Join, device: dr.DeviceEntry | None) -> None:
        boards, owner = _boards_of(join), device and device.config_entry_id
        host = next((each for each in boards if each.config_entry.entry_id == owner), boards[0])
        async_register(self._hass, host.config_entry, join.id, join.name)
        if join.id not in self._hosted:
            self._hosted[join.id] = host, []
            for add, make in self.makers[host.config_entry.entry_id]:
                add(entities := list(make(join.id)))
                self._hosted[join.id][1].extend(entities)
        async_dispatcher_send(self._hass, SIGNAL_JOIN_CHANGED.format(join.id))

    async def _async_mend(self) -> None:
        await self._async_host()
        for join_id in list(self._joins.by_id):
            try:
                async with self.mending:
                    while self._joins.busy[join_id]:  # noqa: ASYNC110 - Many things can end that.
                        await asyncio.sleep(_BUSY_S)
                    await self._async_lay_out(join_id)
                    if join := self._joins.by_id.get(join_id):
                        await JoinedLight(self._hass, join).async_catch_up()
            except HomeAssistantError as error:
                LOGGER.warning("A joined light is not up to date: %s", explain(self._hass, error))

    async def _async_lay_out(self, join_id: int) -> None:
        """After a member has changed its size or has gone, the others move up to it.

        One that was never seen may be known to another Home Assistant, so its place stays.
        """
        away, join = await async_away(self._hass, join_id), self._joins.by_id.get(join_id)
        if away or not join:
            return
        members, shrunk = join.members, join_id in self._shrunk
        self._shrunk.discard(join_id)
        disagree = len({member.membership.parts for member in members}) > 1
        if shrunk or disagree or len(members) >= join.parts:
            orders = [member.membership.order for member in members]
            if len(set(orders)) < len(orders):  # One came back to a join that was edited meanwhile.
                orders = list(range(len(orders)))
            try:
                laid = lay_out(join_id, join.name, [member.part for member in members], orders)
            except BadShapeError:
                laid = []  # Putting it says why.
            if laid != [member.membership for member in members]:
                wanted = [(each.coordinator, each.place.id, each.part) for each in members]
                await async_put(self._hass, join_id, join.name, wanted, orders)


def _boards_of(join: Join | None) -> list[PixelChainCoordinator]:
    return [member.coordinator for member in join.members] if join else []


@callback
def async_join_keeper(hass: HomeAssistant) -> JoinKeeper:
    """There is one for all controllers."""
    if _KEEPER not in hass.data:
        hass.data[_KEEPER] = JoinKeeper(hass)
    return hass.data[_KEEPER]
