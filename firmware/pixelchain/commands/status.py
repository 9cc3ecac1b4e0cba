"""The commands that clients send again and again, and that change no state."""

from pixelchain.lights.effect_source import Effect
from pixelchain.lights.report import report
from pixelchain.network.session import CLOCK_MASK
from pixelchain.system import checks, memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json
    from pixelchain.lights.installation import Installation
    from pixelchain.system.supervisor import Supervisor
    from pixelchain.system.wifi import Wifi


def snapshot(installation: Installation, supervisor: Supervisor) -> Json:
    return dict(
        report(installation.chains),
        config=installation.plan["config"],
        room=installation.plan["room"],
        patterns=list(installation.patterns.values()),
        marks=installation.marks,
        health=supervisor.health(),
    )


def tell(installation: Installation, supervisor: Supervisor, wifi: Wifi, message: Json) -> Json:
    if message["type"] == "clock":  # Each reply has the board's own.
        checks.command(message, "offset_ms")
        if message.get("offset_ms", 0) is None:
            Effect.clock_offset_ms = None
        elif "offset_ms" in message:
            Effect.clock_offset_ms = checks.integer(
                "offset_ms", message["offset_ms"], 0, CLOCK_MASK
            )
            for chain in installation.chains:
                for light in chain.lights:
                    if isinstance(light.source, Effect):
                        light.source.fall_in()
        return {}
    checks.command(message)
    if message["type"] == "get":
        return snapshot(installation, supervisor)
    try:
        signal_dbm = wifi.station.status("rssi")
    except OSError:  # Not connected.
        signal_dbm = None
    return {
        "free_bytes": memory.free_bytes(supervisor.heap_bytes),
        "network_free_bytes": memory.network_bytes(),
        "spare_bytes": installation.spare_bytes(),
        "signal_dbm": signal_dbm,
        "uptime_s": supervisor.uptime_s,
        "frames_per_s": installation.frames_per_s,
        "redone_frames": installation.renderer.redone_frames,
        "stream_note": installation.stream_note,
        "power": [
            {
                "id": chain.config["id"],
                "draw_ma": chain.strip.meter.total_ma(),
                "charge_mas": chain.strip.meter.charge_mas,
                "limit_percent": chain.strip.limit_percent(),
            }
            for chain in installation.chains
        ],
    }
