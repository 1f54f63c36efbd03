"""Speaking what was chosen, sentence after sentence, on one running clock."""

from collections.abc import Iterable, Iterator

import numpy as np

from wfst_tts import colouring, prosody, rendering
from wfst_tts.hmm.contexts import PAUSE_ID
from wfst_tts.options import Options
from wfst_tts.phones import PAUSE
from wfst_tts.planning import Settings
from wfst_tts.rendering import Wave
from wfst_tts.selection.units import HALVES
from wfst_tts.speech import Speech, Timing
from wfst_tts.synthesis import Choice, Selector
from wfst_tts.utterance import Utterance
from wfst_tts.voice.storage import VoiceData


class Speaker:
    """One voice's selector and audio."""

    def __init__(self, data: VoiceData, settings: Settings | None = None) -> None:
        self.data = data
        self.selector = Selector(data.tables, data.transducer, settings)
        self.rate = data.tables.recordings.rate

    def speak(self, choices: Iterable[Choice], options: Options) -> Iterator[Speech]:
        """A chunk for each choice, timed from the start of the first."""
        rate = options.sample_rate or self.rate
        elapsed, after_break = 0, False
        for choice in choices:
            utterance = choice.utterance
            lengths = _pause_lengths(utterance, options, rate)
            if after_break and not utterance.pauses[0].exact:
                lengths[0] = 0
            if any(utterance.words):
                wave = rendering.resample(self._render(choice, options), self.rate, rate)
                wave = rendering.fit_pauses(wave, np.array(utterance.phones) == PAUSE, lengths, rate)
                edges = np.concatenate([[0], wave.edges[1::HALVES], wave.edges[-1:]])
            else:
                edges = np.array([0, lengths[0] or 0])
                wave = Wave(np.zeros(edges[-1], np.float32), edges)
            timings = _timings(utterance, ((edges + elapsed) / rate).tolist())
            yield Speech(
                rendering.quantise(wave.samples), rate, *timings, choice.path.cost if choice.path else 0.0
            )
            elapsed, after_break = elapsed + len(wave.samples), utterance.pauses[-1].exact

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
            if options.method == "psola":
                changes *= prosody.towards(wanted, found)
            spoken = tables.units.kind[units] // HALVES != PAUSE_ID
            colour = colouring.corrections(wanted, found, tables.scale.mean, spoken)
            wave = rendering.join_units(self.data, units, colour, changes)
        return rendering.amplify(wave, changes.volume, self.rate)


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


def _timings(
    utterance: Utterance, times: list[float]
) -> tuple[tuple[Timing, ...], tuple[Timing, ...], tuple[Timing, ...]]:
    """Words, phones and marks, from the (phones + 1) times between phones."""
    phones = [Timing(*timing) for timing in zip(utterance.phones, times, times[1:], strict=False)]
    spans, first = [], 0
    for word in utterance.words:
        end = first + (len(word.phones) if word else 1)
        spans.append(Timing(word.text if word else "", times[first], times[end]))
        first = end
    marks = []
    for place, share, name in utterance.marks:
        time = spans[place].start + share * (spans[place].end - spans[place].start)
        marks.append(Timing(name, time, time))
    return (
        tuple(word for word in spans if word.text),
        tuple(p for p in phones if p.end > p.start),
        tuple(marks),
    )
