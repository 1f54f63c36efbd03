"""What a dictionary's symbols are: IPA, ARPAbet, or its own, for which the user gives the IPA."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from wfst_tts.authoring.dictionaries.ipa import features_of, segmented
from wfst_tts.authoring.dictionaries.reading import SourceDictionary
from wfst_tts.errors import GrammarError
from wfst_tts.runtime.atomic import replacing
from wfst_tts.text.pronunciation.marks import split_marks
from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.pronunciation.symbols import SILENT
from wfst_tts.text.tables import read_table

STRAY_SHARE = 0.05  # of the rows may have symbols outside the notation, which are then taken for mistakes
_COLUMNS = ("symbol", "ipa", "example")
_FORM = """\
# Give the IPA of each symbol in the second column, and check those that are filled in already.
# It may be several sounds (k s), have a stress (ˈa) or a tone (a˥˩), be a mark alone (ˈ), or nothing (-).
"""


def is_ipa(symbol: str) -> bool:
    segment = split_marks(symbol).segment
    return not segment or features_of(segment) is not None


def is_arpabet(dictionary: SourceDictionary, english: PhoneTable) -> bool:
    unknown = {symbol for symbol in _counts(dictionary) if english.phones.resolve(symbol) is None}
    return len(stray_rows(dictionary, unknown, "ARPAbet")) <= 4 * STRAY_SHARE * len(
        dictionary.listings
    ) and any(english.phones.resolve(symbol) in english.vowels for symbol in _counts(dictionary))


def stray_rows(dictionary: SourceDictionary, unknown: set[str], notation: str) -> dict[int, str]:
    """What is wrong with each line that has one of the unknown symbols."""
    return {
        row.line: f"{symbol[:40]!r}, in {row.word!r}, is not {notation}"
        for row in dictionary.listings
        for symbol in row.symbols
        if symbol in unknown
    }


def read_ipa_table(path: Path) -> dict[str, Phones]:
    """The IPA that the user has given for each symbol."""
    table: dict[str, Phones] = {}
    for row in read_table(path, _COLUMNS, optional=2):
        symbol, written, _ = row.cells
        if not written:
            raise row.error(f"give the IPA of {symbol!r} in the second column, or {SILENT} if it is no sound")
        pieces = [] if written == SILENT else written.strip("/[]").split()
        table[symbol] = tuple(s for piece in pieces for s in ([piece] if is_ipa(piece) else segmented(piece)))
        if not all(map(is_ipa, table[symbol])):
            raise row.error(f"{written!r} is not IPA; write it as in ʃ, aː or t͡s")
    return table


def sequences(dictionary: SourceDictionary) -> dict[str, Phones]:
    """The sounds of each symbol that is IPA for several, as ɑːɹ is. One in ASCII may be a digraph."""
    parts = {s: tuple(segmented(s)) for s in _counts(dictionary) if not s.isascii() and not is_ipa(s)}
    return {symbol: sounds for symbol, sounds in parts.items() if all(map(is_ipa, sounds))}


def in_ipa(dictionary: SourceDictionary, given: Mapping[str, Phones], form: Path) -> SourceDictionary:
    """Less the rows with stray symbols. If those are no mere mistakes, writes a `form` and refuses."""
    counts = _counts(dictionary)
    unknown = {symbol for symbol in counts if symbol not in given and not is_ipa(symbol)}
    stray = stray_rows(dictionary, unknown, "IPA")
    recurring = stray_rows(dictionary, {symbol for symbol in unknown if counts[symbol] > 1}, "IPA")
    total = len(dictionary.listings)
    if len(recurring) <= max(STRAY_SHARE * total, 2) and len(stray) <= total / 4:
        return dictionary.without(stray)
    if not form.exists():
        examples = {
            s: f"{row.word}: {' '.join(row.symbols)}" for row in dictionary.listings for s in row.symbols
        }
        guesses = {s: " ".join(given.get(s, (s,))) or SILENT for s in counts if s not in unknown}
        rows = [_COLUMNS, *((s, guesses.get(s, ""), examples[s]) for s in sorted(counts))]
        with replacing(form) as file:
            file.write((_FORM + "".join("\t".join(row) + "\n" for row in rows)).encode())
    named = " ".join(symbol[:20] for symbol, _ in counts.most_common() if symbol in unknown)
    raise GrammarError(
        f"{dictionary.path}:{min(stray)}: {len(unknown)} of its symbols are not IPA: {named[:200]}\n"
        f"Fill in {form}, with a row of symbol <tab> ipa for each, "
        f"and run this command again with --symbols {form}"
    )


def _counts(dictionary: SourceDictionary) -> Counter[str]:
    return Counter(symbol for row in dictionary.listings for symbol in row.symbols)
