"""Chips with a data line and a clock line."""

import re

from pixelchain_tools.models.datasheets import ClockedSheet
from pixelchain_tools.models.signals import Shifted, Write
from pixelchain_tools.models.strip import Strip

_WORDS = re.compile(rb"(?:[\xe0-\xff]...)+", re.DOTALL)


class ClockedStrip(Strip):
    """Data lags half a clock at each pixel, so only clocks bring the far end up to date."""

    sheet: ClockedSheet

    def __init__(self, sheet: ClockedSheet, length: int) -> None:
        super().__init__(sheet, length, 4)
        self._clocks = 0
        self._zero_bytes = 0
        self._unread = b""
        self._words: bytes | None = None  # Since the last start frame.
        self._first_word_clock = 0
        self._latching: list[tuple[bytes, int]] = []  # Words, and when their 32 zeros ended.

    def feed(self, write: Write) -> None:
        if not isinstance(write, Shifted) or write.clock_pin is None:
            self._flag("data came with no clock")
            return
        if 5e8 / write.baudrate <= self.sheet.shortest_half_clock_ns:
            self._flag(f"the clock of {write.baudrate} Hz is too fast")
        if write.mode not in (0, 3):
            self._flag("data changed on the rising clock edge")
        self._read(self._unread + write.data)
        self._show_what_arrived(self._clocks + 8 * len(self._unread))

    def lose_power(self) -> None:
        super().lose_power()
        self._words, self._latching, self._unread, self._zero_bytes = None, [], b"", 0

    def _read(self, data: bytes) -> None:
        at = 0
        while at < len(data):
            taken = 1
            if data[at] == 0:
                self._take_zero_byte()
            elif data[at] < 0xE0:
                self._flag("a word did not begin with three ones")
                self._zero_bytes = 0
            elif run := _WORDS.match(data, at):
                taken = len(run[0])
                self._take_words(run[0])
            else:
                break
            at += taken
            self._clocks += 8 * taken
        self._unread = data[at:]

    def _take_zero_byte(self) -> None:
        self._zero_bytes += 1
        if self._zero_bytes == 4 and self._words and self.sheet.shows_after_zeros:
            self._latching.append((self._words, self._clocks + 8))

    def _take_words(self, words: bytes) -> None:
        if self._zero_bytes >= 4:
            self._words, self._first_word_clock = b"", self._clocks
        self._zero_bytes = 0
        if self._words is None:
            self._flag("data came before a start frame")
        else:
            self._words += words

    def _show_what_arrived(self, clocks: int) -> None:
        if not self.sheet.shows_after_zeros and self._words:
            # Pixel n has its word after 32 (n + 1) + n / 2 clocks.
            self._show(self._words[: 4 * ((2 * (clocks - self._first_word_clock) + 1) // 65)])
        waiting = []
        for words, zeros_end in self._latching:
            # Pixel n needs the zeros, one more edge, and n / 2 clocks for its lag.
            reached = max(0, 2 * (clocks - zeros_end) - 1)
            self._show(words[: 4 * reached])
            if 4 * reached < len(words):
                waiting.append((words, zeros_end))
        self._latching = waiting
