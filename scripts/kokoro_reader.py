"""Kokoro-82M as a reader of prompts, coached where it reads them badly. Needs `kokoro-onnx` and `onnx`."""

import re
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
from kokoro_onnx.tokenizer import Tokenizer
from numpy.typing import NDArray

from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.text.frontend import FrontEnd

SPEED = 0.95
# Given only a word or two, the model adds a vowel at each end. So these follow a sentence that is cut off.
CARRIER, MOST_WORDS_CARRIED = "Now listen to it.", 2
# It never raises its voice for a question, so it is given this tune from the last accent, in semitones.
RISE = -0.5, 5.5
# eSpeak, which spells for it, takes the letter A for the article, and a lone "Close" for the adjective.
RESPELLINGS = {r"(?<= )A\b|^A(?= [A-Z]\b)": "eh", r"^Close\.$": "Cloze."}

# Tensors inside the model: F0 and log energy in frames of 12.5 ms, and each token's pairs of frames.
_F0, _ENERGY, _LENGTHS = (f"/encoder/{name}_output_0" for name in ("Squeeze", "Squeeze_1", "Clip"))
_FRAME_SAMPLES = 300
_VOICED_HERTZ, _CREAK_HERTZ, _SOUNDING = 60, 10, 1.0
_VOICELESS, _PLATEAU_FRAMES = "ptkfsθʃ", 4

Floats = NDArray[np.float32]


class KokoroReader:
    """The model with one voice, in two parts, so that the F0 which it plans can be changed."""

    def __init__(self, model: Path, voice: Path, threads: int = 0) -> None:
        whole, options = onnx.load(model), onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        for name in _F0, _ENERGY, _LENGTHS:
            whole.graph.value_info.append(onnx.helper.make_tensor_value_info(name, 1, [1, None]))
        parts, inputs = onnx.utils.Extractor(whole), ["input_ids", "style", "speed"]
        self._planner, self._speaker = (
            onnxruntime.InferenceSession(parts.extract_model(*ends).SerializeToString(), options)
            for ends in ((inputs, [_F0, _ENERGY, _LENGTHS]), ([*inputs, _F0], [whole.graph.output[0].name]))
        )
        self._styles = np.fromfile(voice, np.float32).reshape(-1, 1, 256)
        self._tokenizer, self._front_end = Tokenizer(), FrontEnd()

    def read(self, text: str) -> Floats:
        """One take of `text`, with silence around it."""
        asks = self._front_end.transcript(text).sentence_type is SentenceType.QUESTION
        carrier = self._phonemes(CARRIER) + " " if len(text.split()) <= MOST_WORDS_CARRIED else ""
        phonemes = carrier + self._phonemes(text)
        tokens = self._tokenizer.tokenize(phonemes)
        inputs = {
            "input_ids": np.array([[0, *tokens, 0]]),
            "style": self._styles[len(tokens) - 1],
            "speed": np.array([SPEED], np.float32),
        }
        [f0], [energy], [lengths] = self._planner.run(None, inputs)
        starts = 2 * lengths.cumsum().astype(int)  # of each of the phonemes, after the opening token
        if asks:
            f0 = _rising(f0, energy, phonemes, starts)
        take = self._speaker.run(None, {**inputs, _F0: f0[None]})[0].ravel()
        if not carrier:
            return take
        first, end = starts[len(carrier) - 3], starts[len(carrier)]
        return take[_FRAME_SAMPLES * (first + energy[first:end].argmin()) :]

    def _phonemes(self, text: str) -> str:
        for written, respelt in RESPELLINGS.items():
            text = re.sub(written, respelt, text)
        return str(self._tokenizer.phonemize(text))


def _rising(f0: Floats, energy: Floats, phonemes: str, starts: NDArray[np.int64]) -> Floats:
    """F0 that rises from the last accent and stays voiced to the end. The sound leads its tokens by one."""
    start = starts[max(phonemes.rfind("ˈ") - 1, 0)]
    voiced, end = f0 > _VOICED_HERTZ, np.flatnonzero(f0 > _CREAK_HERTZ)[-1] + 1
    if phonemes.rstrip('?"')[-1] not in _VOICELESS + "bdɡvzðʒ":
        end = max(end, np.flatnonzero(energy > _SOUNDING)[-1] + 1)
    level = np.median(f0[:start][voiced[:start]]) if voiced[:start].sum() > 20 else np.median(f0[voiced])
    voiced[np.flatnonzero(voiced)[-1] : end] = True
    frames = np.arange(len(f0))
    tune = level * 2 ** (np.interp(frames, (start, max(end - _PLATEAU_FRAMES, start + 1)), RISE) / 12)
    share = np.interp(frames, (start - 12, start), (0, 1)) * voiced
    return (f0 + share * (tune - f0)).astype(np.float32)
