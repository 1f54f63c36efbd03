"""`Voice`: the whole API for most users."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, product
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Unpack

import pywrapfst

from wfst_tts.errors import OptionError, SpeechWarning, TextError
from wfst_tts.fst.layout import to_pynini
from wfst_tts.options import Keywords, Options
from wfst_tts.selection.alternatives import runners_up
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.wording import ranked_wordings
from wfst_tts.speech import Speech, concatenate
from wfst_tts.streaming import chunks, grouped, passages, voiced_chunks
from wfst_tts.synthesis import select, specify
from wfst_tts.text.reader import Location, Reader, Text, TextOrPieces
from wfst_tts.voice import acceptors
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.rendering import render
from wfst_tts.waveform.timings import Passage

if TYPE_CHECKING:
    import pynini

MOST_ALTERNATIVES = 1000


class Wording(NamedTuple):
    """One way to word a lattice, and what the search makes of it. The lowest cost is the best."""

    text: str
    cost: float


class Voice:
    """A voice, with the text analysis that feeds it. Get one from `Voice.load`.

    Text is a string, an iterable of its pieces, or an acyclic pynini acceptor of text or of phones.
    docs/api.md lists the options.
    """

    def __init__(self, _data: VoiceData, _reader: Reader) -> None:
        self._data, self._database, self._reader = _data, _data.database, _reader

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

        `pack` replaces the language pack that it carries or names. `lexicons` are files of your own
        pronunciations, and `grammars` your own text-to-text rules; both win over the pack's.
        """
        data = open_voice(None if path is None else Path(path))
        tables = data.tables
        return cls(data, Reader(tables.language, pack, lexicons, grammars, tables.carried_pack, str(path)))

    @property
    def sample_rate(self) -> int:
        return self._data.rate

    @property
    def recordings(self) -> dict[str, str]:
        """Each recording's transcript, by its name."""
        recordings = self._data.tables.recordings
        return dict(zip(recordings.names, recordings.texts, strict=True))

    def info(self) -> dict[str, str | int | float]:
        """Facts about the voice, for people to read. Damage to its stored audio or its pack is an error."""
        self._data.audio.verify()
        tables, names = self._data.tables, self._database.inventory.names
        missing = self._database.missing_phones
        carried = {}
        if pack := tables.carried_pack:
            self._reader.front_end.pronouncer.warm()
            carried = {"carried_pack": f"{pack.size:,} bytes", "locale": pack.locale}
        return {
            "language_pack": tables.language.pack or "none",
            **carried,
            "sample_rate": self.sample_rate,
            "recordings": len(tables.recordings.names),
            "minutes": round(int(tables.recordings.first[-1]) / self.sample_rate / 60, 1),
            "mean_f0": round(tables.scale.mean_f0),
            "units": len(tables.units),
            "excluded_units": int((~tables.units.usable).sum()),
            "clusters": len(tables.clusters.means),
            "codes": tables.codebooks.edge_codes,
            "phones": " ".join(name for name in names if name not in missing),
            "missing_phones": " ".join(missing) or "none",
        }

    def say(
        self, text: TextOrPieces, *, voices: Mapping[str, "Voice"] | None = None, **options: Unpack[Keywords]
    ) -> Speech:
        """Speak all of the text."""
        spoken = self.stream(text, voices=voices, **options)
        return concatenate(spoken, options.get("sample_rate") or self.sample_rate)

    def stream(
        self, text: TextOrPieces, *, voices: Mapping[str, "Voice"] | None = None, **options: Unpack[Keywords]
    ) -> Iterator[Speech]:
        """Speak a sentence at a time. The chunks add up to what `say` gives.

        Of a text in pieces, each sentence is spoken as soon as it is surely complete. SSML's <voice> may
        name any of the `voices`.
        """
        how = Options(**options)
        if voices and not (
            isinstance(voices, Mapping) and all(isinstance(v, Voice) for v in voices.values())
        ):
            raise OptionError("voices must map each name to a Voice")
        if voices and how.ssml and not isinstance(text, pywrapfst.Fst):
            sentences = self._reader.voiced_sentences(text, {name: v._reader for name, v in voices.items()})
            return voiced_chunks(self._data, sentences, {name: v._data for name, v in voices.items()}, how)
        each = self._reader.sentences(text, how)
        # The next sentence of a text in pieces may be long in coming.
        groups = grouped(each) if isinstance(text, str) else ([sentence] for sentence in each)
        spoken = (passages(self._data, group, how) for group in groups)
        return chunks(self._data, chain.from_iterable(spoken), how)

    def stream_each(
        self,
        texts: Iterable[TextOrPieces],
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        **options: Unpack[Keywords],
    ) -> Iterator[Iterator[Speech]]:
        """What `stream` gives for each text, made by `jobs` processes, one a core, or a Dask `scheduler`'s.

        Read each text's chunks before the next one's.
        """
        from wfst_tts.batch import speak_texts
        from wfst_tts.runtime.pool import Pool

        if isinstance(texts, str):
            raise OptionError("give a list of texts, even for one")
        how, pool = Options(**options), Pool(jobs, scheduler=scheduler, fork=True)
        return speak_texts(self._data, self._reader, texts, how, pool)

    def alternatives(self, text: Text, count: int, **options: Unpack[Keywords]) -> list[Speech]:
        """The `count` best distinct choices of units, best first; fewer if the voice has no more."""
        how = Options(**options)
        _check_count(count, "alternatives")
        if how.method == "hmm" or how.decoder == "beam":
            raise OptionError(
                "alternatives come from OpenFst's search, so not by the hmm method or the beam decoder"
            )
        ranked = []
        for sentence in self._reader.sentences(text, how):
            specification = specify(self._database, sentence, how)
            best = select(self._database, specification, how)
            others = runners_up(self._database, specification, best, count - 1) if best and count > 1 else []
            ranked.append((specification, [best, *others]))
        return [
            self._whole((render(self._data, each, paths[: rank + 1][-1], how) for each, paths in ranked), how)
            for rank in range(max((len(paths) for _, paths in ranked), default=1))
        ]

    def wordings(self, text: Text, count: int, **options: Unpack[Keywords]) -> list[Wording]:
        """The `count` best distinct strings of words, best first; fewer if the text has no more."""
        how = Options(**options)
        _check_count(count, "wordings")
        constraint = Constraint.of(how.constraint, self._database.labels)
        best: list[tuple[float, tuple[str, ...]]] = [(0.0, ())]
        for sentence in self._reader.sentences(text, how):
            endings = ranked_wordings(self._database, sentence, count, constraint)
            longer: dict[tuple[str, ...], float] = {}
            for (cost, words), (more, ending) in sorted(
                product(best, endings), key=lambda x: x[0][0] + x[1][0]
            ):
                longer.setdefault(words + ending, cost + more)
            best = [(cost, words) for words, cost in islice(longer.items(), count)]
        return [Wording(" ".join(words), cost) for cost, words in best]

    def target(self, text: Text, **options: Unpack[Keywords]) -> "pynini.Fst":
        """Target ∘ Clusters for the text. Its best path through `unit_transducer()` is what `say` speaks."""
        from wfst_tts.paths import text_target

        how = replace(Options(**options), method="units", decoder="openfst")
        return text_target(self._database, self._reader.sentences(text, how), how)

    def unit_transducer(self) -> "pynini.Fst":
        """A copy of Units, which `export` writes as units.fst."""
        return to_pynini(self._data.transducer)

    def any_units(self, costs: Mapping[int | str, float] | None = None) -> "pynini.Fst":
        """An acceptor of any units, with costs for some, by number or by recording. Infinity bans them."""
        return acceptors.any_units(self._data.tables, costs or {})

    def these_units(self, units: Iterable[int] | int | str, cost: float = 0.0) -> "pynini.Fst":
        """An acceptor of just these units in order, or of the speech in the recording of this name."""
        return acceptors.these_units(self._data.tables, units, cost)

    def say_path(self, path: pywrapfst.Fst, text: Text | None = None, **options: Unpack[Keywords]) -> Speech:
        """Speak the units on the best path of a target composed with Units, as `text` if it is given."""
        from wfst_tts import paths

        how = replace(Options(**options), decoder="openfst")
        if how.method == "hmm" or (how.method == "psola" and text is None):
            raise OptionError(
                f"a path holds units and no targets, so it cannot be spoken by the {how.method} method"
            )
        best = paths.read_path(path, self._database)
        if text is None:
            return self._whole([paths.bare_passage(self._data, best, how)], how)
        spoken = paths.worded_passages(self._data, best, self._reader.sentences(text, how), how)
        return replace(self._whole(spoken, how), cost=best.cost)

    def export(self, folder: Location) -> None:
        """Write lexicon.fst, context.fst, clusters.fst, units.fst and their symbol tables."""
        from wfst_tts.voice.export import files

        files.export(self._data, Path(folder), lambda: self._reader.front_end)

    def _warm(self) -> None:
        """Do now whatever the first texts would wait for, and find any damage."""
        self._data.audio.verify()
        if self._reader.reads_text:
            self._reader.front_end.pronouncer.warm()
            self._reader.front_end.normalizer.rules.warm()
            with suppress(TextError), warnings.catch_warnings(action="ignore", category=SpeechWarning):
                next(self.stream(next(iter(self.recordings.values()))), None)

    def _whole(self, spoken: Iterable[Passage], options: Options) -> Speech:
        return concatenate(chunks(self._data, spoken, options), options.sample_rate or self.sample_rate)


def _check_count(count: int, what: str) -> None:
    if not 1 <= count <= MOST_ALTERNATIVES:
        raise OptionError(f"the number of {what} must be from 1 to {MOST_ALTERNATIVES}, not {count}")
