"""A message's audio and index marks, in the order in which they are to be played."""

import logging
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from wfst_tts.api import Voice
from wfst_tts.errors import TextError
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.linguistic.phones import PAUSE
from wfst_tts.runtime.arrays import Samples
from wfst_tts.speech import Speech
from wfst_tts.speechd.markup import MessagePart, message_parts
from wfst_tts.speechd.messages import Message
from wfst_tts.streaming import chunks
from wfst_tts.synthesis import synthesise
from wfst_tts.waveform.joining import rise
from wfst_tts.waveform.waves import quantise

FIRST_PIECE = 16  # words at most, so that a long first sentence is heard as soon as a short one
AUDIBLE = 0.03  # of a sentence's peak
ONSET_SECONDS, DECAY_SECONDS = 0.008, 0.04  # kept before the first audible sample, and after the last
SLACK_SECONDS = 0.04  # how far speech may reach into a pause; sound beyond that is breath
CUE_HERTZ, CUE_SECONDS, CUE_AMPLITUDE = 880, 0.06, 6000

Sound = Samples | str  # audio, or the name of a mark

logger = logging.getLogger("wfst_tts")


def cue(volume: float, rate: int) -> Samples:
    """The short tone for what cannot be said, and for a capital letter."""
    time = np.arange(round(CUE_SECONDS * rate)) / rate
    tone = quantise(CUE_AMPLITUDE * volume * np.sin(2 * np.pi * CUE_HERTZ * time))
    return _faded(tone, round(ONSET_SECONDS * rate), round(ONSET_SECONDS * rate))


def sounds(message: Message, voice: Voice) -> Iterator[Sound]:
    """With no silence at either end, unless SSML asks for it. A part that fails is a cue."""
    sequencer = _Sequencer(cue(message.options.volume, voice.sample_rate))
    for number, part in enumerate(message_parts(message, voice._reader.front_end)):
        sequencer.start(part)
        try:
            for sentence in _sentences(part, voice, is_first=not number):
                yield from _spoken(sentence, message, voice, sequencer)
        except TextError:  # none of its words can be read
            pass
        except Exception:
            logger.exception("part of a message could not be read")
            yield from sequencer.cued()
        yield from sequencer.rest()
    yield from sequencer.finish()


def _sentences(part: MessagePart, voice: Voice, is_first: bool) -> Iterator[Sentence]:
    def read(ssml: str) -> Iterator[Sentence]:
        longest = FIRST_PIECE if is_first else None
        voiced = voice._reader.front_end.voiced_sentences(f"<speak>{ssml}</speak>", {}, longest)
        each = (sentence for _, sentence in voiced)
        return chain(list(islice(each, 1)), each)  # markup is refused before the first sentence, or never

    try:
        return read(part.ssml)
    except TextError:
        return read(part.bare)


def _spoken(sentence: Sentence, message: Message, voice: Voice, sequencer: "_Sequencer") -> Iterator[Sound]:
    try:
        [passage] = synthesise(voice._data, [sentence], message.options)
        [speech] = chunks(voice._data, [passage], message.options)
    except Exception:
        logger.exception("a sentence could not be spoken")
        return sequencer.cued()
    pauses = passage.utterance.pauses
    return sequencer.play(speech, pauses[0].exact, pauses[-1].exact)


class _Sequencer:
    """Puts marks and cues among the samples. A sentence's last pause is held until more sound follows."""

    def __init__(self, tone: Samples) -> None:
        self._tone = tone
        self._held: list[Sound] = []
        self._has_begun = False
        self.start(MessagePart())

    def start(self, part: MessagePart) -> None:
        self._marks, self._passed, self._owes_sound = part.marks, 0, not part.is_blank

    def play(self, speech: Speech, opens_with_break: bool, ends_with_break: bool) -> Iterator[Sound]:
        first, last = _audible(speech)
        first = 0 if opens_with_break or self._has_begun else first
        last = len(speech.samples) if ends_with_break else last
        onset, decay = (round(seconds * speech.sample_rate) for seconds in (ONSET_SECONDS, DECAY_SECONDS))
        heard = _faded(speech.samples[first:last], onset // 2 * bool(first), decay // 2)
        samples = np.concatenate([heard, np.zeros(len(speech.samples) - last, np.int16)])
        done = 0
        for mark in (*speech.marks, None):
            at = max(round(mark.start * speech.sample_rate) - first, done) if mark else len(samples)
            yield from self._sounded(samples[done : min(at, len(heard))])
            if self._has_begun:
                self._held.append(samples[max(done, len(heard)) : at])
            yield from self._marks_before(int(mark.text) + 1 if mark else 0)
            done = at

    def cued(self) -> Iterator[Sound]:
        return self._sounded(self._tone)

    def rest(self) -> Iterator[Sound]:
        """The part's marks that are left, and a cue if its text has made no sound."""
        if self._owes_sound and None not in self._marks[self._passed :]:
            yield from self.cued()
        yield from self._marks_before(len(self._marks))

    def finish(self) -> Iterable[Sound]:
        return [sound for sound in self._held if isinstance(sound, str)]

    def _marks_before(self, end: int) -> Iterator[Sound]:
        names, self._passed = self._marks[self._passed : end], max(self._passed, end)
        for name in names:
            if name is None:
                yield from self.cued()
            elif any(map(len, self._held)):
                self._held.append(name)
            else:
                yield name

    def _sounded(self, samples: Samples) -> Iterator[Sound]:
        if len(samples):
            held, self._held = self._held, []
            self._has_begun, self._owes_sound = True, False
            yield from (*held, samples)


def _audible(speech: Speech) -> tuple[int, int]:
    """Where its sound starts and ends, in samples."""
    if not (phones := [phone for phone in speech.phones if phone.text != PAUSE]):
        return 0, 0
    rate, length = speech.sample_rate, len(speech.samples)
    start = max(round((phones[0].start - SLACK_SECONDS) * rate), 0)
    level = np.abs(speech.samples[start : round((phones[-1].end + SLACK_SECONDS) * rate)].astype(np.int32))
    loud = start + np.flatnonzero(level >= AUDIBLE * level.max())
    first, last = int(loud[0]) - round(ONSET_SECONDS * rate), int(loud[-1]) + round(DECAY_SECONDS * rate)
    return max(first, 0), min(last, length)


def _faded(samples: Samples, rising: int, falling: int) -> Samples:
    faded = samples.astype(np.float32)
    for inwards, length in (faded, rising), (faded[::-1], falling):
        inwards[:length] *= rise(min(length, len(faded)))
    return np.rint(faded).astype(np.int16)
