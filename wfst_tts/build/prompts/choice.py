"""Choosing what to record next."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pywrapfst

from wfst_tts.build.prompts.candidates import candidates, pack_script, readable, warn_of_unreadable
from wfst_tts.build.prompts.needs import Level, count_needs
from wfst_tts.build.prompts.ranking import Ranking
from wfst_tts.build.prompts.recorded import voice_utterances
from wfst_tts.errors import TextError
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.pool import Pool
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.specification import unit_costs
from wfst_tts.selection.units import HALVES
from wfst_tts.synthesis import select, specify
from wfst_tts.text.domains.lists import is_list
from wfst_tts.text.domains.sentences import DomainSentences
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.storage import VoiceData

_DRAWN = 3  # sentences of an acceptor to choose from, for each that is asked for


@dataclass(frozen=True)
class Prompts:
    """The prompts, best first, and how many needs of each level there are."""

    sentences: list[str]
    wanted: Counter[Level]  # by the domain
    before: Counter[Level]  # of those, held already
    after: Counter[Level]  # and with the prompts too
    missing_phones: list[str]  # of the language's


def choose_prompts(
    domain: str | pywrapfst.Fst | None,
    front_end: FrontEnd,
    *,
    recorded: Iterable[str] = (),
    voice: VoiceData | None = None,
    count: int | None = None,
    progress: bool = False,
) -> Prompts:
    """The `count` prompts that add most to the `recorded` texts and the voice's. None is the pack's script.

    By default there are just enough for every word in each of its places, or of prose for every diphone.
    """
    phones = front_end.phones
    said = readable(recorded, front_end) | (voice_utterances(voice, front_end) if voice else {})
    held = count_needs(said.values(), phones)
    is_prose = isinstance(domain, str) and not is_list(domain)
    offered = _offered(domain, front_end, count)
    if not (found := readable(offered, front_end)):
        raise TextError("the domain has no readable sentence; give some in the language of the pack")
    if not is_prose:
        warn_of_unreadable(offered, found)
    new = {text: utterance for text, utterance in found.items() if text not in said}
    written, utterances, costs = list(new), list(new.values()), None
    if voice and count:
        each = (_phone_costs(voice.database, utterance) for utterance in utterances)
        costs = list(Pool(1, progress).watch(each, "Speaking", len(utterances)))
    chosen = written[:count]  # the script was put in order against far more text than it holds
    if new and (said or domain is not None):
        essential = (Level.DIPHONE,) if is_prose else (Level.DIPHONE, Level.WORD)
        ranking = Ranking(utterances, phones, held, essential, costs)
        chosen = [written[number] for number in ranking.choose(range(len(new)), count)]
    after = held + count_needs(map(new.__getitem__, chosen), phones)
    wanted = count_needs(found.values(), phones).keys()
    return Prompts(
        chosen,
        Counter(level for level, _ in wanted),
        Counter(level for level, _ in wanted & held.keys()),
        Counter(level for level, _ in wanted & after.keys()),
        [phone for phone in sorted(phones.features) if not after[Level.PHONE, phone]],
    )


def _offered(domain: str | pywrapfst.Fst | None, front_end: FrontEnd, count: int | None) -> list[str]:
    if isinstance(domain, str):
        return candidates(domain, front_end)
    if domain is not None:
        sentences = DomainSentences(domain, front_end.normalizer)
        cover = sentences.cover()
        return list(dict.fromkeys(cover + sentences.sample(_DRAWN * (count or 0) - len(cover))))
    if not (script := pack_script(front_end.pack)):
        raise TextError(f"the pack {front_end.pack.name} has no script of its own; give a text or a grammar")
    return script


def _phone_costs(database: UnitDatabase, utterance: Utterance) -> Floats:
    """(phones,) the target costs of the units that the voice chooses, with half of each join's cost."""
    pauses, options = iter(utterance.pauses), Options()
    tokens = [word or next(pauses) for word in utterance.words]
    specification = specify(database, Sentence.of(tokens[1:], utterance.sentence_type), options)
    costs = np.zeros(HALVES * len(specification.utterance.phones))
    if path := select(database, specification, options):
        target, join = unit_costs(database, specification, path)
        costs[1:-1] = target + (join + np.roll(join, -1)) / 2
    said = costs.reshape(-1, HALVES).sum(axis=1)
    # A recorded stretch may bring a phone or a pause more or fewer than the text has.
    return said[np.linspace(0, len(said) - 1, len(utterance.phones)).round().astype(int)]
