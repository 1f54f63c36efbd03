"""MP3 by LAME, at a constant bit rate, so that a reader can tell the length of a stream."""

import struct

import lameenc

from wfst_tts.runtime.arrays import Samples

_QUALITY = 7  # from 0, the slowest, to 9; these bit rates need no more care
_DELAY = 576  # samples that LAME puts before the first
_PADDED = 0b10  # the bit, in a frame header's third byte, that says it is a byte longer
_FRAMES_AND_BYTES_AND_MORE = 0b1111  # the fields that an Info tag has
# Then a table for seeking, a quality, the encoder, the delay and padding, and the length again.
_INFO = struct.Struct(">4sIII100s4x9sB11x3s4xI2x")


class Mp3Encoder:
    """An `encoding.Encoder`. Its first frame is silent, and in a file becomes the Info tag.

    The tag states the encoder's delay and padding, which players then leave out.
    """

    def __init__(self, rate: int) -> None:
        kilobits = 160 if rate >= 32_000 else 80 if rate >= 16_000 else 32
        self._frame_samples, self._side_bytes = (1152, 17) if rate >= 32_000 else (576, 9)
        self._frame_bytes = self._frame_samples * kilobits * 125 / rate
        self._first_frame, self._samples, self._bytes = b"", 0, 0
        self._lame = lameenc.Encoder()
        self._lame.set_channels(1)
        self._lame.set_in_sample_rate(rate)
        self._lame.set_out_sample_rate(rate)
        self._lame.set_bit_rate(kilobits)
        self._lame.set_quality(_QUALITY)
        self._lame.silence()

    def feed(self, samples: Samples) -> bytes:
        self._samples += len(samples)
        return self._sent(self._lame.encode(samples.tobytes())) if len(samples) else b""

    def finish(self) -> bytes:
        return self._sent(self._lame.flush())

    def header(self) -> bytes:
        frames, size = round(self._bytes / self._frame_bytes), len(self._first_frame) + self._bytes
        padding = frames * self._frame_samples - _DELAY - self._samples
        places = bytes(percent * 256 // 100 for percent in range(100))
        gaps, constant = (_DELAY << 12 | padding).to_bytes(3), 1
        tag = self._first_frame[: 4 + self._side_bytes] + _INFO.pack(
            b"Info", _FRAMES_AND_BYTES_AND_MORE, frames, size, places, b"LAME3.100", constant, gaps, size
        )
        return tag + _crc16(tag).to_bytes(2)

    def _sent(self, data: bytearray) -> bytes:
        self._bytes += len(data)
        if data and not self._first_frame:
            header = bytes([data[0], data[1], data[2] & ~_PADDED, data[3]])
            self._first_frame = header.ljust(int(self._frame_bytes), b"\0")
            return self._first_frame + data
        return bytes(data)


def _crc16(data: bytes) -> int:
    checksum = 0
    for byte in data:
        checksum ^= byte
        for _ in range(8):
            checksum = checksum >> 1 ^ 0xA001 * (checksum & 1)
    return checksum
