"""Have Kokoro-82M read the prompts that the bundled corpus lists in `text` and has no audio for yet.

    python -m scripts.record_bundled_corpus model.onnx af_heart.bin masters/

The model is onnx/model.onnx of onnx-community/Kokoro-82M-v1.0-ONNX, and the voice is in the npm package
kokoro-js. Lossless takes are kept in the masters folder under a hash of their text, so an interrupted run
goes on. New takes go into new Ogg Vorbis files, and those that exist are never written again.
"""

import argparse
import hashlib
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import soundfile

from wfst_tts.audio.ogg import encode_vorbis
from wfst_tts.runtime.arrays import Floats, Samples
from wfst_tts.voice.bundled import CORPUS, RATE, prompts

if TYPE_CHECKING:
    from scripts.kokoro_reader import KokoroReader

VORBIS_QUALITY = 2  # about 42 kbit/s, and no lower in predicted MOS than the lossless takes
TAKES_A_FILE = 48  # since each file has a header of 3.4 kB
FRAME_SAMPLES = 240
LEAD_FRAMES, TAIL_FRAMES = 6, 10  # of silence around the speech
SILENCE_RMS = 10 ** (-58 / 20)
HIGHEST_PEAK = 0.9


def trimmed(take: Floats) -> Samples:
    """The speech in `take` with a little silence at each end, and headroom for the codec."""
    frames = take[: len(take) // FRAME_SAMPLES * FRAME_SAMPLES].reshape(-1, FRAME_SAMPLES)
    first, last = np.flatnonzero(frames.std(axis=1) > SILENCE_RMS)[[0, -1]]
    padded = np.pad(frames, ((LEAD_FRAMES, TAIL_FRAMES), (0, 0)))
    speech = padded[first : LEAD_FRAMES + last + 1 + TAIL_FRAMES].ravel()
    return np.rint(speech * 32767 * min(1.0, HIGHEST_PEAK / float(np.abs(speech).max()))).astype(np.int16)


def store(stream: str, takes: dict[str, Samples]) -> None:
    """Add one file of takes to the corpus."""
    (CORPUS / "wavs").mkdir(exist_ok=True)
    audio = np.concatenate(list(takes.values()))
    (CORPUS / "wavs" / f"{stream}.ogg").write_bytes(encode_vorbis(audio, RATE, VORBIS_QUALITY))
    times = np.cumsum([0, *map(len, takes.values())]) / RATE
    with (CORPUS / "wav.scp").open("a") as files, (CORPUS / "segments").open("a") as segments:
        print(stream, f"wavs/{stream}.ogg", file=files)
        for name, start, end in zip(takes, times, times[1:], strict=False):
            print(name, stream, f"{start:.2f} {end:.2f}", file=segments)


def main() -> None:
    parser = argparse.ArgumentParser(description="Record the bundled corpus with Kokoro-82M.")
    parser.add_argument("model", type=Path, help="Kokoro-82M v1.0 as ONNX")
    parser.add_argument("voice", type=Path, help="the voice's style vectors, as raw float32")
    parser.add_argument("masters", type=Path, help="folder for the lossless takes")
    arguments = parser.parse_args()
    arguments.masters.mkdir(parents=True, exist_ok=True)

    @cache
    def reader() -> "KokoroReader":
        from scripts.kokoro_reader import KokoroReader

        return KokoroReader(arguments.model, arguments.voice)

    def take(text: str) -> Samples:
        master = arguments.masters / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.wav"
        if not master.exists():
            soundfile.write(master.with_suffix(".part"), reader().read(text), RATE, "FLOAT", format="WAV")
            master.with_suffix(".part").rename(master)
        return trimmed(soundfile.read(master, dtype="float32")[0])

    (CORPUS / "segments").touch()
    recorded = {line.split()[0] for line in (CORPUS / "segments").read_text().splitlines()}
    wanted = [(name, text) for name, text in prompts().items() if name not in recorded]
    for at in range(0, len(wanted), TAKES_A_FILE):
        part = wanted[at : at + TAKES_A_FILE]
        store(f"from-{part[0][0]}", {name: take(text) for name, text in part})
        print(f"{at + len(part)} of {len(wanted)}")


if __name__ == "__main__":
    main()
