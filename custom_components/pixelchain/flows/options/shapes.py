"""Giving a chain a shape: a line, a matrix or a map."""

import math
import re
from collections.abc import Mapping
from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from ...api import shapes
from ...api.reading import Json
from ...api.shapes.descriptions import CORNERS, DEFAULTS, in_full
from ...api.shapes.map_files import read_map
from ...errors import invalid, translated_errors
from ...texts.markup import as_text
from ...texts.shapes import dark_text, describe_shape, distances_text
from ...texts.wording import counted
from ...web.backup_file import CONF_FILE, async_read_upload
from . import forms
from .base import NO_FIELDS, Steps

_KINDS = ["shape_straight", "shape_line", "shape_matrix", "matrix_corner", "shape_map"]
_COUNT = forms.number(1, shapes.MOST_PLACES)
_LINE = vol.Schema(
    {
        vol.Required("ring", default=False): bool,
        vol.Required("offset", default=0): forms.number(0, 0xFFFF),
        vol.Required("mirror", default=False): bool,
        vol.Required("group", default=1): _COUNT,
        vol.Required("every", default=1): _COUNT,
        vol.Optional("dark"): selector.TextSelector(),
        vol.Optional("distances"): selector.TextSelector(),
    }
)
_MATRIX = vol.Schema(
    {
        vol.Required("width"): _COUNT,
        vol.Required("height"): _COUNT,
        vol.Required("corner", default=CORNERS[0]): forms.translated("corner", CORNERS),
        vol.Required("columns", default=False): bool,
        vol.Required("serpentine", default=True): bool,
    }
)
_MAP_FILE = selector.FileSelector(selector.FileSelectorConfig(accept=".json,.csv,.txt"))
_MAP = vol.Schema({vol.Required(CONF_FILE): _MAP_FILE})
_RUN = re.compile(r"(\d{1,5})(?:\s*[-\N{EN DASH}]\s*(\d{1,5}))?")
_DISTANCE = re.compile(r"(\d{1,5})\s*:\s*(\d{1,5})")


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in re.split("[,;]", text) if entry.strip()]


def _run(entry: str) -> list[int]:
    if not (found := _RUN.fullmatch(entry)) or int(found[2] or found[1]) < int(found[1]):
        raise invalid("bad_dark_leds", entry=entry)
    return [int(found[1]), int(found[2] or found[1]) - int(found[1]) + 1]


def _distance(entry: str) -> list[int]:
    if not (found := _DISTANCE.fullmatch(entry)) or not int(found[2]):
        raise invalid("bad_distance", entry=entry)
    return [int(found[1]), int(found[2])]


def _described(kind: str, answers: Mapping[str, Any]) -> Json:
    description = {"kind": kind} | {field: forms.whole(value) for field, value in answers.items()}
    if kind == "line":
        description["dark"] = list(map(_run, _entries(answers.get("dark", ""))))
        description["distances"] = list(map(_distance, _entries(answers.get("distances", ""))))
    return description


def _squarest(leds: int) -> dict[str, int]:
    height = max(side for side in range(1, math.isqrt(leds) + 1) if leds % side == 0)
    return {"width": leds // height, "height": height}


class ShapeSteps(Steps):
    """A menu of the kinds, and a form for each."""

    async def async_step_shape(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Pick the chain to shape."""
        if shapes.FEATURE not in self.board.features:
            return self.async_abort(reason="needs_update")
        return await self.pick("shape", self.chain_names(), user_input, self.async_step_shape_kind)

    async def async_step_shape_kind(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say which shape the chain has, and offer each kind."""
        texts = {name: as_text(value) for name, value in self._shape_texts().items()}
        return self.async_show_menu(
            step_id="shape_kind", menu_options=_KINDS, description_placeholders=texts
        )

    def _shape_texts(self) -> dict[str, Any]:
        chain = self.chain
        shape = describe_shape(self.hass, chain.settings.get("shape"))
        leds = counted(self.hass, "leds", chain.pixels)
        return {"chain": chain.name, "leds": leds, "last": chain.pixels - 1, "shape": shape}

    def _present(self, kind: str) -> Json | None:
        description = self.chain.settings.get("shape")
        return in_full(description) if description and description["kind"] == kind else None

    async def _async_put_shape(self, description: Json | None) -> HomeAssistantError | None:
        error = await self.attempt(
            self.client.put_chain({"id": self.chain.id, "shape": description})
        )
        return error and self._about_the_shape(error)

    def _about_the_shape(self, error: HomeAssistantError) -> HomeAssistantError:
        """The usual words of these refusals are for a change of the chain or of a segment."""
        details = error.translation_placeholders or {}
        if error.translation_key == "segment_outside":
            return invalid("segment_needs_ring", **details)
        if error.translation_key in ("shape_length", "shape_length_1_led"):
            needed = counted(self.hass, "leds", int(details["needed"]))
            return invalid("shape_other_length", needed=needed, leds=details["leds"])
        return error

    async def _async_ask(
        self, kind: str, schema: vol.Schema, values: Json, answers: dict[str, Any] | None
    ) -> ConfigFlowResult:
        error = None
        if answers is not None:
            try:
                error = await self._async_put_shape(_described(kind, answers))
            except HomeAssistantError as refusal:
                error = refusal
            if not error:
                return self.done()
        return self.form(f"shape_{kind}", schema, answers or values, error, **self._shape_texts())

    async def async_step_shape_straight(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Name the shape that would go, and remove it on confirmation."""
        if self.chain.shape is None and self.chain.id not in self.client.lost_shapes:
            return self.done()
        error = None
        if user_input is not None and not (error := await self._async_put_shape(None)):
            return self.done()
        return self.form("shape_straight", NO_FIELDS, None, error, **self._shape_texts())

    async def async_step_shape_line(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for a ring, a mirror, groups and gaps."""
        line = self._present("line") or DEFAULTS["line"]
        typed = {"dark": dark_text(line["dark"]), "distances": distances_text(line["distances"])}
        return await self._async_ask("line", _LINE, line | typed, user_input)

    async def async_step_shape_matrix(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for a panel's size and wiring."""
        matrix = self._present("matrix") or _squarest(self.chain.pixels)
        return await self._async_ask("matrix", _MATRIX, matrix, user_input)

    async def async_offer_matrix(self, matrix: Json) -> ConfigFlowResult:
        """Show the matrix form, filled in."""
        return await self._async_ask("matrix", _MATRIX, matrix, None)

    async def async_step_shape_map(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Take a file that gives each LED its place."""
        error = None
        if user_input is not None:
            leds = self.chain.pixels
            try:
                content = await async_read_upload(self.hass, user_input[CONF_FILE])
                with translated_errors():
                    description = await self.hass.async_add_executor_job(read_map, content, leds)
            except HomeAssistantError as refusal:
                error = self._about_the_shape(refusal)
            if not (error := error or await self._async_put_shape(description)):
                return self.done()
        return self.form("shape_map", _MAP, None, error, **self._shape_texts())
