"""A restore, an import, an undo or a takeover, from its preview to its end."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Self

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from ..api import Client, PixelChainError, RefusedError, fitting, fixed_address
from ..api.backup import Backup
from ..api.fixed_address import SETTING as ADDRESS
from ..api.lineage import Lineage, part_ids
from ..api.reading import Json
from ..api.restoring import Restore, with_address
from ..const import DOMAIN
from ..coordinator import PixelChainCoordinator
from ..errors import failure, invalid, translate
from ..joins.keeper import async_join_keeper
from ..joins.restoring import with_fitting_joins
from ..storage.copies import Copies
from ..storage.shown import Shown, async_keep_pictures, async_read_shown
from ..storage.undo import REMOVAL, UNDO, Undo
from ..texts.changes import Preview, cuts, preview
from ..texts.showing import at_risk
from ..texts.wording import phrase
from .addresses import holder_of
from .rewiring import PinQuestion, Rewiring

# Refusals that are no fault of the set-up, so that another try may work.
_PASSING = ("expired", "no_memory", "storage_failed", "storage_full")


def is_connected(hass: HomeAssistant, board_id: str) -> bool:
    """Whether a board answers its controller."""
    loaded = hass.config_entries.async_loaded_entries(DOMAIN)
    return any(e.unique_id == board_id and e.runtime_data.last_update_success for e in loaded)


@dataclass
class Proposal:
    """One plan gives the preview, the undo and the commands, so the three cannot differ."""

    hass: HomeAssistant
    copies: Copies
    source_id: str  # The board whose lights these are.
    board_id: str  # The board that gets them.
    wanted: Backup | Undo
    rewiring: Rewiring | None = None
    is_takeover: bool = False
    deed: str | None = None  # What its undo will call it.
    # How the last step went.
    preview: Preview = field(default_factory=Preview)
    question: PinQuestion | None = None
    error: HomeAssistantError | None = None
    has_a_catch: bool = False  # It does more than to put a set-up, whole, on an empty board.
    is_hopeless: bool = False  # The board will refuse this set-up again.
    _refusals: list[RefusedError] = field(default_factory=list)  # Each has cut something off.

    @classmethod
    def to_restore(
        cls, coordinator: PixelChainCoordinator, backup: Backup, rewiring: Rewiring, deed: str
    ) -> Self:
        """A file's set-up, in place of a controller's."""
        own_id = coordinator.id
        return cls(
            coordinator.hass, coordinator.keeper.copies, own_id, own_id, backup, rewiring, deed=deed
        )

    @classmethod
    def to_undo(
        cls, coordinator: PixelChainCoordinator, undo: Undo, rewiring: Rewiring | None = None
    ) -> Self:
        """Take one of a controller's steps back."""
        own_id = coordinator.id
        return cls(
            coordinator.hass, coordinator.keeper.copies, own_id, own_id, undo, rewiring, deed=UNDO
        )

    def answer(self, user_input: Mapping[str, Any]) -> None:
        """Take the answer to `question`."""
        if self.rewiring and self.question:
            self.rewiring.answers[self.question.pin] = int(user_input["pin"])

    async def async_prepare(self, client: Client) -> Restore | None:
        """Work it out, and change nothing. With None, there is a `question` or an `error`."""
        self.question, self.error, self.is_hopeless = None, None, False
        try:
            return await self._async_plan(client)
        except PixelChainError as error:
            self._fail(error)
        return None

    async def async_submit(self, client: Client) -> bool:
        """Carry it out, unless it would now take or change more than `preview` has said."""
        shown = self.preview
        if (restore := await self.async_prepare(client)) is None:
            return False
        if not self.preview.takes_more_than(shown):
            try:
                await self._async_carry_out(client, restore)
                return True
            except RefusedError as refusal:  # Older firmware tells only now what does not fit.
                if not self._learn_from(refusal, restore.config):
                    self._fail(refusal)
                    return False
            except PixelChainError as error:
                self.error = failure("cut_short", reason=error)
                return False
            await self.async_prepare(client)
        self.error = self.error or invalid("look_again")
        return False

    def _fail(self, error: PixelChainError) -> None:
        self.error = translate(error)
        self.is_hopeless = isinstance(error, RefusedError) and error.code not in _PASSING

    async def _async_plan(self, client: Client) -> Restore | None:
        board, wanted = client.description, self.wanted
        backup = wanted.applied_to(client.snapshot.config) if isinstance(wanted, Undo) else wanted
        if fitting.FEATURE in board.features:  # There may be more room by now.
            self._refusals.clear()
        while True:
            if self.rewiring:
                self.question = self.rewiring.question(self.hass, board, backup.config)
            if self.question:
                return None
            renumbered = backup.with_ids_of(self._renumbered(backup.config))
            whole, notes = self._addressed(client, renumbered.config)
            whole, of_joins = with_fitting_joins(
                self.hass,
                self.copies,
                whole,
                (self.source_id, self.board_id),
                is_undo=isinstance(wanted, Undo),
            )
            config = fitting.within_limits(whole, board)
            for earlier in self._refusals:
                config = self._cut(config, earlier) or config
            refusal = await fitting.refusal_of(client, config)
            if not refusal or not self._learn_from(refusal, config):
                break
        unwanted = wanted.replaced.added if isinstance(wanted, Undo) else None
        restore = await replace(renumbered, config=config).plan(client, unwanted)
        notes += cuts(self.hass, board, whole, config)
        self.preview = preview(self.hass, board, self._with_ids_apart(restore), notes)
        self.preview.groups["to_know"].extend(of_joins)
        if not self.is_takeover:
            self._tell_of_looks(client, config)
        groups, before = self.preview.groups, restore.before
        moves = config.get(ADDRESS) != before.get(ADDRESS)
        self.has_a_catch = bool(
            notes
            or moves
            or groups["goes"]
            or groups["to_know"]
            or any(c.old for c in restore.items)
        )
        if refusal:
            raise refusal
        return restore

    def _tell_of_looks(self, client: Client, config: Json) -> None:
        snapshot = client.snapshot
        back = {each.chain_id for each in self._looks_to_show(client)} & set(snapshot.chains)
        risks = at_risk(self.hass, client.description, snapshot, config, back)
        names = [chain.name for chain in snapshot.chains.values() if chain.id in back]
        self.preview = Preview({**self.preview.groups, **risks, "shows_again": names})

    def _looks_to_show(self, client: Client) -> list[Shown]:
        """What the step that is being undone took from the lights."""
        shown = self.wanted.shown if isinstance(self.wanted, Undo) else []
        return [each for each in shown if each.is_lost_in(client.snapshot)]

    def _renumbered(self, config: Json) -> Json:
        """Each entity id keeps its LEDs. An undo brings back the very ids that scenes hold."""
        rewired = self.is_takeover or bool(self.rewiring and self.rewiring.answers)
        config = self.rewiring.applied_to(config) if self.rewiring else config
        lineage = self.copies.of(self.source_id).lineage
        return lineage.renumbered(config, rewired=rewired, exact=isinstance(self.wanted, Undo))

    def _addressed(self, client: Client, config: Json) -> tuple[Json, list[str]]:
        """A board keeps its address, unless the set-up has one that no other board is using."""
        own, address = client.snapshot.config.get(ADDRESS), config.get(ADDRESS)
        if address is None or address == own:
            return with_address(config, address if isinstance(self.wanted, Undo) else own), []
        if fixed_address.FEATURE not in client.description.features:
            return with_address(config, own), [phrase(self.hass, "address_needs_update", **address)]
        replaced = set() if is_connected(self.hass, self.source_id) else {self.source_id}
        if other := holder_of(
            self.hass, self.copies, address["address"], {self.board_id, *replaced}
        ):
            note = phrase(self.hass, "address_in_use", **address | {"controller": other.title})
            return with_address(config, own), [note]
        return config, []

    def _cut(self, config: Json, refusal: RefusedError) -> Json | None:
        pin = refusal.details.get("pin")
        if self.rewiring and refusal.code != "pin_in_use" and isinstance(pin, int):
            return cut if (cut := fitting.without_pin(config, pin)) != config else None
        return fitting.smaller(config, refusal)

    def _learn_from(self, refusal: RefusedError, config: Json) -> bool:
        """Whether there is something else to offer: another pin, or a part of the set-up."""
        if "item" in refusal.details and "pin" not in refusal.details:
            return False
        if is_cut := self._cut(config, refusal) is not None:
            self._refusals.append(refusal)
            if self.rewiring and isinstance(pin := refusal.details.get("pin"), int):
                self.rewiring.refused.add(pin)
        return is_cut

    def _with_ids_apart(self, restore: Restore) -> Restore:
        """The ids of two boards say nothing about each other, until one has the other's set-up."""
        is_heir = self.copies.of(self.source_id).heir == self.board_id
        has_it = is_heir and restore.before["next_id"] == restore.config["next_id"]
        if self.source_id == self.board_id or (
            has_it and part_ids(restore.before) == part_ids(restore.config)
        ):
            return restore
        apart = Lineage(next_id=restore.config["next_id"]).renumbered(restore.before)
        return replace(restore, before=apart)

    def _needs_undo(self, restore: Restore) -> bool:
        """A restore always has one. The others have one if they take something away."""
        if isinstance(self.wanted, Backup) and not self.is_takeover:
            return bool(self.preview.lines())
        if isinstance(self.wanted, Undo) and self.wanted.cause == REMOVAL:
            return bool(self.preview.groups["goes"])
        has_lost = bool(part_ids(restore.before)) and bool(self.preview.lines(with_comes=False))
        return has_lost or any(change.old for change in restore.items)

    async def _async_carry_out(self, client: Client, restore: Restore) -> None:
        copy, source = self.copies.of(self.board_id), self.copies.of(self.source_id)
        if copy is not source:
            source.heir = self.board_id
            source.heirs_pins = dict(self.rewiring.answers) if self.rewiring else {}
        shown = [] if self.is_takeover else await async_read_shown(client)
        try:
            with copy.restoring(
                restore, with_undo=self._needs_undo(restore), deed=self.deed
            ) as undo:
                if undo:  # One that was cut short has the older looks.
                    undo.shown = undo.shown or shown
                await self.copies.async_save()
                await restore.carry_out(client, self._keeping_looks(client, shown, undo))
            # One that came back only in part stays on offer.
            if not self.preview.groups["too_large"]:
                copy.undos = [each for each in copy.undos if each is not self.wanted]
        finally:
            self.copies.async_save_soon()

    @asynccontextmanager
    async def _keeping_looks(
        self, client: Client, shown: list[Shown], undo: Undo | None
    ) -> AsyncIterator[None]:
        """The lights keep what they can of `shown`, and the undo keeps the rest."""
        back = {each.chain_id: each for each in self._looks_to_show(client)}
        looks = self.copies.looks
        async with (
            async_join_keeper(self.hass).mending,  # A part that returns needs its marks first.
            looks.bringing_back(self.source_id, client, every_light=self.is_takeover),
        ):
            yield
        await async_keep_pictures(client, [each for each in shown if each.chain_id not in back])
        for each in back.values():
            await each.async_show(client)
        if undo:
            undo.shown = [each for each in undo.shown if each.is_lost_in(client.snapshot)]
