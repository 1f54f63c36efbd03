"""The codecs and settings that a shrunk voice may have. docs/search.md has the measurements behind them."""

from typing import NamedTuple

from wfst_tts.audio import ogg
from wfst_tts.runtime.arrays import Samples
from wfst_tts.voice.compact import OPUS, VORBIS

_WIDE_BAND_RATE = 19_000  # from which libvorbis encodes speech well at its low qualities


class Codec(NamedTuple):
    name: str
    level: float  # Vorbis's quality, or Opus's bits a sample

    def encode(self, samples: Samples, rate: int) -> bytes:
        if self.name == VORBIS:
            return ogg.encode_vorbis(samples, rate, self.level)
        return ogg.encode_opus(samples, rate, self.level * rate)


def codecs(rate: int) -> list[Codec]:
    """The best codec at each bit rate, leanest first.

    Below the first, the codec costs more quality than fewer units would. Above the last, it costs none.
    """
    if rate >= _WIDE_BAND_RATE:
        return [Codec(VORBIS, quality) for quality in (2, 3, 5, 7)]
    return [*(Codec(OPUS, bits) for bits in (2, 2.5, 3, 3.5)), Codec(VORBIS, 9)]
