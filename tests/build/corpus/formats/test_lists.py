"""Published corpora's layouts, in small."""

import json

import pytest

from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.errors import CorpusError

ONE, TWO, THREE = "Well, it costs two pounds.", 'She said "no" to that.', "Not today, thank you."
VOICE_HEADER = "client_id\tpath\tsentence_id\tsentence\tsentence_domain\tup_votes\tdown_votes\tage\tlocale\n"


@pytest.fixture
def read(tmp_path):
    def read(audio, files, *speakers, inside="."):
        for name, content in (dict.fromkeys(audio.split(), "audio") | files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content, "utf-8")
        return read_corpus(tmp_path / inside, speakers)

    return read


def texts(corpus):
    return [recording.text for recording in corpus.recordings]


def lines(*records):
    return "\n".join(map(json.dumps, records))


def clip(client, name, text):
    return f"{client * 128}\t{name}.mp3\t9f2c{name}\t{text}\t\t2\t0\t\ten\n"


LAYOUTS = {
    "LibriTTS": (
        "dev/84/12/84_12_000001_000000.wav dev/84/12/84_12_000001_000001.wav",
        {
            "dev/84/12/84_12_000001_000000.original.txt": "Well, it costs £2.",
            "dev/84/12/84_12_000001_000000.normalized.txt": ONE,
            "dev/84/12/84_12_000001_000001.normalized.txt": TWO,
            "dev/84/12/84_12.trans.tsv": f"84_12_000001_000000\tWell, it costs £2.\t{ONE}",
        },
    ),
    "VCTK": (
        "wav48/p225/p225_001_mic1.flac wav48/p225/p225_001_mic2.flac wav48/p225/p225_002_mic1.flac",
        {"txt/p225/p225_001.txt": ONE, "txt/p225/p225_002.txt": TWO},
    ),
    "NeMo": (
        "audio/a1.wav audio/a2.wav",
        {
            "train_manifest.json": lines(
                {"audio_filepath": "/gone/a1.wav", "text": "Well, it costs £2.", "normalized_text": ONE}
            ),
            "val_manifest.json": lines({"duration": 1.5, "audio_filepath": "audio/a2.wav", "text": TWO}),
        },
    ),
    "audiofolder": (
        "test/1.mp3 train/1.mp3",
        {
            "test/metadata.jsonl": lines({"file_name": "1.mp3", "transcription": ONE}),
            "train/metadata.csv": 'file_name,anything\n1.mp3,"She said ""no"" to that."',
        },
    ),
    "a JSON array": (
        "a1.wav a2.wav",
        {
            "all.json": json.dumps(
                [{"audio": {"path": f"a{n}.wav"}, "said": t} for n, t in ((1, ONE), (2, TWO))]
            )
        },
    ),
    "splits": (
        "wavs/a1.wav wavs/a2.wav",
        {
            "metadata_train.csv": f"audio_file|text|speaker_name\nwavs/a1.wav|{ONE}|ann",
            "metadata_eval.csv": f"audio_file|text|speaker_name\nwavs/a2.wav|{TWO}|Ann",
            "durations.csv": "a1,1.5\na2,2.5",
            "sums.txt": "0cc175b9c0f1 wavs/a1.wav\n92eb5ffee6ae wavs/a2.wav",
        },
    ),
    "list.txt": ("a1.wav a2.wav", {"list.txt": f"D:\\a1.wav|ann|en|{ONE}\nD:\\a2.wav|ann|en|{TWO}"}),
    "Kaldi": (
        "audio/x.wav audio/y.wav",
        {
            "data/text": f"u1 {ONE}\nu2 {TWO}",
            "data/wav.scp": "u1 audio/y.wav\nu2 /gone/x.wav",
            "data/utt2spk": "u1 u1\nu2 u2",
        },
    ),
    "IPA": (
        "a1.wav a2.wav",
        {"metadata.csv": f"a1|{ONE}|wɛl ɪt kˈɔsts tˈuː pˈaʊndz\na2|{TWO}|ʃi sˈɛd nˈoʊ tə ðˈæt"},
    ),
    "ARPAbet": (
        "a1.wav a2.wav",
        {"metadata.csv": f"a1|{ONE}|W EH1 L IH1 T K AO1 S T S\na2|{TWO}|SH IY1 S EH1 D N OW1 T UW1 DH"},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_list_is_found(read, layout):
    corpus = read(*LAYOUTS[layout])
    assert (texts(corpus), corpus.problems, corpus.notes.warnings) == ([ONE, TWO], [], ())


def test_common_voice_gives_one_speakers_validated_clips(read):
    audio = " ".join(f"en/clips/c{number}.mp3" for number in range(1, 6))
    files = {
        "en/validated.tsv": VOICE_HEADER
        + clip("a", "c1", ONE)
        + clip("b", "c3", THREE)
        + clip("a", "c2", TWO),
        "en/invalidated.tsv": VOICE_HEADER + clip("a", "c4", "Misread, this one."),
        "en/other.tsv": VOICE_HEADER + clip("a", "c5", "Not yet heard."),
    }
    corpus = read(audio, files)
    assert texts(corpus) == [ONE, TWO] and [problem.name for problem in corpus.problems] == ["c4", "c5"]
    assert f"2 speakers: {'a' * 12}* (2), {'b' * 12}* (1)" in corpus.notes.warnings[0]
    assert texts(read(audio, files, f"{'b' * 12}*", inside="en")) == [THREE]
    assert texts(read(audio, files, "*")) == [ONE, TWO, THREE]
    with pytest.raises(CorpusError, match=r"no speaker 'ann'; it has a+\* \(2\)"):
        read(audio, files, "ann")


def test_librispeech_has_speakers_folders_and_capitals(read):
    files = {
        "19/198/19-198.trans.txt": "19-198-0000 WHO IS IT AT THE DOOR\n19-198-0001 IT'S ONLY US",
        "26/495/26-495.trans.txt": "26-495-0000 GO AWAY THEN",
    }
    audio = "19/198/19-198-0000.flac 19/198/19-198-0001.flac 26/495/26-495-0000.flac"
    assert texts(read(audio, files)) == ["who is it at the door", "it's only us"]
    assert texts(read(audio, files, "26")) == ["go away then"]


@pytest.mark.parametrize(
    ("audio", "rows"),
    [("ann/1.wav ann/2.wav bob/3.wav bob/4.wav", "{0}|{2}"), ("1.wav 2.wav 3.wav 4.wav", "{0}|{1}|{2}")],
)
def test_what_may_be_speakers_brings_a_warning_and_can_be_chosen(read, audio, rows):
    table = (1, "ann", ONE), (2, "ann", TWO), (3, "bob", THREE), (4, "bob", "Yes, do go on.")
    files = {"metadata.csv": "\n".join(rows.format(*row) for row in table)}
    corpus = read(audio, files)
    assert len(corpus.recordings) == 4 and "ann (2), bob (2)" in corpus.notes.warnings[0]
    assert texts(read(audio, files, "Ann")) == [ONE, TWO]


def test_kaldi_segments_lie_outside_and_commands_are_never_run(read, tmp_path):
    files = {
        "data/train/wav.scp": f"talk corpus/talk.wav\npiped touch {tmp_path}/ran; cat corpus/talk.wav |",
        "data/train/segments": "u1 talk 0.5 2\nu2 talk 2.5 -1\nu3 piped 0 1\nu4 talk 3 2",
        "data/train/text": f"u1 {ONE}\nu2 {TWO}\nu3 {THREE}\nu4 {THREE}\nu5 {THREE}",
    }
    corpus = read("corpus/talk.wav", files, inside="data/train")
    assert [(r.name, r.span) for r in corpus.recordings] == [("u1", (0.5, 2)), ("u2", (2.5, float("inf")))]
    reasons = {problem.name: problem.reason for problem in corpus.problems}
    assert "never run" in reasons["u3"] and "from 3 to 2" in reasons["u4"] and "segments" in reasons["u5"]
    assert not (tmp_path / "ran").exists()


def test_a_manifest_has_offsets_and_a_bad_line_is_one_problem(read):
    rows = (
        {"audio_filepath": "a.wav", "offset": at, "duration": 2, "text": t} for at, t in ((0, ONE), (61, TWO))
    )
    corpus = read("a.wav", {"manifest.json": "# by hand\n" + lines(*rows) + '\n{"audio_filepath": "a.w'})
    assert [(r.name, r.span) for r in corpus.recordings] == [("a@0:00.0", (0, 2)), ("a@1:01.0", (61, 63))]
    assert [problem.name for problem in corpus.problems] == ["line 4"]


def test_when_no_list_fits_the_files_and_the_layouts_are_named(read):
    with pytest.raises(CorpusError, match=r"a1\.wav, a2\.wav it holds data\.parquet, lengths\.csv.*Kaldi"):
        read("a1.wav a2.wav", {"lengths.csv": "a1,1.5\na2,2.5", "data.parquet": "PAR1"})


@pytest.mark.parametrize(
    ("tier", "intervals", "beside"),
    [("ann", [ONE], None), ("phones", [ONE], None), ("words", ONE.split(), None), ("words", ["no"], ONE)],
)
def test_a_textgrid_without_phones_is_a_transcript(read, tier, intervals, beside):
    marks = "\n".join(f'{at / 2} {(at + 1) / 2} "{text}"' for at, text in enumerate(["", *intervals]))
    grid = (
        f'"ooTextFile"\n"TextGrid"\n0 9 <exists> 1\n"IntervalTier" "{tier}" 0 9 {len(intervals) + 1}\n{marks}'
    )
    corpus = read("a.wav", {"a.TextGrid": grid} | ({"a.txt": beside} if beside else {}))
    assert [(r.text, r.labels) for r in corpus.recordings] == [(ONE, None)] and not corpus.problems


@pytest.mark.parametrize(
    ("name", "table"),
    [
        (
            "manifest.json",
            lines(
                *({"path": f"a{n}.wav", "text": t, "is_normalized": False} for n, t in ((1, ONE), (2, TWO)))
            ),
        ),
        ("metadata.csv", f"file|text|normalized\na1|{ONE}|True\na2|{TWO}|False"),
        ("metadata.csv", f"file|text|normalized_loudness\na1|{ONE}|-23.1 LUFS\na2|{TWO}|-22 LUFS"),
        ("metadata.csv", f"file|text_language|said\na1|en|{ONE}\na2|en|{TWO}"),
        ("metadata.csv", f"file|prompt\na1|{ONE}\na2|{TWO}"),
        ("ss.tsv", f"audio_file\tprompt\ttranscription\na1.mp3\tHow much?\t{ONE}\na2.mp3\tAnd she?\t{TWO}"),
    ],
)
def test_a_heading_alone_does_not_make_a_column_the_text(read, name, table):
    assert texts(read("a1.wav a2.wav", {name: table})) == [ONE, TWO]


def test_a_question_never_stands_in_for_its_answer(read, caplog):
    caplog.set_level("INFO", "wfst_tts")
    table = f"path\tprompt\ttranscription\na1\tHow much is it?\t{ONE}\na2\tWhat did she say?\t"
    corpus = read("a1.wav a2.wav", {"validated.tsv": table})
    assert texts(corpus) == [ONE] and [problem.name for problem in corpus.problems] == ["a2"]
    assert "column 'transcription'" in caplog.text


@pytest.mark.parametrize(
    ("header", "column"), [("", "2"), ("id|text|transcript\n", "Text"), ("id|english|german\n", "english")]
)
def test_two_different_texts_need_a_choice(read, tmp_path, header, column):
    table = f"{header}a1|{ONE}|Nun, es kostet zwei Pfund.\na2|{THREE}|Heute nicht, vielen Dank."
    with pytest.raises(CorpusError, match=r"columns \S+ and \S+ could each be the text.*--text-column"):
        read("a1.wav a2.wav", {"list.txt": table})
    assert texts(read_corpus(tmp_path, text_column=column)) == [ONE, THREE]
    with pytest.raises(CorpusError, match="--text-column 4 is none of"):
        read_corpus(tmp_path, text_column="4")


@pytest.mark.parametrize("header", ["", "id,text\n"])
def test_a_bare_comma_never_cuts_a_text_short(read, header):
    corpus = read("a1.wav a2.wav", {"metadata.csv": f"{header}a1,So it is.\na2,I came,I saw"})
    assert texts(corpus) == ["So it is.", "I came,I saw"]


def test_a_bare_comma_is_told_from_a_normalised_column(read):
    rows = [
        "So it is.",
        "Well,I saw it all",
        "I came,I came again",
        "It is £2.,It is two pounds.",
        "5,000 men",
    ]
    table = "\n".join(f"a{n},{row}" for n, row in enumerate([*rows, "Go on."]))
    corpus = read(" ".join(f"a{n}.wav" for n in range(6)), {"metadata.csv": table})
    assert texts(corpus) == [*rows[:3], "It is two pounds.", rows[4], "Go on."]


def test_row_numbers_are_not_taken_for_names(read):
    corpus = read("1.wav 2.wav", {"metadata.csv": f"file|row|text\n2|1|{TWO}\n1|2|{ONE}"})
    assert texts(corpus) == [ONE, TWO]


def test_a_row_gets_the_file_that_it_names_or_none(read, tmp_path):
    table = f"audio/1.wav|{ONE}\nmore\\1.wav|{TWO}\nmore/2.wav|{THREE}\ngone/2.wav|{THREE}"
    corpus = read("audio/1.wav audio/2.wav more/1.wav", {"metadata.csv": table, "lab/1.lab": "#\n1 1 a"})
    assert [(r.audio, r.text, r.labels) for r in corpus.recordings] == [
        (tmp_path / "audio/1.wav", ONE, tmp_path / "lab/1.lab"),
        (tmp_path / "more/1.wav", TWO, None),
    ]
    assert [problem.name for problem in corpus.problems] == ["more/2.wav", "gone/2.wav", "2"]


@pytest.mark.parametrize(
    "text",
    ["Two lines,\nand no times.", "10 20 people came", "1 2 3", "1984 1985\nwere years", "1.5 2 or so m"],
)
def test_a_lab_file_without_times_is_a_transcript(read, text):
    assert [(r.text, r.labels) for r in read("a.wav", {"a.lab": text}).recordings] == [(text, None)]


@pytest.mark.parametrize(
    "text", ["0 2000000 a", "0 0.1 a\noops\n0.1 0.2 b", "sil\nhh\nay", "x-sil+a\nsil-a+x"]
)
def test_labels_that_are_damaged_or_untimed_are_no_transcript(read, text):
    assert [r.text for r in read("a.wav", {"a.lab": text}).recordings] == [""]
