"""A text's sentences spoken a few at a time, and put on one clock."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from wfst_tts.errors import Error
from wfst_tts.linguistic.lattice import Pause, Sentence, Token, Word
from wfst_tts.options import Options
from wfst_tts.speech import Speech
from wfst_tts.synthesis import synthesise
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.timings import Passage, timeline

_GROUP_ARCS = 128  # words and pauses, which take about half as many milliseconds


def grouped(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    """A few at a time, and never more than is already being heard. Those before an error come first."""
    group: list[Sentence] = []
    size = done = 0.0
    try:
        for sentence in sentences:
            group.append(sentence)
            if (size := size + sum([_size(arc.token) for arc in sentence.arcs])) >= min(done, _GROUP_ARCS):
                yield group
                group, size, done = [], 0, done + size
    except Error:
        yield group
        raise
    yield group


def _size(token: Token | None) -> float:
    """A long pause or word counts as several, so that a group's samples take little memory."""
    if isinstance(token, Word):
        return max(1, len(token.phones) / 4)
    return max(1, 2 * token.seconds) if isinstance(token, Pause) else 1


def passages(voice: VoiceData, group: Sequence[Sentence], options: Options) -> Iterator[Passage]:
    """What `synthesise` gives. If a sentence cannot be spoken, those before it come first."""
    try:
        spoken: Iterable[Passage] = synthesise(voice, group, options)
    except Error:
        spoken = (synthesise(voice, [sentence], options)[0] for sentence in group)
    yield from spoken


def chunks(voice: VoiceData, spoken: Iterable[Passage], options: Options) -> Iterator[Speech]:
    """A chunk for each passage, timed from the start of the first."""
    finished = (_finished(voice, passage, options) for passage in spoken)
    return timeline(finished, options.sample_rate or voice.rate)


def voiced_chunks(
    voice: VoiceData,
    sentences: Iterable[tuple[str | None, Sentence]],
    others: Mapping[str, VoiceData],
    options: Options,
) -> Iterator[Speech]:
    """The chunks of sentences, some of which name one of the `others`, at one rate and on one clock."""
    rate = options.sample_rate or voice.rate
    for_others = replace(options, sample_rate=rate, constraint=None)  # its units are this voice's

    def spoken() -> Iterator[Passage]:
        for name, sentence in sentences:
            speaker, how = (voice, options) if name is None else (others[name], for_others)
            yield _finished(speaker, synthesise(speaker, [sentence], how)[0], how)

    return timeline(spoken(), rate)


def _finished(voice: VoiceData, passage: Passage, options: Options) -> Passage:
    voice.database.warn_of_substitutes(passage.utterance)
    if options.ssml and any(word and word.style.bleep for word in passage.utterance.words):
        from wfst_tts.waveform.bleeps import bleeped

        return bleeped(passage, options.volume, options.sample_rate or voice.rate)
    return passage
