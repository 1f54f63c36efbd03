"""A language pack, trained from a pronunciation dictionary."""

import json
import shutil
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from wfst_tts.authoring.dictionaries import notation
from wfst_tts.authoring.dictionaries.headwords import Headwords
from wfst_tts.authoring.dictionaries.inventory import inventory_of
from wfst_tts.authoring.dictionaries.reading import SourceDictionary, read_dictionary
from wfst_tts.authoring.g2p.lexicon import compile_lexicon, write_compressed
from wfst_tts.authoring.g2p.training import train_tested
from wfst_tts.authoring.locales import check_locale, write_normalization
from wfst_tts.authoring.templates import RULE_FILES, drafting
from wfst_tts.errors import GrammarError, OutputError
from wfst_tts.text.packs.manifest import FILES
from wfst_tts.text.packs.pack import FORMAT, MANIFEST, Pack
from wfst_tts.text.packs.parts import MIRROR, TIERS
from wfst_tts.text.pronunciation.letter_case import lower_case
from wfst_tts.text.pronunciation.phone_table import PhoneTable
from wfst_tts.text.pronunciation.pronouncer import SECTION
from wfst_tts.text.pronunciation.symbols import COLUMNS, MARKED, SILENT, UNMARKED, Symbols

Report = Callable[[str], None]

SYMBOLS = "symbols.tsv"
RECORD = "training.txt"
PROSODY = ("breaks", "tunes")


def train_pack(
    folder: Path,
    lexicon: Path,
    locale: str | None = None,
    ipa_table: Path | None = None,
    report: Report = print,
) -> list[Path]:
    """Writes the whole pack or nothing, and returns its files. `ipa_table` gives other symbols' IPA."""
    if folder.suffix in RULE_FILES:
        raise OutputError(f"{folder}: a dictionary makes a pack; name a folder")
    if locale is not None:
        check_locale(locale)
    record: list[str] = []

    def note(line: str) -> None:
        record.append(line)
        report(line)

    with drafting(folder) as draft:
        name = folder.resolve().name
        form = folder.resolve().with_name(f"{name}.symbols.tsv")
        dictionary, stress = _write_phones(draft, read_dictionary(lexicon), ipa_table, form, note)
        table = PhoneTable.read(draft / FILES["phones"])
        symbols = Symbols.read(draft / SYMBOLS, table, stress)
        _write_transducers(draft, dictionary, table, symbols, locale or name, note)
        _write_manifest(draft, name, locale, stress)
        if dictionary.faults:
            record += ["", "Every row that was left out:", *dictionary.named_faults(None)]
        (draft / RECORD).write_text("\n".join(record).replace(str(lexicon), lexicon.name) + "\n", "utf-8")
    return sorted(file for file in folder.rglob("*") if file.is_file())


def _write_phones(
    draft: Path, dictionary: SourceDictionary, ipa_table: Path | None, form: Path, note: Report
) -> tuple[SourceDictionary, str]:
    """Writes the phones and the symbols. Returns the rows that they can read, and how stress is shown."""
    english = Pack.load().folder / FILES["phones"]
    table = PhoneTable.read(english)
    if not ipa_table and notation.is_arpabet(dictionary, table):
        names = {s: table.phones.resolve(s) for row in dictionary.listings for s in row.symbols}
        dictionary = dictionary.without(
            notation.stray_rows(dictionary, {s for s in names if not names[s]}, "ARPAbet")
        )
        _note_rows(dictionary, note)
        shutil.copyfile(english, draft / FILES["phones"])
        readings = [(symbol, name, "") for symbol, name in sorted(names.items()) if name and name != symbol]
        stress = MARKED if any(table.stress(name or "") == "1" for name in names.values()) else UNMARKED
        note("phones: ARPAbet, as in the English pack")
    else:
        ipa = notation.sequences(dictionary) | (notation.read_ipa_table(ipa_table) if ipa_table else {})
        dictionary = notation.in_ipa(dictionary, ipa, form)
        _note_rows(dictionary, note)
        inventory = inventory_of([(row.word.lower(), row.symbols) for row in dictionary.listings], ipa)
        stress = inventory.stress
        readings = [(s, " ".join(said) or SILENT, why) for s, (said, why) in inventory.readings.items()]
        phones = [
            (
                phone,
                " ".join(sorted(features)),
                " ".join([phone, *(s for s, said, _ in readings if said == phone and s not in ipa)]),
            )
            for phone, features in sorted(inventory.features.items())
        ]
        if not any("vowel" in features for features in inventory.features.values()):
            raise GrammarError(
                f"{dictionary.path}: no symbol is a vowel in IPA; give their IPA with --symbols"
            )
        _write_table(draft / FILES["phones"], "The voice's phones.", ("phone", "features", "ipa"), phones)
        note(f"phones: {len(phones)}, {' '.join(phone for phone, _, _ in phones)}")
        for line in inventory.notes:
            note(f"  {line}")
    note(f"stress: {stress}")
    about = (
        "Symbols of the dictionary that are read as other phones, or as none (-). A change needs no training."
    )
    _write_table(draft / SYMBOLS, about, COLUMNS, readings)
    return dictionary, stress


def _note_rows(dictionary: SourceDictionary, note: Report) -> None:
    words = len({row.word for row in dictionary.listings})
    left_out = f"; {len(dictionary.faults):,} rows left out" * bool(dictionary.faults)
    note(f"{dictionary.path}: {len(dictionary.listings):,} pronunciations of {words:,} words{left_out}")
    if dictionary.headings:
        note(f"  from the columns {', '.join(map(repr, dictionary.headings))}")
    for line in dictionary.named_faults():
        note(f"  {line}")


def _write_transducers(
    draft: Path, dictionary: SourceDictionary, table: PhoneTable, symbols: Symbols, locale: str, note: Report
) -> None:
    headwords = Headwords(
        dictionary.listings, locale, lambda said: not table.vowels.isdisjoint(symbols.phones(said))
    )
    if headwords.reordered:
        note("lexicon: a word's pronunciations are in alphabetical order, so the most regular is put first")
    entries = headwords.entries()
    note(f"lexicon: compiling {len(entries):,} pronunciations")
    write_compressed(compile_lexicon(entries), draft / FILES["dictionary"])
    about = "Your own words, which win over the dictionary and the G2P model. Use the dictionary's symbols."
    _write_table(draft / FILES["lexicon"], about, ("word", "phones"), [])
    names = [(letter, " ".join(said)) for letter, said in headwords.letter_names().items()]
    _write_table(draft / FILES["letters"], "The names of the letters.", ("word", "phones"), names)

    # Initialisms and the names of letters would teach the model to spell.
    words = [
        row
        for row in dictionary.listings
        if not (row.word.isupper() or (len(row.word) == 1 and row.word.islower()))
    ]
    rows = words if len(words) > len(dictionary.listings) / 2 else dictionary.listings
    examples = list(dict.fromkeys((lower_case(row.word, locale), row.symbols) for row in rows))
    machines, errors = train_tested(examples, table, symbols, note)
    for key, machine in machines.items():
        write_compressed(machine, draft / f"{key}.fst.xz")
    note(f"G2P: {errors or 'too few words to hold any out, so its error is unknown'}")


def _write_manifest(draft: Path, name: str, locale: str | None, stress: str) -> None:
    template = Pack.template()
    prosody = {key: path for key in PROSODY if (path := template.file("prosody", key))}
    for path in prosody.values():
        shutil.copyfile(path, draft / path.name)
    files = {part: FILES[part] for part in ("phones", "lexicon", "dictionary", "g2p", "letters")}
    files |= {key: f"{key}.fst.xz" for key in (MIRROR, *TIERS) if (draft / f"{key}.fst.xz").exists()}
    sections = [
        f"# A language pack, trained from a pronunciation dictionary: see {RECORD}.\nformat = {FORMAT}\n"
        + _settings({"name": name} | ({"locale": locale} if locale else {})),
        write_normalization(draft, locale).strip(),
        f"[{SECTION}]\n" + _settings(files | {"symbols": SYMBOLS, "stress": stress}),
        "[prosody]\n" + _settings({key: path.name for key, path in prosody.items()}),
    ]
    (draft / MANIFEST).write_text("\n\n".join(sections) + "\n", "utf-8")


def _settings(values: dict[str, str]) -> str:
    return "\n".join(f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in values.items())


def _write_table(path: Path, about: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"# {about}\n" + "".join("\t".join(row) + "\n" for row in (columns, *rows)), "utf-8")
