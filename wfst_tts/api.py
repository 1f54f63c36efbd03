"""`Voice`: the whole API for most users."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Unpack

import pywrapfst

from wfst_tts.engine import Engine, Location, Text
from wfst_tts.errors import OptionError
from wfst_tts.options import Keywords, Options
from wfst_tts.speech import Speech, concatenate
from wfst_tts.voice.audio import StoredAudio

MOST_ALTERNATIVES = 1000


class Voice:
    """A voice, with the text analysis that feeds it. Get one from `Voice.load`.

    Text is a string, or an acyclic pynini acceptor of text or of phones. docs/api.md lists the options.
    """

    def __init__(self, _engine: Engine) -> None:
        self._engine, self._speaker, self._selector = _engine, _engine.speaker, _engine.speaker.selector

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
        return cls(Engine(path, pack, lexicons, grammars))

    @property
    def sample_rate(self) -> int:
        return self._speaker.rate

    def info(self) -> dict[str, str | int | float]:
        """Facts about the voice, for people to read. Any damage to its stored audio is a VoiceError."""
        if isinstance(audio := self._speaker.data.audio, StoredAudio):
            audio.verify()
        tables, planner = self._selector.tables, self._selector.planner
        names, missing = planner.inventory.names, planner.missing_phones
        return {
            "language_pack": tables.language.pack or "none",
            "sample_rate": self.sample_rate,
            "recordings": len(tables.recordings.names),
            "minutes": round(int(tables.recordings.first[-1]) / self.sample_rate / 60, 1),
            "mean_f0": round(tables.scale.usual_f0),
            "units": len(tables.units),
            "excluded_units": int((~tables.units.usable).sum()),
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
        return self._engine.stream(text, Options(**options))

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
        return speak_texts(self._speaker, (self._engine.in_turn(text, how) for text in texts), how, pool)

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
        ranked = [self._speaker.choose(*sentence, how, count) for sentence in self._engine.in_turn(text, how)]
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
        for utterance in map(selector.choose_wording, self._engine.sentences(text, how)):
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
