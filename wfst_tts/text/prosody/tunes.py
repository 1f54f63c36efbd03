"""A pack's tunes, and the pause that carries each."""

from dataclasses import replace

from wfst_tts.linguistic.lattice import Pause, SentenceType, Strength, Tune
from wfst_tts.linguistic.pauses import PRIOR_SECONDS
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.prosody.regression import SECTION
from wfst_tts.text.tables import Row, weight_of

COLUMNS = ("phrase", "start", "end", "share")
CONTINUATION = "continuation"  # before a comma or a stronger break inside a sentence
WEAK = "weak"
ENDINGS = {
    SentenceType.STATEMENT: "statement",
    SentenceType.EXCLAMATION: "exclamation",
    SentenceType.QUESTION: "question",
    SentenceType.OPEN_QUESTION: "wh-question",
}
PHRASES = (*ENDINGS.values(), CONTINUATION, WEAK)
WIDEST = 24  # semitones

PAUSES = {strength: Pause(seconds, strength=strength) for strength, seconds in PRIOR_SECONDS.items()}


class Tunes:
    """The template pack supplies any tune that the pack leaves out."""

    def __init__(self, pack: Pack) -> None:
        self._tunes = _read(pack)
        if len(self._tunes) < len(PHRASES):
            self._tunes = _read(Pack.template()) | self._tunes
        self.weak = self._tunes[WEAK]

    def pause(self, strength: Strength, ending: SentenceType = SentenceType.UNFINISHED) -> Pause:
        """A pause inside a sentence, or at the `ending` of one."""
        inner = WEAK if strength is Strength.WEAK else CONTINUATION
        return replace(PAUSES[strength], tune=self._tunes[ENDINGS.get(ending, inner)])


def _read(pack: Pack) -> dict[str, Tune]:
    tunes: dict[str, Tune] = {}
    for row in pack.table(SECTION, "tunes", COLUMNS, optional=1):
        phrase = row.cells[0].lower()
        if phrase not in PHRASES:
            raise row.error(f"{phrase!r} should be one of: {', '.join(PHRASES)}")
        if phrase in tunes:
            raise row.error(f"{phrase} already has a tune; keep one of the rows")
        tunes[phrase] = _tune(row)
    return tunes


def _tune(row: Row) -> Tune:
    cells = zip(row.cells[1:], COLUMNS[1:], strict=True)
    tune = Tune(*(weight_of(cell, row, column) for cell, column in cells if cell))
    if max(abs(tune.start), abs(tune.end)) > WIDEST:
        raise row.error(f"start and end are in semitones, from -{WIDEST} to {WIDEST}")
    if not 0 <= tune.share <= 1:
        raise row.error(f"the share must be from 0 to 1, not {tune.share:g}")
    return tune
