"""Opus by libopus, in Ogg (RFC 7845)."""

import struct

import opuslib_next

from wfst_tts.audio import ogg_pages
from wfst_tts.runtime.arrays import Samples

# This mode leaves out SILK, the coder for speech at low bit rates, which takes ten times as long.
_APPLICATION = "restricted_lowdelay"
_COMPLEXITY = 3
_BIT_RATE = 48_000
_FRAMES_A_SECOND = 50
_PAGE_FRAMES = 50  # of at most 5 segments each, where a page can have 255
_CLOCK = 48_000  # positions count at this rate, whatever the audio's
_VENDOR = b"wfst-tts"


class OpusEncoder:
    """An `encoding.Encoder`. It holds back less than one frame of each chunk."""

    def __init__(self, rate: int) -> None:
        self._opus = opuslib_next.Encoder(rate, 1, _APPLICATION)
        self._opus.complexity, self._opus.bitrate = _COMPLEXITY, _BIT_RATE
        self._frame, self._ticks, self._delay = rate // _FRAMES_A_SECOND, _CLOCK // rate, self._opus.lookahead
        head = struct.pack("<8sBBHIhB", b"OpusHead", 1, 1, self._delay * self._ticks, rate, 0, 0)
        tags = b"OpusTags" + struct.pack("<I", len(_VENDOR)) + _VENDOR + bytes(4)
        self._unsent = ogg_pages.page([head], 0, 0, ogg_pages.FIRST) + ogg_pages.page([tags], 1, 0)
        self._waiting, self._pages, self._coded = b"", 2, 0

    def feed(self, samples: Samples) -> bytes:
        self._waiting += samples.tobytes()
        packets = self._packets()
        starts = range(0, len(packets), _PAGE_FRAMES)
        groups = (packets[start : start + _PAGE_FRAMES] for start in starts)
        return b"".join(self._page(group, len(group) * self._frame) for group in groups)

    def finish(self) -> bytes:
        """The last page's position tells a player to leave out the silence that fills its frames."""
        left = len(self._waiting) // 2 + self._delay
        self._waiting += bytes(2 * (self._delay + -left % self._frame))
        return self._page(self._packets(), left, ogg_pages.LAST)

    def header(self) -> bytes:
        return b""

    def _packets(self) -> list[bytes]:
        data, size = self._waiting, 2 * self._frame
        end = len(data) // size * size
        self._waiting = data[end:]
        return [self._opus.encode(data[start : start + size], self._frame) for start in range(0, end, size)]

    def _page(self, packets: list[bytes], samples: int, flags: int = 0) -> bytes:
        unsent, self._unsent = self._unsent, b""
        self._pages, self._coded = self._pages + 1, self._coded + samples
        return unsent + ogg_pages.page(packets, self._pages - 1, self._coded * self._ticks, flags)
