"""Chapters that are joined from the bundled recordings, so that each sentence's place is known."""

import re
import textwrap

import numpy as np
import pytest
import soundfile
import soxr

from wfst_tts.build.corpus.recordings import clock
from wfst_tts.build.preparation import prepare
from wfst_tts.build.workspace import WorkFolder
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice import bundled

RATE = 16_000
ROWS = list(bundled.prompts().items())
UNWRITTEN, SKIPPED = {0, 1, 2, 30, 49}, {12, 13, 38}


@pytest.fixture(scope="module")
def chapter(tmp_path_factory):
    """(audio file, the text's sentences, {sentence: its start and end})"""
    path, times, now = tmp_path_factory.mktemp("chapter") / "one.flac", {}, 0.0
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        for at, (name, text) in enumerate(ROWS[:50]):
            if at not in SKIPPED:
                samples = soxr.resample(bundled.recording(name), bundled.RATE, RATE)
                first, last = np.flatnonzero(np.abs(samples) > 0.01)[[0, -1]]
                file.write(np.pad(samples[first:last], (0, (1600, 12_000, 4000)[at % 3])))
                times[text], now = (now, now + (last - first) / RATE), file.frames / RATE
    return path, [text for at, (_, text) in enumerate(ROWS[:50]) if at not in UNWRITTEN], times


@pytest.fixture
def prepared(chapter, tmp_path):
    def prepared(name, text):
        (folder := tmp_path / "corpus").mkdir()
        (folder / "one.flac").symlink_to(chapter[0])
        (folder / name).write_text(text)
        return prepare(folder, FrontEnd(), True, (), WorkFolder(tmp_path), Pool(1))

    return prepared


def seconds(reason):
    return [60 * int(minutes) + float(rest) for minutes, rest in re.findall(r"(\d+):(\d\d\.\d)", reason)]


def assert_cut_rightly(corpus, chapter):
    _, written, times = chapter
    read = [text for text in written if text in times]
    pieces = [script.recording for script in corpus.scripts]
    assert " ".join(piece.text for piece in pieces) == " ".join(read) and not corpus.problems
    whole = [piece for piece in pieces if piece.text in times]
    assert len(whole) > 0.8 * len(read)
    for piece in whole:
        (start, end), length = times[piece.text], soundfile.info(piece.audio).duration
        assert start - 0.3 < piece.origin < start + 0.05 and end - 0.08 < piece.origin + length < end + 0.4
        assert piece.name == f"one@{clock(piece.origin)}"


def test_a_chapter_is_cut_and_what_is_left_over_is_named(prepared, chapter):
    corpus = prepared("one.txt", textwrap.fill(" ".join(chapter[1]), 70))
    assert_cut_rightly(corpus, chapter)
    times = [chapter[2].get(text) for _, text in ROWS[:50]]
    expected = [(0, times[2][1]), times[30], times[49]]
    np.testing.assert_allclose([seconds(each.reason) for each in corpus.notes.stretches], expected, atol=0.4)
    first, second = corpus.notes.unread
    assert ROWS[12][1] in first.reason and ROWS[38][1] in second.reason
    assert seconds(second.reason)[0] == pytest.approx(times[37][1], abs=0.5)


def test_the_times_of_subtitles_may_be_wrong(prepared, chapter):
    cues = (f"00:{at:02}.000 --> 00:{at:02}.900\n<i>{text}</i>" for at, text in enumerate(chapter[1]))
    assert_cut_rightly(prepared("one.en.vtt", "\n\n".join(["WEBVTT", *cues])), chapter)


def test_pages_that_are_never_read_are_passed_over(prepared, chapter):
    preface, middle = ([text for _, text in rows] for rows in (ROWS[100:200], ROWS[400:500]))
    corpus = prepared("book.txt", "\n".join([*preface, *chapter[1][:20], *middle, *chapter[1][20:]]))
    assert_cut_rightly(corpus, chapter)
    assert sum("words)" in passage.reason for passage in corpus.notes.unread) >= 2


def test_the_wrong_text_gives_no_sentences(prepared):
    corpus = prepared("one.txt", " ".join(text for _, text in ROWS[100:150]))
    assert not corpus.scripts and "was not found in its text" in corpus.problems[0].reason
