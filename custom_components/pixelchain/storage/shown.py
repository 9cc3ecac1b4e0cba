"""What a chain showed before a restore, which may leave no room or no chip for it."""

from base64 import b64decode, b64encode
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from ..api import Chain, Client, Look, PixelChainError, RefusedError, Snapshot, looks, pictures
from ..api.reading import Json, get


@dataclass(frozen=True)
class Shown:
    """One chain's looks and picture."""

    chain_id: int
    emitters: str
    parts: dict[int, Look]
    picture: bytes  # Empty if it had none.

    @classmethod
    def from_stored(cls, data: Json) -> Self:
        """Read what `to_stored` gave."""
        parts = {int(each): Look.from_json(look) for each, look in data["looks"].items()}
        picture = b64decode(get(data, "picture", str))
        return cls(get(data, "chain", int), get(data, "emitters", str), parts, picture)

    def to_stored(self) -> Json:
        """As JSON."""
        return {
            "chain": self.chain_id,
            "emitters": self.emitters,
            "looks": {str(each): look.to_json() for each, look in self.parts.items()},
            "picture": b64encode(self.picture).decode(),
        }

    def is_lost_in(self, snapshot: Snapshot) -> bool:
        """Whether the picture has changed or gone, or a light that is still there has another look."""
        if (state := snapshot.lights.get(self.chain_id)) is None:
            return bool(self.picture)
        if self.picture and state.picture != looks.stamp_of(self.picture):
            return True
        now = snapshot.parts_of(snapshot.chains[self.chain_id])
        return any(now.get(each, look) != look for each, look in self.parts.items())

    async def async_show(self, client: Client) -> None:
        """Show it again, as far as the board can."""
        chain = client.snapshot.chains.get(self.chain_id)
        if chain and chain.id in client.snapshot.lights and chain.chip.emitters == self.emitters:
            with suppress(PixelChainError):  # The set-up is in place, and that is what counts.
                await self._async_show(client, chain)

    async def _async_show(self, client: Client, chain: Chain) -> None:
        parts = client.snapshot.parts_of(chain)
        try:
            if self.picture:
                await pictures.put_back(client, chain, dict.fromkeys(parts, self.picture))
        except RefusedError:  # There is no room for it, and half of it is of no use.
            await client.drop_picture(chain.id)
        for each in [each for each in parts if each in self.parts]:
            look = client.snapshot.fitted(self.parts[each], chain).exactly()
            await client.set(chain.id, parts=[{"light": each, **look}], nearest=True)


async def async_read_shown(client: Client) -> list[Shown]:
    """Of every chain that runs. A stream's looks are not the user's, so they are passed over."""
    snapshot, found = client.snapshot, []
    for chain in snapshot.chains.values() if looks.FEATURE in client.description.features else ():
        if state := snapshot.lights.get(chain.id):
            picture = b""
            if state.picture is not None:
                with suppress(RefusedError):
                    picture = await client.get_picture(chain.id)
            parts = {} if state.streaming else snapshot.parts_of(chain)
            found.append(Shown(chain.id, chain.chip.emitters, parts, picture))
    return found


async def async_keep_pictures(client: Client, shown: Iterable[Shown]) -> None:
    """New wiring costs a chain a picture that the board had not yet saved."""
    for each in shown:
        state = client.snapshot.lights.get(each.chain_id)
        if each.picture and state and state.picture != looks.stamp_of(each.picture):
            await each.async_show(client)
