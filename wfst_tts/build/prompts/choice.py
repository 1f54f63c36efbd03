"""Choosing what to record next."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from wfst_tts.build.prompts.candidates import FEWEST_WORDS, MOST_WORDS, candidates, is_list, readable
from wfst_tts.build.prompts.needs import Level, Need, count_needs
from wfst_tts.build.prompts.ranking import Ranking
from wfst_tts.build.prompts.recorded import voice_texts
from wfst_tts.errors import TextError
from wfst_tts.linguistic.lattice import Pause, Sentence
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.pool import Pool
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.units import HALVES
from wfst_tts.synthesis import select, specify
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.storage import VoiceData


@dataclass(frozen=True)
class Prompts:
    """The prompts, best first, and how many needs of each level there are."""

    sentences: list[str]
    wanted: Counter[Level]  # by the domain
    before: Counter[Level]  # of those, held already
    after: Counter[Level]  # and with the prompts too
    missing_phones: list[str]  # of the language's


def choose_prompts(
    domain: str,
    front_end: FrontEnd,
    *,
    recorded: Iterable[str] = (),
    voice: VoiceData | None = None,
    count: int | None = None,
    progress: bool = False,
) -> Prompts:
    """The best `count` prompts to add to the `recorded` texts and the voice's; by default, all that lack."""
    phones = front_end.phones
    said = readable([*recorded, *(voice_texts(voice.tables) if voice else ())], front_end)
    held = count_needs(said.values(), phones)
    found = readable(candidates(domain, front_end), front_end)
    if not found:
        raise TextError(f"the text has no readable sentence of {FEWEST_WORDS} to {MOST_WORDS} words")
    written, utterances, costs = list(found), list(found.values()), None
    if voice and count:
        each = (_phone_costs(voice.database, utterance) for utterance in utterances)
        costs = list(Pool(1, progress).watch(each, "Speaking", len(utterances)))
    essential = (Level.DIPHONE, Level.WORD) if is_list(domain) else (Level.DIPHONE,)
    ranking = Ranking(utterances, phones, held, essential, costs)
    ledger, before = ranking.ledger, ranking.ledger.held > 0
    new = [number for number, text in enumerate(written) if text not in said]
    chosen = list(islice(ranking.best(new, only_lacking=count is None), count))
    after: Counter[Need] = held + count_needs((utterances[number] for number in chosen), phones)
    return Prompts(
        [written[number] for number in chosen],
        *(
            Counter(map(Level, each.tolist()))
            for each in (ledger.level, ledger.level[before], ledger.level[ledger.held > 0])
        ),
        [phone for phone in sorted(phones.features) if not after[Level.PHONE, phone]],
    )


def _phone_costs(database: UnitDatabase, utterance: Utterance) -> Floats:
    """(phones,) the target costs of the units that the voice chooses, with half of each join's cost."""
    pauses, options = iter(utterance.pauses), Options()
    tokens = [word or next(pauses, Pause(0.0)) for word in utterance.words]
    specification = specify(database, Sentence.of(tokens, utterance.sentence_type), options)
    path, prediction = select(database, specification, options), specification.prediction
    costs = np.zeros(HALVES * len(utterance.phones))
    if path and prediction:
        units = path.units[:, None]
        joins = database.joins.quantised(units[:-1], units[1:]).ravel() / 2
        costs[1:-1] = database.costs.target(
            units, prediction.features, prediction.targets.context_features
        ).ravel()
        costs[1:-2] += joins
        costs[2:-1] += joins
    return costs.reshape(-1, HALVES).sum(axis=1)
