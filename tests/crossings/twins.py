"""A join over two boards, and a twin: one chain of the same size, which gets the same calls.

The twin is the model. What one chain must show is the business of the other crossings.
"""

import itertools

from custom_components.pixelchain.joins.editing import async_put
from custom_components.pixelchain.lighting.joins import part_for
from tests.crossings.promises import PWM_TOLERANCE
from tests.crossings.world import World
from tests.integration.home import DOMAIN, Home
from tests.rig import until

JOIN, TWIN, JOIN_ID = "cove", "twin", 7
WIDTH, SEAM, ROWS = 12, 7, 7
FIELDS = ("brightness", "rgb_color", "effect")


class Twins(World):
    """Left and Twin are on one board. The segment Arm of Right is on the other."""

    async def open(self, tiled):
        self.rows, self.reverse = ROWS if tiled else 1, True
        self.pixels_in_all, self.sessions = WIDTH * self.rows, itertools.count()
        self.boards = [Home(None, await self._make_rig()) for _ in range(2)]
        await self._add(0, "Left", SEAM)
        await self._add(0, "Twin", WIDTH)
        arm = {"name": "Arm", "start": 0, "pixels": (WIDTH - SEAM) * self.rows}
        await self._add(1, "Right", WIDTH - SEAM, spare_rows=1, segments=[arm])
        await self.start_home_assistant()
        for board in self.boards:
            board.hass = self.hass
            await board.pair()
            self.hass.config_entries.async_update_entry(board.entry, title="Hall")  # To store it.
        await self.put_join()

    async def _add(self, number, name, width, spare_rows=0, **settings):
        board, height = self.boards[number], self.rows + spare_rows
        if self.rows > 1:
            shape = {"kind": "matrix", "width": width, "height": height, "serpentine": False}
            settings["shape"] = shape
        settings |= {"name": name, "dimming": "uniform", "transition_ms": 10}
        board.strips[name] = (await board.rig.add("ws2812b", width * height, **settings))[1]

    async def put_join(self):
        places = {
            place.name: (entry.runtime_data, chain, place)
            for entry in self.hass.config_entries.async_entries(DOMAIN)
            for chain, place in entry.runtime_data.places.values()
        }
        parts = [
            (board, place.id, part_for(chain, place, reverse=self.reverse and place is not chain))
            for board, chain, place in (places["Left"], places["Arm"])
        ]
        await async_put(self.hass, JOIN_ID, "Cove", parts)
        await self.until_available()

    def turn_to(self, number):
        """Make it the board that the options and a takeover are for."""
        self.rig = self.boards[number].rig
        find = self.hass.config_entries.async_entry_for_domain_unique_id
        self.entry = find(DOMAIN, self.rig.world.id)

    async def remove_join(self):
        await async_put(self.hass, JOIN_ID, "Cove", [])
        await until(lambda: not self.state(f"light.{JOIN}"))

    async def until_available(self):
        names = [f"light.{name}" for name in (JOIN, TWIN, "left", "right_arm")]
        await until(
            lambda: all(getattr(self.state(e), "state", "") in ("on", "off") for e in names), 30
        )
        await self.hass.async_block_till_done()

    async def close(self):
        await self._running.aclose()
        for board in self.boards:
            await board.rig.power_off()

    async def both(self, action, form="light.{}", **data):
        """A `name` or an `effect` may have a place for the light's, since the two share a board."""
        for light in (TWIN, JOIN):
            own = {k: v.format(light) if isinstance(v, str) else v for k, v in data.items()}
            await self.call(action, None, entity_id=form.format(light), **own)

    def joined_pixels(self):
        left, arm = self.boards[0].pixels("Left"), self.boards[1].pixels("Right")
        rest = WIDTH - SEAM
        arm = arm[: rest * self.rows][:: -1 if self.reverse else 1]
        rows = [left[y * SEAM :][:SEAM] + arm[y * rest :][:rest] for y in range(self.rows)]
        return [pixel for row in rows for pixel in row]

    def breaches(self):
        join, twin, *members = (self.state(f"light.{e}") for e in (JOIN, TWIN, "left", "right_arm"))
        found = [
            f"{each.entity_id} is {each.state}, and the join is {join.state}"
            for each in (twin, *members)
            if each.state != join.state
        ]
        for field in FIELDS:
            for each in (twin, *members):
                own, other = (str(e.attributes.get(field)) for e in (join, each))
                if own != other.replace(TWIN, JOIN):
                    found.append(f"{each.entity_id}'s {field} is {other}, and the join's is {own}")
        pairs = enumerate(zip(self.joined_pixels(), self.boards[0].pixels("Twin"), strict=True))
        found += [
            f"pixel {index} is {got}, not {wanted}"
            for index, (got, wanted) in pairs
            if any(abs(a - b) > PWM_TOLERANCE for a, b in zip(got, wanted, strict=True))
        ][:6]
        if any(map(any, self.boards[1].pixels("Right")[(WIDTH - SEAM) * self.rows :])):
            found.append("LEDs outside the join are lit")
        return found
