"""A voice speaking: from a sentence's lattice to its samples."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from wfst_tts import colouring, prosody, rendering
from wfst_tts.errors import VoiceError
from wfst_tts.hmm.contexts import PAUSE_ID
from wfst_tts.lattice import Sentence
from wfst_tts.opening import close_sentence, open_sentence, settled
from wfst_tts.options import Options
from wfst_tts.phones import PAUSE
from wfst_tts.planning import Settings
from wfst_tts.rendering import Wave
from wfst_tts.selection.units import HALVES
from wfst_tts.speech import Speech
from wfst_tts.synthesis import Choice, Selector
from wfst_tts.timeline import Passage, timeline
from wfst_tts.utterance import Utterance
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData

_SEAM_SECONDS = 0.05  # a join changes no sample that lies further before it


class Speaker:
    """One voice's selector and audio."""

    def __init__(self, data: VoiceData, settings: Settings | None = None) -> None:
        self.data = data
        self.selector = Selector(data.tables, data.transducer, settings)
        self.rate = data.tables.recordings.rate

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process opens the voice for itself."""
        return _reopened, (self.data.path, self.data.digest)

    def speak(self, choices: Iterable[Choice], options: Options) -> Iterator[Speech]:
        """A chunk for each choice, timed from the start of the first."""
        return self.timeline((self.passage(choice, options) for choice in choices), options)

    def timeline(self, passages: Iterable[Passage], options: Options) -> Iterator[Speech]:
        def announced() -> Iterator[Passage]:
            for passage in passages:
                self.selector.planner.warn_of_stand_ins(passage.utterance)
                yield passage

        return timeline(announced(), options.sample_rate or self.rate)

    def choose(self, sentence: Sentence, first: bool, options: Options, count: int = 1) -> list[Choice]:
        """Up to `count` ways to say a sentence, of which the best is what `passages` says."""
        if first and (opened := open_sentence(self.selector, sentence, options)):
            return close_sentence(self.selector, *opened, options, count)
        return self.selector.choose(sentence, options, count)

    def passages(self, sentence: Sentence, first: bool, options: Options) -> Iterator[Passage]:
        """A sentence in one passage, or in two if it is long and the `first` that a listener waits for."""
        if not (first and (opened := open_sentence(self.selector, sentence, options))):
            yield self.passage(self.selector.choose(sentence, options)[0], options)
            return
        early = self.passage(opened[0], options)
        limit = (
            early.edges[settled(opened[0]) // HALVES]
            - _SEAM_SECONDS * (options.sample_rate or self.rate) / options.rate
        )
        seam = max(int(np.searchsorted(early.edges[early.utterance.first_phones], limit)) - 1, 0)
        if seam:
            yield replace(early, cost=0.0, part=range(seam))
        whole = self.passage(close_sentence(self.selector, *opened, options)[0], options)
        yield replace(whole, part=whole.part[seam:])

    def passage(self, choice: Choice, options: Options) -> Passage:
        rate, utterance = options.sample_rate or self.rate, choice.utterance
        lengths = _pause_lengths(utterance, options, rate)
        if any(utterance.words):
            wave = rendering.resample(self._render(choice, options), self.rate, rate)
            wave = rendering.fit_pauses(wave, np.array(utterance.phones) == PAUSE, lengths, rate)
        else:
            edges = np.array([0, lengths[0] or 0])
            wave = Wave(np.zeros(edges[-1], np.float32), edges)
        cost = choice.path.cost if choice.path else 0.0
        return Passage(
            utterance, rendering.quantise(wave.samples), wave.edges, cost, range(len(utterance.words))
        )

    def _render(self, choice: Choice, options: Options) -> Wave:
        tables, utterance = self.data.tables, choice.utterance
        changes = prosody.asked_for(utterance.styles, options, tables.scale.usual_f0)
        if choice.path is None:
            targets = self.selector.planner.targets(utterance)
            stretch = np.append(changes.stretch[::HALVES], 1)
            trajectory, spans = self.selector.planner.trajectory(
                targets, tables.questions.answers(targets.contexts), stretch
            )
            wave = rendering.vocode_trajectory(
                trajectory, np.append(spans[:, 0], spans[-1, 1]), changes, self.rate
            )
        else:
            units = choice.path.units
            found = tables.scale.from_steps(tables.units.features[units])
            wanted = tables.scale.from_steps(choice.plan.wanted) if choice.plan else found
            spoken = tables.units.kind[units] // HALVES != PAUSE_ID
            changes *= (
                prosody.towards(wanted, found)
                if options.method == "psola"
                else prosody.evened(wanted, found, spoken)
            )
            colour = colouring.corrections(wanted, found, tables.scale.mean, spoken)
            wave = rendering.join_units(self.data, units, colour, changes)
        return rendering.amplify(wave, changes.volume, self.rate)


@lru_cache(1)
def _reopened(path: Path | None, digest: str) -> Speaker:
    try:
        data = open_voice(path)
    except VoiceError as error:
        raise VoiceError(f"every worker needs the voice at the same path, and one says: {error}") from None
    if data.digest != digest:
        raise VoiceError(f"a worker has another voice at {path}; give every worker a copy of this one")
    return Speaker(data)


def _pause_lengths(utterance: Utterance, options: Options, rate: int) -> list[int | None]:
    """Samples for each pause, or None to keep as much as its units hold."""
    styles = [
        style for style, phone in zip(utterance.styles, utterance.phones, strict=True) if phone == PAUSE
    ]
    lengths: list[int | None] = []
    for pause, style in zip(utterance.pauses, styles, strict=True):
        seconds = pause.seconds if pause.exact else pause.seconds / (style.rate * options.rate)
        lengths.append(round(seconds * rate) if seconds or pause.exact else None)
    return lengths
