"""Kaldi's data folder: `text` and `wav.scp`, and perhaps `segments` and `utt2spk`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from wfst_tts.build.corpus.formats.transcripts import TranscriptRow
from wfst_tts.runtime.textfiles import read_text

SCRIPT_FILE = "wav.scp"
_SIDES = {"A": "0", "B": "1"}  # of a telephone call; Kaldi counts channels from 0


def kaldi_rows(text: Path) -> list[TranscriptRow]:
    """A row for each line of the file `text`, with what the files beside it say of its utterance."""
    sources, segments, speakers = (
        {key: value for _, key, value in _entries(text.with_name(name))}
        for name in (SCRIPT_FILE, "segments", "utt2spk")
    )
    rows = []
    for line, name, words in _entries(text):
        # Where the speakers are unknown, each utterance is given as its own.
        speaker = "" if speakers.get(name) == name else speakers.get(name, "")
        row, source = TranscriptRow(line, name, words, speaker=speaker), name
        if segments:
            try:
                source, start, end, *channel = segments.get(name, "").split()
                row = row.within(float(start), math.inf if float(end) == -1 else float(end))
                row = replace(row, channel=int(_SIDES.get(channel[0], channel[0])) if channel else None)
            except ValueError:
                rows.append(replace(row, fault="segments does not give its recording, times and any channel"))
                continue
        if not (file := sources.get(source)):
            row = replace(row, fault=f"{SCRIPT_FILE} does not list {source}")
        elif file.endswith("|"):
            row = replace(
                row, fault=f"{SCRIPT_FILE} gives a command, which is never run; give the file's path"
            )
        rows.append(replace(row, file=file or ""))
    return rows


def _entries(path: Path) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(read_text(path).split("\n") if path.exists() else (), 1):
        if fields := line.split(maxsplit=1):
            yield number, fields[0], "".join(fields[1:]).strip()
