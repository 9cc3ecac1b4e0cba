"""The figures of a device that change by themselves."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

from .reading import Json, each, get, number, optional


@dataclass(frozen=True)
class Power:
    draw_ma: int
    charge_mas: int  # Since the device started.
    limit_percent: int | None = None  # How much of the light a power limit lets through.


@dataclass(frozen=True)
class StreamNote:
    """Why a stream that arrives shows nothing."""

    protocol: str
    reason: str
    heard: int | None  # Its offset or universe.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        heard = optional(data, "heard", int)
        return cls(get(data, "protocol", str), get(data, "reason", str), heard)


@dataclass(frozen=True)
class Status:
    """The figures that change by themselves, and are asked for now and then."""

    free_bytes: int
    signal_dbm: int | None
    started: datetime
    frames_per_s: int
    power: Mapping[int, Power]
    stream_note: StreamNote | None = None
    spare_bytes: int | None = None  # What is left of the room's at present.

    @classmethod
    def from_json(cls, data: Json) -> Self:
        note = optional(data, "stream_note", dict)
        return cls(
            free_bytes=get(data, "free_bytes", int),
            signal_dbm=optional(data, "signal_dbm", int),
            started=datetime.now(UTC) - timedelta(seconds=number(data, "uptime_s", 0, 1 << 32)),
            frames_per_s=get(data, "frames_per_s", int),
            power={
                get(chain, "id", int): Power(
                    get(chain, "draw_ma", int),
                    get(chain, "charge_mas", int),
                    optional(chain, "limit_percent", int),
                )
                for chain in each(data, "power", dict)
            },
            stream_note=StreamNote.from_json(note) if note else None,
            spare_bytes=optional(data, "spare_bytes", int),
        )
