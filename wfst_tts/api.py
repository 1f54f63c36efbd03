"""`Voice`: the whole API for most users."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import TypeAlias, Unpack

import pywrapfst

from wfst_tts.errors import OptionError, TextError
from wfst_tts.lattice import Sentence
from wfst_tts.options import Keywords, Options
from wfst_tts.speaker import Speaker
from wfst_tts.speech import Speech, concatenate
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.pack import own_pack
from wfst_tts.text.phone_input import is_phone_acceptor, phone_acceptor, phone_sentences
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData

Location = str | PathLike[str]
Text: TypeAlias = str | pywrapfst.Fst

MOST_ALTERNATIVES = 1000


class Voice:
    """A voice, with the text analysis that feeds it. Get one from `Voice.load`.

    Text is a string, or an acyclic pynini acceptor of text or of phones. docs/api.md lists the options.
    """

    def __init__(self, _data: VoiceData, _front_end: FrontEnd | None) -> None:
        self._speaker = Speaker(_data)
        self._selector = self._speaker.selector
        self._chosen_front_end = _front_end

    @classmethod
    def load(
        cls,
        path: Location | None = None,
        *,
        pack: Location | None = None,
        lexicons: Sequence[Location] = (),
        grammars: Sequence[Location | pywrapfst.Fst] = (),
    ) -> "Voice":
        """The voice at `path`, or the bundled one.

        `pack` replaces the language pack that it was built with. `lexicons` are files of your own
        pronunciations, and `grammars` your own text-to-text rules; both win over the pack's.
        """
        data = open_voice(None if path is None else Path(path))
        chosen = pack is not None or lexicons or grammars
        return cls(
            data,
            FrontEnd(pack or own_pack(data.tables.language.pack), lexicons, grammars) if chosen else None,
        )

    @property
    def sample_rate(self) -> int:
        return self._speaker.rate

    def info(self) -> dict[str, str | int | float]:
        """Facts about the voice, for people to read."""
        tables, planner = self._selector.tables, self._selector.planner
        names, missing = planner.inventory.names, planner.missing_phones
        return {
            "language_pack": tables.language.pack or "none",
            "sample_rate": self.sample_rate,
            "recordings": len(tables.recordings.names),
            "minutes": round(int(tables.recordings.first[-1]) / self.sample_rate / 60, 1),
            "mean_f0": round(tables.scale.usual_f0),
            "units": len(tables.units),
            "clusters": len(tables.clusters.means),
            "codes": len(tables.network.silence),
            "phones": " ".join(name for name in names if name not in missing),
            "missing_phones": " ".join(missing) or "none",
        }

    def say(self, text: Text, **options: Unpack[Keywords]) -> Speech:
        """Speak all of the text."""
        return concatenate(self.stream(text, **options), options.get("sample_rate") or self.sample_rate)

    def stream(self, text: Text, **options: Unpack[Keywords]) -> Iterator[Speech]:
        """Speak a sentence at a time, a long first one in two. The chunks add up to what `say` gives."""
        how = Options(**options)
        spoken = (self._speaker.passages(*sentence, how) for sentence in self._in_turn(text, how))
        return self._speaker.timeline(chain.from_iterable(spoken), how)

    def stream_each(
        self,
        texts: Iterable[Text],
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        **options: Unpack[Keywords],
    ) -> Iterator[Iterator[Speech]]:
        """What `stream` gives for each text, made by `jobs` processes, one a core, or a Dask `scheduler`'s.

        Read each text's chunks before the next one's.
        """
        from wfst_tts.batch import speak_texts
        from wfst_tts.parallel.pool import Pool

        if isinstance(texts, str):
            raise OptionError("give a list of texts, even for one")
        how, pool = Options(**options), Pool(jobs, scheduler=scheduler, fork=True)
        return speak_texts(self._speaker, (self._in_turn(text, how) for text in texts), how, pool)

    def alternatives(self, text: Text, count: int, **options: Unpack[Keywords]) -> list[Speech]:
        """The `count` best distinct choices of units, best first; fewer if the voice has no more."""
        how = Options(**options)
        if not 1 <= count <= MOST_ALTERNATIVES:
            raise OptionError(
                f"the number of alternatives must be from 1 to {MOST_ALTERNATIVES}, not {count}"
            )
        if how.method == "hmm" or how.decoder == "beam":
            raise OptionError(
                "alternatives come from OpenFst's search, so not by the hmm method or the beam decoder"
            )
        ranked = [self._speaker.choose(*sentence, how, count) for sentence in self._in_turn(text, how)]
        return [
            concatenate(
                self._speaker.speak((choices[min(rank, len(choices) - 1)] for choices in ranked), how),
                how.sample_rate or self.sample_rate,
            )
            for rank in range(max(map(len, ranked), default=1))
        ]

    def target(self, text: Text, **options: Unpack[Keywords]) -> pywrapfst.MutableFst:
        """Target ∘ Clusters for the text, ready to compose with the units.fst that `export` writes."""
        from wfst_tts import exchange

        how, selector = Options(**options), self._selector
        machines = []
        for utterance in map(selector.choose_wording, self._sentences(text, how)):
            if any(utterance.words):
                selector.planner.warn_of_stand_ins(utterance)
                machines.append(
                    selector.target_machine(selector.plan(selector.planner.targets(utterance), how))
                )
        return exchange.chain(machines)

    def say_path(self, path: pywrapfst.Fst, **options: Unpack[Keywords]) -> Speech:
        """Speak the units on the best path of a target composed with units.fst."""
        from wfst_tts import exchange

        how = Options(**options)
        if how.method != "units":
            raise OptionError(
                f"a path holds units and no targets, so it cannot be spoken by the {how.method} method"
            )
        return next(self._speaker.speak([exchange.read_path(path, self._selector)], how))

    def export(self, folder: Location) -> None:
        """Write units.fst, clusters.fst and their symbol tables."""
        from wfst_tts import exchange

        exchange.export(self._selector, Path(folder))

    @cached_property
    def _front_end(self) -> FrontEnd:
        return self._chosen_front_end or FrontEnd(own_pack(self._selector.tables.language.pack))

    def _in_turn(self, text: Text, how: Options) -> Iterator[tuple[Sentence, bool]]:
        """Each sentence, and whether to hurry its opening. An acceptor's choices are all made together."""
        for number, sentence in enumerate(self._sentences(text, how)):
            yield sentence, number == 0 and isinstance(text, str)

    def _sentences(self, text: Text, how: Options) -> Iterator[Sentence]:
        phones = self._selector.planner.inventory.phones
        if isinstance(text, str):
            return phone_sentences(text, phones) if how.phones else self._front_end.sentences(text, how.ssml)
        if not isinstance(text, pywrapfst.Fst):
            raise TextError(f"cannot speak a {type(text).__name__}; give a string or a pynini acceptor")
        if how.ssml:
            raise OptionError("SSML must be a string, not an acceptor")
        if how.phones or is_phone_acceptor(text, phones):
            return phone_acceptor(text, phones)
        return self._front_end.acceptor(text)
