"""Prompt splicing: a phrase that was recorded is used whole, and the words around it are built from units.

python examples/prompt_splicing.py "Thank you, Ms Okafor, please wait." prompt.wav
"""

import re
import sys
from itertools import groupby

import pynini

import wfst_tts

BONUS = -50.0  # for a whole recording: more than its units could cost


def plain(text: str) -> str:
    words = re.findall(r"[\w']+", text.lower())
    return f" {' '.join(words)} "


def spliced(voice: wfst_tts.Voice, text: str) -> wfst_tts.Speech:
    anything = voice.any_units()
    recorded = [name for name, transcript in voice.recordings.items() if plain(transcript) in plain(text)]
    prompts = (voice.these_units(name, BONUS) for name in recorded)
    return voice.say(text, constraint=pynini.union(anything, *prompts).closure())


def main(text: str = "Thank you, Ms Okafor, please wait.", output: str = "prompt.wav") -> None:
    voice = wfst_tts.Voice.load()
    speech = spliced(voice, text)
    speech.save(output)
    for name, run in groupby(speech.units, lambda unit: unit.recording):
        if (count := len(list(run))) > 6:
            print(f"{count} units in a row from {name}: {voice.recordings[name]}")


if __name__ == "__main__":
    main(*sys.argv[1:])
