"""Piper on one thread. Run this with the Python of an environment that has piper-tts.

    python benchmarks/piper_peer.py en_US-ljspeech-medium.onnx sentences.txt OUTPUT

OUTPUT is a WAV file, or an existing folder, which gets line N as NNNN.wav for the judge. Piper's own
command cannot set the number of threads, and ONNX Runtime's default is one for each of the machine's cores.
piper-tts is under the GPL, and is no dependency of wfst-tts.
"""

import argparse
import json
import wave
from pathlib import Path

import onnxruntime
from piper import PiperConfig, PiperVoice


def load(model: Path) -> PiperVoice:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    config = PiperConfig.from_dict(json.loads(Path(f"{model}.json").read_text("utf-8")))
    return PiperVoice(session=session, config=config)


def write(voice: PiperVoice, lines: list[str], path: Path) -> None:
    """A line at a time and with the model's own settings, as Piper's command does."""
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, voice.config.sample_rate, 0, "NONE", ""))
        for line in lines:
            for chunk in voice.synthesize(line):
                file.writeframes(chunk.audio_int16_bytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("model", type=Path, help="with its .onnx.json beside it")
    parser.add_argument("sentences", type=Path, help="one a line")
    parser.add_argument("output", type=Path)
    args = parser.parse_args()
    voice, lines = load(args.model), args.sentences.read_text("utf-8").splitlines()
    if args.output.is_dir():
        for number, line in enumerate(lines, 1):
            write(voice, [line], args.output / f"{number:04}.wav")
    else:
        write(voice, lines, args.output)


if __name__ == "__main__":
    main()
