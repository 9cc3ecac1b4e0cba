"""E1.31 and Art-Net streams, which both carry DMX universes.

The chains that have the same first universe lie in one run of channels, which goes on through the
universes after it.
"""

import socket

from micropython import const

from pixelchain.network import sockets
from pixelchain.network.optional.streams import LOST_END_MS, TIMEOUT_MS, pixels_of, tiled_into

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Services, Steps
    from pixelchain.lights.chain import Chain
    from pixelchain.network.optional.streams import Receiver
    from pixelchain.system.wifi import Wifi

    # A chain, its first universe and channel, its channels a pixel, and the channels a universe
    # as set (or 0) and as most senders have it.
    Place = tuple[Chain, int, int, int, int, int]

_FULL = const(512)  # Channels in a universe.
_WHOLE_RGB = const(510)
_MAX_GROUPS = const(48)  # 4,096 pixels of five channels take 41.
_USUAL_PRIORITY = const(100)

_E131_PORT = const(5568)
_E131_HEAD_BYTES = const(126)
_E131_LAST_UNIVERSE = const(63_999)
_PREVIEW = const(0x80)
_TERMINATED = const(0x40)
_ARTNET_PORT = const(6454)
_ARTNET_HEAD_BYTES = const(18)
_ARTNET_TIMEOUT_MS = const(10_000)  # A sender may repeat a still frame only every 4 s.


class Dmx:
    _socket: socket.socket | None = None

    def __init__(self, receiver: Receiver, protocol: str) -> None:
        self._receiver, self._protocol = receiver, protocol
        self._last_universe = -1  # Of a frame that has not ended.
        self._heard_width = 0  # The channels that this sender uses of a universe, once that shows.
        self._places: list[Place] = []
        runs: dict[int, tuple[int, int, int]] = {}
        tiled = 0
        for chain in receiver.installation.chains:
            config = chain.config
            if config.get(protocol):
                base = config.get("universe", 1)
                sent = config.get("stream_channels", len(chain.emitters))
                first, fixed, usual = runs.get(base, (0, 0, _FULL - _FULL % sent))
                if first and tiled and tiled == tiled_into(chain):  # Tiles have the same picture.
                    first -= pixels_of(chain) * sent
                first, tiled = config.get("stream_offset", first), tiled_into(chain)
                fixed = config.get("universe_channels", fixed)
                runs[base] = first + pixels_of(chain) * sent, fixed, usual
                self._places.append((chain, base, first, sent, fixed, usual))
        self._lowest_universe = min(runs)

    def listen(self) -> Steps[None]:
        port, take, head_bytes = _E131_PORT, self._take_e131, _E131_HEAD_BYTES
        if self._protocol == "artnet":
            port, take, head_bytes = _ARTNET_PORT, self._take_artnet, _ARTNET_HEAD_BYTES

        def open_socket() -> socket.socket:
            self._socket = sockets.bound(socket.SOCK_DGRAM, port)
            return self._socket

        return sockets.receive_datagrams(open_socket, take, head_bytes + _FULL)

    def join_groups(self, wifi: Wifi) -> Steps[None]:
        """The port joins a group for the interface, not the socket, and has no way to leave it.

        So once is enough, and lwIP's limit on the groups of sockets does not apply.
        """
        while not (wifi.address and self._socket):
            yield 250
        joined: list[int] = []
        for chain, base, first, sent, fixed, _ in self._places:
            last = base + (first + pixels_of(chain) * sent - 1) // (fixed or _WHOLE_RGB)
            for universe in range(base + first // (fixed or _FULL), last + 1):
                if len(joined) == _MAX_GROUPS or universe > _E131_LAST_UNIVERSE:
                    break
                if universe not in joined:
                    joined.append(universe)
                    both = f"239.255.{universe >> 8}.{universe & 255}.{wifi.address}"
                    membership = bytes(map(int, both.split(".")))
                    self._socket.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)

    def _take_e131(self, packet: bytes, *_: object) -> bool:
        # Each of the three layers says that it holds data, and the start code says levels.
        if (
            len(packet) < _E131_HEAD_BYTES
            or not packet.startswith(b"\0\x10\0\0ASC-E1.17\0\0\0")
            or packet[21] != 4
            or packet[43] != 2
            or packet[117] != 2
            or packet[125]
            or packet[112] & _PREVIEW
        ):
            return False
        count, universe = (packet[123] << 8 | packet[124]) - 1, packet[113] << 8 | packet[114]
        if packet[112] & _TERMINATED:
            for place in self._places:
                if place[0].streaming and self._claims(place, universe, packet[108]):
                    self._receiver.end(place[0])
            return False
        self._receiver.usual_ms = TIMEOUT_MS
        return self._take(packet, _E131_HEAD_BYTES, count, universe, packet[108])

    def _take_artnet(self, packet: bytes, *_: object) -> bool:
        if len(packet) < _ARTNET_HEAD_BYTES or not packet.startswith(b"Art-Net\0\0\x50"):
            return False
        count, universe = packet[16] << 8 | packet[17], (packet[15] & 0x7F) << 8 | packet[14]
        self._receiver.usual_ms = _ARTNET_TIMEOUT_MS
        return self._take(packet, _ARTNET_HEAD_BYTES, count, universe, _USUAL_PRIORITY)

    def _claims(self, place: Place, universe: int, priority: int) -> bool:
        """Whether a chain is in this universe, and no sender of a higher priority has it."""
        chain, base, first, sent, fixed, usual = place
        width = fixed or self._heard_width or usual
        within = -width < (universe - base) * width - first < pixels_of(chain) * sent
        return within and not (chain.streaming and priority < chain.stream.priority)

    def _learn_width(self, packet: bytes, start: int, count: int) -> None:
        """Some senders pad 170 RGB pixels to 512 channels with zeros, and others fill all 512."""
        if count == _FULL and (packet[start + _WHOLE_RGB] or packet[start + _WHOLE_RGB + 1]):
            self._heard_width = _FULL
        elif count == _WHOLE_RGB and not self._heard_width:
            self._heard_width = _WHOLE_RGB

    def _take(self, packet: bytes, start: int, count: int, universe: int, priority: int) -> bool:
        """Return whether a frame was shown."""
        count = min(count, len(packet) - start)  # HyperHDR rounds the count up, but not the packet.
        if count <= 0:
            return False
        receiver, live, claimed, shown = self._receiver, False, False, False
        for place in self._places:
            live = live or place[0].streaming
            claimed = claimed or self._claims(place, universe, priority)
        if not live:
            self._heard_width, self._last_universe = 0, -1
        if claimed:
            self._learn_width(packet, start, count)
            if universe <= self._last_universe:  # A frame begins, and the last one did not end.
                # If they usually do, lwIP dropped the end while the LEDs were written. To write
                # them again now would lose this frame's end as well.
                shown = receiver.patience_ms != LOST_END_MS and receiver.show()
                receiver.hurry()
            self._last_universe = universe
        ended, reason, heard = claimed, "universe", universe
        for place in self._places:
            chain, base, first, sent, fixed, usual = place
            width = fixed or self._heard_width or usual
            offset = (universe - base) * width - first
            ended = ended and offset + width >= pixels_of(chain) * sent
            end = start + min(count, width)
            own = claimed and self._claims(place, universe, priority)
            if own and receiver.put(chain, packet, start, end, offset, sent):
                chain.stream.priority = priority
            if universe >= base and offset < 0:
                reason, heard = "offset", offset + first
        # Many Art-Net senders count from 0, and a chain from 1 would show their second universe.
        amiss = not universe and self._lowest_universe == 1
        receiver.account(self._protocol, reason, heard, amiss)
        if ended:
            self._last_universe, receiver.patience_ms = -1, LOST_END_MS
            shown = receiver.show() or shown
        return shown


def start(services: Services) -> list[Steps[None]]:
    tasks = []
    for protocol in services.chosen("e131 artnet"):
        universes = Dmx(services.receiver, protocol)
        tasks.append(universes.listen())
        if protocol == "e131":
            tasks.append(universes.join_groups(services.wifi))
    return tasks
