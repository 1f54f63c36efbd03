"""Have Kokoro-82M read the bundled corpus's prompts, and store the takes as Ogg Opus.

    python scripts/record_bundled_corpus.py kokoro.onnx af_heart.bin masters/

Needs `kokoro-onnx`, `soundfile` and opus-tools' `opusenc`. Lossless takes are kept in the masters
folder under a hash of their text, so a second run reads only the prompts that are new.

The prompts are model-written. The stored takes come from the 8-bit ONNX export with its convolutions
run in floating point, so the export as published gives the same readings but not the same samples.
"""

import argparse
import hashlib
import re
import subprocess
from pathlib import Path

import numpy as np
import onnxruntime
import soundfile
from kokoro_onnx.tokenizer import Tokenizer
from numpy.typing import NDArray

CORPUS = Path(__file__).parent.parent / "wfst_tts" / "bundled" / "corpus"
RATE = 24_000
SPEED = 0.95
KILOBITS_A_SECOND = 38.0
MARGIN_SECONDS = 0.12
FRAME_SAMPLES = 240
SILENCE_RMS = 10 ** (-58 / 20)
HIGHEST_PEAK = 0.9
# eSpeak takes the letter A for the article, which in a prompt is a capital only as the first word.
LETTER_A = re.compile(r"(?<= )A\b|^A(?= [A-Z]\b)")

Samples = NDArray[np.float32]


class Reader:
    """Kokoro with one voice."""

    def __init__(self, model: Path, voice: Path) -> None:
        self.session = onnxruntime.InferenceSession(model)
        self.styles = np.fromfile(voice, np.float32).reshape(-1, 1, 256)
        self.tokenizer = Tokenizer()

    def read(self, text: str) -> Samples:
        """One take of `text`, with all the silence that the model puts around it."""
        tokens = self.tokenizer.tokenize(self.tokenizer.phonemize(LETTER_A.sub("eh", text)))
        inputs = {
            "tokens": np.array([[0, *tokens, 0]]),
            "style": self.styles[len(tokens) - 1],
            "speed": np.array([SPEED], np.float32),
        }
        return self.session.run(None, inputs)[0].ravel()


def trimmed(take: Samples) -> Samples:
    """The speech in `take` with a margin of silence at each end, and headroom for the codec."""
    frames = take[: len(take) // FRAME_SAMPLES * FRAME_SAMPLES].reshape(-1, FRAME_SAMPLES)
    sounding = np.flatnonzero(frames.std(axis=1) > SILENCE_RMS)
    start, end = sounding[0] * FRAME_SAMPLES, (sounding[-1] + 1) * FRAME_SAMPLES
    margin = round(MARGIN_SECONDS * RATE)
    speech = np.pad(take, margin)[start : end + 2 * margin]
    return speech * min(1.0, HIGHEST_PEAK / float(np.abs(speech).max()))


def encode(speech: Samples, path: Path) -> None:
    """Write Ogg Opus, with a fixed serial number so that the same speech gives the same bytes."""
    source = ["--raw", "--raw-rate", str(RATE), "--raw-chan", "1"]
    codec = ["--bitrate", str(KILOBITS_A_SECOND), "--padding", "0", "--serial", "1"]
    pcm = np.rint(speech * 32767).astype("<i2").tobytes()
    subprocess.run(["opusenc", "--quiet", *source, *codec, "-", path], input=pcm, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Record the bundled corpus with Kokoro-82M.")
    parser.add_argument("model", type=Path, help="Kokoro-82M v1.0 as ONNX")
    parser.add_argument("voice", type=Path, help="the voice's style vectors, as raw float32")
    parser.add_argument("masters", type=Path, help="folder for the lossless takes")
    arguments = parser.parse_args()
    reader = Reader(arguments.model, arguments.voice)
    arguments.masters.mkdir(parents=True, exist_ok=True)
    (CORPUS / "wavs").mkdir(exist_ok=True)
    for row in (CORPUS / "metadata.csv").read_text(encoding="utf-8").splitlines():
        name, text = row.split("|")
        master = arguments.masters / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.wav"
        if not master.exists():
            unfinished = master.with_suffix(".part")
            soundfile.write(unfinished, reader.read(text), RATE, "FLOAT", format="WAV")
            unfinished.rename(master)
        encode(trimmed(soundfile.read(master, dtype="float32")[0]), CORPUS / "wavs" / f"{name}.opus")
        print(row)


if __name__ == "__main__":
    main()
