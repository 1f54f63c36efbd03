"""Speak a text, and write subtitles that show each sentence while it is said.

python examples/subtitles.py "Doors closing. Stand clear." doors
"""

import sys
from pathlib import Path

import wfst_tts


def clock(seconds: float) -> str:
    return f"{int(seconds // 60):02}:{seconds % 60:06.3f}"


def main(text: str, name: str) -> None:
    voice = wfst_tts.Voice.load()
    voice.say(text).save(f"{name}.wav")
    cues = [
        f"{clock(chunk.words[0].start)} --> {clock(chunk.words[-1].end)}\n"
        + " ".join(word.text for word in chunk.words)
        for chunk in voice.stream(text)
        if chunk.words
    ]
    Path(f"{name}.vtt").write_text("\n\n".join(["WEBVTT", *cues]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
