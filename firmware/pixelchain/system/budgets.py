"""How the heaps are shared out, in bytes on a 32-bit board. `script/bench memory` checks it.

When an allocation fails, the port takes what Wi-Fi lives on. So each figure is the most that its
part can take, and what does not fit is refused before it is made.
"""

from micropython import const

# What every board keeps. The rest of its heap is its capacity.
RESIDENT_BYTES = const(62_600)  # The resident code, and three clients.
WORKING_BYTES = const(10_400)  # One command. An edit and a new effect need more, and make room.
FIXED_BYTES = const(RESIDENT_BYTES + WORKING_BYTES)
CHECKED_RMT_BYTES = const(500)  # The C3 and the C6 need leds/optional/checked_rmt.py.
NATIVE_BYTES = const(14_000)  # The C6 keeps the kernels' code in Python's heap too.

# What a configuration takes of the capacity. Pictures, patterns and long effects share the rest.
CHAIN_BYTES = const(1900)  # With its own light.
# A segment has an effect of its own and both of its fades. They come and go, and leave small gaps.
SEGMENT_BYTES = const(1090)
GAP_BYTES = const(160)  # Pixels between segments need a zone too.
LEAVING_BYTES = const(560)  # An effect that moves on while it fades out.
PROGRAM_BYTES = const(184)  # Of each light's, for a program and its name. Any built-in one fits.
CHAIN_STREAM_BYTES = const(200)  # For each chain that allows a stream.
CHAIN_UART_BYTES = const(450)  # Its ring is in ESP-IDF's heap.
CHAIN_SHAPE_BYTES = const(500)  # Without its table.
VIEW_BYTES = const(240)  # For each light of a chain that has a shape.
JOIN_BYTES = const(480)  # For each light that is part of a join, which has a second view too.
# The code of each optional feature.
BUTTONS_BYTES = const(4000)
RELAY_BYTES = const(1900)
FIXED_ADDRESS_BYTES = const(2600)
STREAMS_BYTES = const(2500)
DDP_BYTES = const(2800)  # With a datagram, as is the next.
DMX_BYTES = const(4000)
PER_PIXEL_BYTES = const(1700)
WHITES_BYTES = const(900)
IN_SERIES_BYTES = const(600)
PULSES_BYTES = const(500)
UART_BYTES = const(3000)
SHAPES_BYTES = const(4500)
JOINS_BYTES = const(800)
PLAYLISTS_BYTES = const(3000)  # It is taken from what is spare, when the first one is chosen.
SHAPE_KERNELS_BYTES = const(7000)  # They are in ESP-IDF's heap, or on the C6 in Python's.

# What a command makes.
EFFECT_BYTES = const(440)  # A running effect with a program and colours of its own.
SHARING_EFFECT_BYTES = const(200)  # One that has another's, and what making it takes.
CUE_BYTES = const(200)  # For each light, while a playlist's step is a preset with parts.
OVERLAY_BYTES = const(80)
TEXT_BYTES = const(1400)  # With its code, but without its columns and the rows that it covers.
MARKS_BYTES = const(3000)  # Their code, and what their job needs beyond the working room.
MARK_BYTES = const(450)  # While all are laid anew. Without its name, and 6 for each run of LEDs.
CHAIN_MARKS_BYTES = const(300)  # For each chain that shows any.
TILE_BYTES = const(32)  # Of a picture or a pattern, beside its values.

# What each of these may take of the working room, once the capacity is used up.
OVERLAYS_SHARE_BYTES = const(1800)  # Notifications and trials.
SWAP_SHARE_BYTES = const(2400)  # New effects, while those that they replace are still there.
PROBE_SHARE_BYTES = const(8000)  # The wizard's marks.
MESSAGES_SHARE_BYTES = const(5600)  # All large messages together.
SMALL_MESSAGE_BYTES = const(1280)  # There is always room for one from each client.

# What must be free in the heap itself, whatever the capacity says.
BESIDE_MESSAGE_BYTES = const(7000)  # For a large message's job, and for the heap's gaps.
PARSING_BYTES = const(5000)  # For the next step of parsing a long command.
DEFINITION_BYTES = const(13_800)  # To check an effect, and four times its JSON on top.
EDIT_BYTES = const(16_400)  # With less, the effects stand still during an edit.
EDITED_LIGHT_BYTES = const(200)  # On top of that, for each light.
REWIRING_BYTES = const(24_000)  # With less, new wiring is only stored, and the board restarts.
STAYING_JOB_BYTES = const(4000)  # With less to spare, no job stays after its command.

# What lasts lands among the garbage, so the less of that, the more of the heap stays in one piece.
# But a collection takes 5 ms, so an everyday command gets through without one, and has it after.
GARBAGE_BYTES = const(14_000)
JOB_GARBAGE_BYTES = const(4000)
LEAST_GARBAGE_BYTES = const(2000)  # A full board allows no more than it has to spare, or this.

# ESP-IDF's heap. What it has beyond its reserve of 20 KB, with three clients, is for the UARTs' rings.
IDF_SPARE_BYTES = const(10_600)  # A classic ESP32's. The next two are estimates.
IDF_C3_SPARE_BYTES = const(3400)
IDF_ROOMY_SPARE_BYTES = const(28_000)  # The S3's, the C6's, and any board's with PSRAM.
IDF_UART_BYTES = const(2000)  # Without its ring.
IDF_SPI_BYTES = const(1000)
IDF_SOCKET_BYTES = const(450)
IDF_CODE_ONLY_BYTES = const(2000)  # What is left of a classic ESP32's memory for nothing but code.
IDF_KERNEL_BYTES = const(1300)  # The most that a feature's machine code takes.
LEAST_RING_BYTES = const(1000)
USEFUL_RING_BYTES = const(2000)  # With less, an automatic chain gets no UART.
LARGEST_RING_BYTES = const(12_600)
IDF_RMT_TASK_BYTES = const(4500)  # In one block: RMT's 3,000, and a packet that comes meanwhile.
